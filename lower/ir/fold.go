package ir

import (
	"math"
	"slices"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/rt/abi"
)

// fold returns a simpler value that equals v, or nil. It may change v's operands.
// Every rule holds for infinities, NaN and the sign of zero.
func (b *Builder) fold(v *Value) *Value {
	if !v.Op.IsPure() || len(v.Args) == 0 {
		return nil
	}
	if !slices.ContainsFunc(v.Args, func(arg *Value) bool { return arg.Op != Const || !arg.Type.IsScalar() }) {
		if constant := b.evaluate(v); constant != nil {
			return constant
		}
	}
	if v.Op == Add || v.Op == Mul || v.Op == Equal || v.Op == And || v.Op == Or {
		if x, y := v.Args[0], v.Args[1]; x.Op == Const || y.Op != Const && x.ID > y.ID {
			v.Args = []*Value{y, x}
		}
	}
	x, y := v.Args[0], v.Args[len(v.Args)-1]
	if (v.Op == Div || v.Op == Rem) && y.Op == Const && y.Type.Kind == Int && y.N == 0 {
		return y // any value will do, since a Check has failed before it
	}
	//exhaustive:ignore // what has no rule stays as it is
	switch v.Op {
	case Neg, Not:
		if x.Op == v.Op {
			return x.Args[0]
		}
	case Abs:
		if x.Op == Neg || x.Op == Abs {
			return b.Abs(x.Args[0])
		}
	case Add, Sub:
		return b.foldSum(v.Op, x, y)
	case Mul, Div:
		return b.foldProduct(v.Op, x, y)
	case And, Or:
		if x == y || y.Op == Const && (y.N == 1) == (v.Op == And) {
			return x
		} else if y.Op == Const {
			return y
		}
	case Bordered: // the outer control replaces the inner
		if x.Op == Bordered {
			v.Args = slices.Concat(x.Args[:1], v.Args[1:])
		}
	case Select:
		return b.foldSelect(x, v.Args[1], y)
	case Call:
		return b.foldCall(v.Aux.(*ein.Func), x, y)
	case Fact:
		return b.foldFact(v, x)
	case Element, SeqLen, SeqAt, SeqJoin:
		return b.foldSequence(v, x, y)
	}
	return nil
}

func (b *Builder) evaluate(v *Value) *Value {
	first, last := v.Args[0], v.Args[len(v.Args)-1]
	switch {
	case v.Op == ToReal && b.Program.Double:
		return b.Const(float64(first.N))
	case v.Op == ToReal:
		return b.Const(float64(float32(first.N)))
	case v.Op == ToInt && math.Abs(first.Real()) <= 1<<63 && first.Real() != 1<<63:
		return b.Int(int64(first.Real()))
	case v.Op == ToInt:
		return b.Int(0) // any value will do, since a Check has failed before it
	case v.Op == Hash:
		return b.Int(abi.Hash(first.N, last.N))
	case v.Op == Not:
		return b.Bool(first.N == 0)
	case v.Op == Call:
		return b.Const(v.Aux.(*ein.Func).Eval(first.Real(), last.Real()))
	case v.Op == Div && first.Type.Kind == Real:
		return b.Const(first.Real() / last.Real())
	case first.Type.Kind == Real:
		return evaluate(b, v.Op, first.Real(), last.Real(), b.Const, math.Abs)
	case v.Op == Div && last.N != 0:
		return b.Int(first.N / last.N)
	case v.Op == Rem && last.N != 0:
		return b.Int(first.N % last.N)
	}
	return evaluate(b, v.Op, first.N, last.N, b.Int, func(n int64) int64 { return max(n, -n) })
}

func evaluate[T int64 | float64](b *Builder, op Op, x, y T, constant func(T) *Value, abs func(T) T) *Value {
	//exhaustive:ignore // what has no rule stays as it is
	switch op {
	case Neg:
		return constant(-x)
	case Abs:
		return constant(abs(x))
	case Add:
		return constant(x + y)
	case Sub:
		return constant(x - y)
	case Mul:
		return constant(x * y)
	case Min, Max:
		if op == Min && x < y || op == Max && x > y {
			return constant(x)
		}
		return constant(y)
	case Less:
		return b.Bool(x < y)
	case LessEq:
		return b.Bool(x <= y)
	case Equal:
		return b.Bool(x == y)
	default:
		return nil
	}
}

func (b *Builder) foldSum(op Op, x, y *Value) *Value {
	switch {
	case y.Op == Const && y.N == 0 && (op == Sub || y.Type.Kind == Int):
		return x
	case y.IsReal(0) && y.N != 0 && op == Add: // which is -0
		return x
	case y.Op == Neg && op == Add:
		return b.Sub(x, y.Args[0])
	case y.Op == Neg:
		return b.Add(x, y.Args[0])
	case x.Op == Neg && op == Add:
		return b.Sub(y, x.Args[0])
	}
	return nil
}

func (b *Builder) foldProduct(op Op, x, y *Value) *Value {
	switch {
	case y.IsReal(1) || y.Op == Const && y.Type.Kind == Int && y.N == 1:
		return x
	case x.Type.Kind != Real:
	case y.IsReal(-1):
		return b.Neg(x)
	case x.Op == Neg && y.Op == Const:
		return b.Op(op, x.Type, x.Args[0], b.Neg(y))
	case x.Op == Neg: // move the sign outward, where a sum may become a difference
		return b.Neg(b.Op(op, x.Type, x.Args[0], y))
	case y.Op == Neg:
		return b.Neg(b.Op(op, x.Type, x, y.Args[0]))
	case op == Div && y.Op == Const:
		if fraction, exponent := math.Frexp(y.Real()); math.Abs(fraction) == 0.5 && max(exponent, -exponent) < 100 {
			return b.Mul(x, b.Const(1/y.Real()))
		}
	}
	return nil
}

func (b *Builder) foldSelect(cond, x, y *Value) *Value {
	switch {
	case x == y || cond.Op == Const && cond.N == 1:
		return x
	case cond.Op == Const:
		return y
	case cond.Op == Not:
		return b.Select(cond.Args[0], y, x)
	case cond.Op == Less && cond.Args[0] == x && cond.Args[1] == y:
		return b.Min(x, y)
	case cond.Op == Less && cond.Args[0] == y && cond.Args[1] == x:
		return b.Max(x, y)
	case !x.Type.Equal(BoolType):
		return nil
	case x.Op == Const && x.N == 1:
		return b.Or(cond, y)
	case y.Op == Const && y.N == 1:
		return b.Or(b.Not(cond), x)
	}
	return b.Or(b.And(cond, x), b.And(b.Not(cond), y))
}

// maxMultiplied is the largest exponent that becomes multiplications. Their error
// grows with the exponent, as that of the rounded base does anyway.
const maxMultiplied = 64

func (b *Builder) foldCall(f *ein.Func, x, y *Value) *Value {
	if f == ein.Abs {
		return b.Abs(x)
	}
	if f != ein.Pow || y.Op != Const || y.Real() != math.Trunc(y.Real()) || math.Abs(y.Real()) > maxMultiplied {
		return nil
	}
	switch n := int(y.Real()); {
	case n < 0:
		return b.Power(b.Div(b.Const(1), x), -n)
	case n == 0:
		return b.Const(1)
	case n%2 == 1:
		return b.Mul(b.Power(x, n-1), x)
	default:
		half := b.Power(x, n/2)
		return b.Mul(half, half)
	}
}

// maxJoined keeps a chain of joins from being copied again and again.
const maxJoined = 64

func (b *Builder) foldSequence(v, seq, last *Value) *Value {
	switch {
	case v.Op == Element && seq.Op == Cons && last.Op == Const && uint64(last.N) < uint64(len(seq.Args)):
		return seq.Args[last.N]
	case v.Op == SeqAt && seq.Op == SeqRange:
		return b.Add(seq.Args[0], last)
	case v.Op == SeqAt && seq.Op == SeqOf && last.Op == Const && v.N != Whole && uint64(last.N) < uint64(len(seq.Args)/seq.Type.Width()):
		return seq.Args[last.N*int64(seq.Type.Width())+v.N]
	case v.Op == SeqLen && seq.Op == SeqRange:
		lo, hi := seq.Args[0], seq.Args[1]
		return b.Select(b.LessEq(lo, hi), b.Add(b.Sub(hi, lo), b.Int(1)), b.Int(0))
	case v.Op == SeqLen && seq.Op == SeqOf:
		components := 0
		for _, arg := range seq.Args {
			components += arg.Type.Width()
		}
		return b.Int(int64(components / seq.Type.Width()))
	case v.Op == SeqJoin && seq.Op == SeqOf && last.Op == SeqOf && len(seq.Args) < maxJoined:
		return b.Op(SeqOf, v.Type, slices.Concat(seq.Args, last.Args)...)
	case v.Op == SeqJoin && seq.Op == SeqJoin && seq.Args[1].Op == SeqOf && last.Op == SeqOf && len(seq.Args[1].Args) < maxJoined:
		return b.Op(SeqJoin, v.Type, seq.Args[0], b.Op(SeqJoin, v.Type, seq.Args[1], last)) // so that s @ a @ b extends s only once
	}
	return nil
}
