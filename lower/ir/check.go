package ir

import (
	"errors"
	"fmt"
	"slices"

	"github.com/godiderot/diderot/ein"
)

// Check verifies that p's functions are well formed at a level, with EIN operators of a
// stage, and that their lane forms are too.
func (p *Program) Check(level Level, stage ein.Stage) (err error) {
	for _, f := range p.EachFunc() {
		err = errors.Join(err, f.check(level, stage))
	}
	for _, f := range p.Lanes {
		err = errors.Join(err, f.check(Lanes, stage))
	}
	for _, s := range p.Stages {
		err = errors.Join(err, s.Check(level, stage))
	}
	return err
}

func (f *Func) check(level Level, stage ein.Stage) error {
	c := &checker{level: level, stage: stage, defined: map[*Value]bool{}}
	if err := c.block(f.Body); err != nil {
		return fmt.Errorf("in %s: %w", f.Role, err)
	}
	return nil
}

type checker struct {
	level   Level
	stage   ein.Stage
	defined map[*Value]bool
}

func (c *checker) block(b *Block) error {
	if len(b.Values) == 0 {
		return errors.New("a block is empty")
	}
	for _, v := range b.Values {
		err := c.value(v)
		if v.Block != b || (ops[v.Op].class == terminator) != (v == b.Last()) {
			err = errors.New("it is out of place")
		}
		if err != nil {
			return fmt.Errorf("%s from line %d: %w", v.Op, v.Pos.Line, err)
		}
		c.defined[v] = true
		for _, inner := range v.Blocks {
			if err := c.block(inner); err != nil {
				return err
			}
		}
	}
	for _, v := range b.Values {
		delete(c.defined, v)
	}
	return nil
}

func (c *checker) value(v *Value) error {
	for _, x := range append([]*Value{v}, v.Args...) {
		switch {
		case ops[x.Op].levels&c.level == 0:
			return fmt.Errorf("%s does not belong in this IR", x.Op)
		case c.level&(Low|Lanes) != 0 && len(x.Type.Shape) > 0 && !x.Type.Dynamic, c.level != High && x.Type.IsStatic():
			return fmt.Errorf("the type %s does not belong in this IR", x.Type)
		case x != v && x.Block != nil && !c.defined[x]:
			return fmt.Errorf("its operand %s is not in scope", x.Op)
		}
	}
	if err := ops[v.Op].signature.check(v); err != nil {
		return err
	}
	switch {
	case v.Op == Ein:
		return c.operator(v)
	case v.Op != Exit && v.Op != Repeat:
		return nil
	case !v.Within(v.Target) || !slices.Contains(v.Target.Jumps, v):
		return errors.New("its target is not around it")
	case v.Op == Repeat:
		return sameTypes(v.Target.Args, v.Args)
	}
	return sameTypes(v.Target.Exits()[0].Args, v.Args)
}

func (c *checker) operator(v *Value) error {
	op := v.Aux.(*ein.Operator)
	if len(op.Params) != len(v.Args) || !slices.Equal(op.Shape, v.Type.Shape) {
		return errors.New("the operator does not fit its operands or its result")
	}
	return op.Check(c.stage, func(p ein.Param) []int { return v.Args[slices.Index(op.Params, p)].Type.Shape })
}

func sameTypes(want, got []*Value) error {
	if !slices.EqualFunc(want, got, func(a, b *Value) bool { return a.Type.Equal(b.Type) }) {
		return errors.New("its operands have the wrong types")
	}
	return nil
}
