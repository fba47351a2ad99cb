package ir

import (
	"fmt"
	"strings"
	"testing"

	"github.com/godiderot/diderot/ein"
)

func TestEveryOperationIsDeclared(t *testing.T) {
	if len(ops) != int(Unreached)+1 {
		t.Fatalf("the table has %d entries; Unreached must be the last operation", len(ops))
	}
	names := map[string]bool{}
	for op, d := range ops {
		switch {
		case d.name == "" || d.class == 0 || d.levels == 0 || d.signature.result == 0:
			t.Errorf("operation %d, after %s, lacks its name, its class, its levels or its types in the table", op, Op(op-1))
		case names[d.name]:
			t.Errorf("two operations are named %s", d.name)
		case d.speculation != never && d.class != pure:
			t.Errorf("%s may be speculated, but it is not pure", d.name)
		case (d.obstacle != "") != (d.levels&(Low|Lanes) == Low):
			t.Errorf("%s must have an obstacle if, and only if, LowIR has it and lanes do not", d.name)
		}
		names[d.name] = true
	}
}

func TestCheckRefuses(t *testing.T) {
	read := func(b *Builder, t Type) *Value { return b.Read(Var, Component{&Variable{Type: t}, Whole}) }
	for message, c := range map[string]struct {
		level Level
		emit  func(b *Builder)
	}{
		"its operand 1 cannot have the type int":  {Low, func(b *Builder) { b.Add(read(b, RealType), read(b, IntType)) }},
		"its operand 0 cannot have the type bool": {Low, func(b *Builder) { b.Neg(read(b, BoolType)) }},
		"its operand 0 cannot have the type real": {Low, func(b *Builder) { b.Op(Rem, RealType, read(b, RealType), read(b, RealType)) }},
		"its result cannot have the type real":    {Low, func(b *Builder) { b.Op(Less, RealType, read(b, RealType), read(b, RealType)) }},
		"it cannot take 2 operands":               {Low, func(b *Builder) { b.Op(Abs, RealType, read(b, RealType), read(b, RealType)) }},
		"the type real[3] does not belong":        {Low, func(b *Builder) { b.ToReal(read(b, Type{Kind: Int, Shape: []int{3}})) }},
		"print does not belong":                   {Lanes, func(b *Builder) { b.Op(Print, Type{}) }},
		"exp2 does not belong":                    {Low, func(b *Builder) { b.Op(Exp2, RealType, read(b, RealType)) }},
	} {
		b := (&Program{}).NewBuilder()
		c.emit(b)
		b.Emit(Value{Op: Return, Aux: &Commit{}})
		if err := (&Func{Role: Update, Body: b.Finish()}).check(c.level, ein.Tensors); !strings.Contains(fmt.Sprint(err), message) {
			t.Errorf("got %v, want %q", err, message)
		}
	}
}

func TestOnlyWhatCannotFailIsSpeculated(t *testing.T) {
	b := (&Program{}).NewBuilder()
	n, x := b.Read(Var, Component{&Variable{Type: IntType}, Whole}), b.Read(Var, Component{&Variable{Type: RealType}, Whole})
	for v, want := range map[*Value]bool{
		b.Div(n, b.Int(3)): true, b.Div(x, x): true, b.Add(n, n): true,
		b.Div(b.Int(3), n): false, b.Op(Rem, IntType, n, n): false, b.Op(SeqRange, Type{Kind: Int, Dynamic: true}, n, n): false,
	} {
		if v.MaySpeculate() != want {
			t.Errorf("%s of %s: got %t", v.Op, v.Args[0].Type, !want)
		}
	}
}
