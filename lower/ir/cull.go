package ir

import (
	"fmt"
	"slices"

	"github.com/godiderot/diderot/ein"
)

// A Partial marks a value as a probe of a scalar image, or as a derivative of one in index
// space. Culling can bound such a value from the samples alone.
type Partial struct {
	Probe  *Probe
	Orders [3]int // along x, y and z
}

// A Cull is a test of a probe, whose outcome may follow from the least and the
// greatest sample nearby. A Culled operation tells if it does. Its operands are
// Fits and First of the probe's [Location].
type Cull struct {
	Number  int
	Probe   *Probe
	Image   *Image
	Terms   []*Term // the last is the test
	Outcome bool
}

func (c *Cull) String() string { return fmt.Sprintf("%s %v", c.Image, c.Outcome) }

// A Term is one step in computing the bounds of a test.
type Term struct {
	*Value       // a Const, a global Var, a Partial or an operation; nil for anything
	Args   []int // earlier terms, if it is an operation
}

var boundsMethods = map[Op]string{
	Neg: "Neg", Add: "Add", Sub: "Sub", Mul: "Mul", Div: "Div", Abs: "Abs", Min: "Min", Max: "Max",
	Less: "Less", LessEq: "LessEq", Not: "Not", And: "And", Or: "Or", Select: "Select",
}

// BoundsMethod returns the method of the runtime's Interval that bounds v, given the bounds of
// its operands. It returns "" if there is none, and then nothing is assumed of v.
func (v *Value) BoundsMethod() string {
	switch {
	case v.Op == Call && v.Aux == ein.Sqrt:
		return "Sqrt"
	case boundsMethods[v.Op] == "" || v.Args[len(v.Args)-1].Type.Kind == Int:
		return ""
	}
	return boundsMethods[v.Op]
}

// Guard returns a new If, and appends it to b. Its arms are empty.
func (p *Program) Guard(b *Block, cond *Value) *Value {
	guard := p.Append(b, Value{Op: If, Args: []*Value{cond}, Pos: cond.Pos})
	guard.Blocks = []*Block{{Region: guard}, {Region: guard}}
	return guard
}

// Append adds a value to a finished block, with no folding or numbering.
func (p *Program) Append(b *Block, v Value) *Value {
	v.Args = slices.Clone(v.Args)
	added := p.insert(b, len(b.Values), v)
	if v.Op == Exit || v.Op == Repeat {
		v.Target.Jumps = append(v.Target.Jumps, added)
	}
	return added
}

// InsertBefore is Append for a place before another value.
func (p *Program) InsertBefore(next *Value, v Value) {
	v.Pos = next.Pos
	p.insert(next.Block, slices.Index(next.Block.Values, next), v)
}

func (p *Program) insert(b *Block, at int, v Value) *Value {
	p.values++
	v.ID, v.Block = p.values, b
	b.Values = slices.Insert(b.Values, at, &v)
	return &v
}

// Adopt makes values the last of b.
func (b *Block) Adopt(values ...*Value) {
	for _, v := range values {
		v.Block, b.Values = b, append(b.Values, v)
	}
}
