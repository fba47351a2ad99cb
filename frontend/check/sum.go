package check

import (
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
)

// maxPlain is the most terms that are simply added up. So few lose hardly more than they did when they were rounded.
const maxPlain = 16

// isShort reports whether the loops are known to make no more than maxPlain passes.
func (f *fold) isShort() bool {
	passes := 1.0
	for _, loop := range f.loops {
		switch in := loop.In; {
		case anyInvalid(in):
		case in.Op == typed.Range:
			lo, isLoKnown := f.intValue(in.Args[0])
			hi, isHiKnown := f.intValue(in.Args[1])
			if passes *= max(0, float64(hi)-float64(lo)+1); !isLoKnown || !isHiKnown {
				return false
			}
		case in.Type.IsDynamic():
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

func (f *fold) startWide(like typed.Expr) wideSum {
	return wideSum{f.start(f.constant(0, like)), f.start(f.constant(0, like))}
}

// addWide adds x, and keeps what the rounding loses, by Knuth's two-sum. That is carried
// into high at once, or else it would in time grow large and lose digits itself.
func (f *fold) addWide(s wideSum, x typed.Expr) {
	rounded := f.let(f.op("+", s.high, x))
	added := f.let(f.op("-", rounded, s.high))
	lost := f.let(f.op("+", s.low, f.op("+", f.op("-", s.high, f.op("-", rounded, added)), f.op("-", x, added))))
	f.set(s.high, f.op("+", rounded, lost))
	f.set(s.low, f.op("-", lost, f.op("-", s.high, rounded)))
}

func (f *fold) sum(x typed.Expr) typed.Expr {
	plain := f.accumulate("+", f.constant(0, x), x)
	if x.Type.Kind == types.IntKind || f.isShort() {
		return plain
	}
	wide := f.startWide(x)
	f.addWide(wide, x)
	// An infinite term makes the wide sum NaN. Clamp ignores such bounds, so each component then is the plain one.
	total := func() typed.Expr { return f.op("+", wide.high, wide.low) }
	return f.op("clamp", total(), total(), plain)
}

func (f *fold) mean(x typed.Expr) typed.Expr {
	return f.op("/", f.sum(f.let(f.convert(x, types.Tensor(x.Type.Shape...), ""))), f.passes())
}

// variance is the population's, by Welford's method.
func (f *fold) variance(x typed.Expr) typed.Expr {
	n := f.passes()
	if x.Type.Kind == types.IntKind {
		x = f.fromFirst(x, n)
	}
	mean := f.startWide(x)
	offset := f.let(f.op("-", f.op("-", x, mean.high), mean.low))
	step := f.let(f.op("/", offset, n))
	f.addWide(mean, step)
	return f.op("/", f.sum(f.let(f.op("*", offset, f.op("-", offset, step)))), n)
}

// fromFirst returns, as a real, how far the int of pass n is from that of the first.
// Large ints would lose their differences if they were made reals first.
func (f *fold) fromFirst(x, n typed.Expr) typed.Expr {
	first := f.start(f.constant(0, x))
	f.set(first, node(typed.Cond, x.Type, f.pos, f.op("==", n, f.constant(1, x)), x, first))
	isNegative := func(x typed.Expr) typed.Expr { return f.op("<", x, f.constant(0, x)) }
	toReal := func(x typed.Expr) typed.Expr { return f.convert(x, types.Real, "") }
	cannotWrap := f.op("==", isNegative(x), isNegative(first))
	return f.let(node(typed.Cond, types.Real, f.pos, cannotWrap, toReal(f.op("-", x, first)), f.op("-", toReal(x), toReal(first))))
}
