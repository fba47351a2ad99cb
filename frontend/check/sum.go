package check

import (
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
)

// maxPlain is the most terms that are added without compensation. The error of so short a sum
// is hardly more than the rounding of its terms.
const maxPlain = 16

// isShort reports whether the loops are known to make no more than maxPlain passes.
func (a *accumulation) isShort() bool {
	passes := 1.0
	for _, loop := range a.loops {
		switch in := loop.In; {
		case anyInvalid(in):
		case in.Op == typed.Range:
			lo, isLoKnown := a.intValue(in.Args[0])
			hi, isHiKnown := a.intValue(in.Args[1])
			if passes *= max(0, float64(hi)-float64(lo)+1); !isLoKnown || !isHiKnown {
				return false
			}
		case in.Type.IsDynamic() || isOverGrid(loop):
			return false
		default:
			passes *= float64(in.Type.Len)
		}
	}
	return passes <= maxPlain
}

// A wideSum is two accumulators that hold a sum with twice the digits of one. Low is
// less than the last digit of high.
type wideSum struct{ high, low typed.Expr }

func (a *accumulation) startWide(like typed.Expr) wideSum {
	return wideSum{a.start(a.constant(0, like)), a.start(a.constant(0, like))}
}

// addWide adds x to s, and keeps the rounding error by Knuth's two-sum. The error is carried
// into high in every pass, since otherwise low would grow until it lost digits itself.
func (a *accumulation) addWide(s wideSum, x typed.Expr) {
	rounded := a.let(a.op("+", s.high, x))
	added := a.let(a.op("-", rounded, s.high))
	lost := a.let(a.op("+", s.low, a.op("+", a.op("-", s.high, a.op("-", rounded, added)), a.op("-", x, added))))
	a.set(s.high, a.op("+", rounded, lost))
	a.set(s.low, a.op("-", lost, a.op("-", s.high, rounded)))
}

func (a *accumulation) sum(x typed.Expr) typed.Expr {
	plain := a.accumulate("+", a.constant(0, x), x)
	if x.Type.Kind == types.IntKind || a.isShort() {
		return plain
	}
	wide := a.startWide(x)
	a.addWide(wide, x)
	// An infinite term makes the wide sum NaN. Clamp ignores bounds that are NaN, so this
	// gives the wide sum in each component where that is a number, and elsewhere the plain
	// one.
	total := func() typed.Expr { return a.op("+", wide.high, wide.low) }
	return a.op("clamp", total(), total(), plain)
}

func (a *accumulation) mean(x typed.Expr) typed.Expr {
	return a.op("/", a.sum(a.let(a.convert(x, types.Tensor(x.Type.Shape...), ""))), a.passes())
}

// variance returns the population variance, by Welford's method.
func (a *accumulation) variance(x typed.Expr) typed.Expr {
	n := a.passes()
	if x.Type.Kind == types.IntKind {
		x = a.fromFirst(x, n)
	}
	mean := a.startWide(x)
	offset := a.let(a.op("-", a.op("-", x, mean.high), mean.low))
	step := a.let(a.op("/", offset, n))
	a.addWide(mean, step)
	return a.op("/", a.sum(a.let(a.op("*", offset, a.op("-", offset, step)))), n)
}

// fromFirst returns, as a real, the int x of pass n minus that of the first pass. Large ints
// would lose their differences if they were converted to reals before the subtraction.
func (a *accumulation) fromFirst(x, n typed.Expr) typed.Expr {
	first := a.start(a.constant(0, x))
	a.set(first, node(typed.Cond, x.Type, a.pos, a.op("==", n, a.constant(1, x)), x, first))
	isNegative := func(x typed.Expr) typed.Expr { return a.op("<", x, a.constant(0, x)) }
	toReal := func(x typed.Expr) typed.Expr { return a.convert(x, types.Real, "") }
	cannotWrap := a.op("==", isNegative(x), isNegative(first))
	return a.let(node(typed.Cond, types.Real, a.pos, cannotWrap, toReal(a.op("-", x, first)), a.op("-", toReal(x), toReal(first))))
}
