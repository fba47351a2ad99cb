package gogen

import (
	"go/token"
	"math"

	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/lower/ir"
)

var infix = map[ir.Op]token.Token{
	ir.Add: token.ADD, ir.Sub: token.SUB, ir.Mul: token.MUL, ir.Div: token.QUO, ir.Rem: token.REM,
	ir.Less: token.LSS, ir.LessEq: token.LEQ, ir.Equal: token.EQL, ir.And: token.LAND, ir.Or: token.LOR,
}

// binary returns an infix operation as a person would write it: 1 - 0.5*x, and not
// x*-0.5 + 1. Moving a sign like that changes no bit of the result.
func (w *writer) binary(v *ir.Value) *jen.Statement {
	op, x, y := infix[v.Op], v.Args[0], v.Args[1]
	p := op.Precedence()
	switch {
	case v.Op == ir.Add && w.isNegative(y):
		return w.operand(x, p).Op("-").Add(w.withoutSign(y))
	case v.Op == ir.Sub && w.isNegative(y):
		return w.operand(x, p).Op("+").Add(w.withoutSign(y))
	case v.Op == ir.Add && w.isNegative(x):
		return w.operand(y, p).Op("-").Add(w.withoutSign(x))
	case v.Op == ir.Mul && y.Op == ir.Const:
		return w.scaled(x, y)
	}
	return w.operand(x, p).Op(op.String()).Add(w.operand(y, p+1))
}

// isNegative reports whether v is a negative literal, or is written as a product with one.
func (w *writer) isNegative(v *ir.Value) bool {
	switch {
	case v.Op == ir.Mul && w.inlined[v]:
		return v.Args[1].Op == ir.Const && w.isNegative(v.Args[1])
	case v.Op != ir.Const:
		return false
	case v.Type.Kind == ir.Int:
		return v.N < 0 && v.N > math.MinInt32 // the least int has no opposite
	}
	return v.Real() < 0 && !math.IsInf(v.Real(), 0)
}

// withoutSign returns -v, where v is negative in that way.
func (w *writer) withoutSign(v *ir.Value) *jen.Statement {
	if v.Op != ir.Mul {
		return w.constant(opposite(v))
	}
	product := w.scaled(v.Args[0], opposite(v.Args[1]))
	if w.rounded[v] {
		return w.real().Call(product)
	}
	return product
}

func opposite(constant *ir.Value) *ir.Value {
	v := *constant
	v.N = -v.N
	if v.Type.Kind == ir.Real {
		v.N = int64(math.Float64bits(-constant.Real()))
	}
	return &v
}

// scaled returns x times a constant, which comes first unless that takes more brackets.
func (w *writer) scaled(x, factor *ir.Value) *jen.Statement {
	p := token.MUL.Precedence()
	switch isInt := factor.Type.Kind == ir.Int; {
	case isInt && factor.N == 1:
		return w.operand(x, p)
	case isInt && factor.N == -1:
		return jen.Op("-").Add(w.operand(x, token.HighestPrec))
	case w.inlined[x] && !w.rounded[x] && infix[x.Op].Precedence() == p && !w.isNegative(factor):
		return w.operand(x, p).Op("*").Add(w.constant(factor))
	}
	return w.constant(factor).Op("*").Add(w.operand(x, p+1))
}

// times returns x*n, where x binds at least as tightly as a product.
func times(x *jen.Statement, n int) *jen.Statement {
	if n == 1 {
		return x
	}
	return jen.Lit(n).Op("*").Add(x)
}

func plus(x *jen.Statement, n int) *jen.Statement {
	if n == 0 {
		return x
	}
	return x.Op("+").Lit(n)
}
