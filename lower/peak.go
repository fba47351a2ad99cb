package lower

import (
	"slices"

	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// A contest is a probe against a running maximum or minimum, as in `max(greatest, F(x))` or
// `if (F(x) > greatest)`. Where the samples nearby show that it must lose, it is skipped.
type contest struct {
	contender *ir.Value // is computed from the probe
	holder    *ir.Value // is not, and differs from strand to strand
	isMinimum bool
	cull      *ir.Cull
}

// contestIn returns the contest that a comparison, a Max or a Min decides, or nil. A comparison
// is taken to ask whether the contender wins.
func (c *culler) contestIn(v *ir.Value) *contest {
	if v.Op == ir.Not {
		return c.contestIn(v.Args[0])
	}
	if !slices.Contains([]ir.Op{ir.Less, ir.LessEq, ir.Max, ir.Min}, v.Op) || v.Args[0].Type.Kind != ir.Real {
		return nil
	}
	n := slices.IndexFunc(v.Args, c.isSampled)
	if n < 0 || c.sampled[v.Args[1-n]] || !v.Args[1-n].VariesByStrand() {
		return nil
	}
	found := &contest{contender: v.Args[n], holder: v.Args[1-n], isMinimum: v.Op == ir.Min || v.Op != ir.Max && n == 0, cull: c.newCull(abi.PeakCull)}
	terms := found.cull.Probe.Terms(found.contender, ir.KeepsNothing)
	if terms == nil {
		return nil
	}
	if found.isMinimum {
		negated := &ir.Value{Op: ir.Neg, Type: ir.RealType, Args: []*ir.Value{found.contender}, Pos: v.Pos}
		terms = append(terms, &ir.Term{Value: negated, Args: []int{len(terms) - 1}})
	}
	// The bounds of a derivative seldom settle a contest, and a probe of two taps costs little more than its verdict.
	if found.cull.Bounds = terms; found.cull.HasSlopes() || found.cull.Probe.Taps() <= 2 {
		return nil
	}
	return found
}

// turned returns the contest for the other extreme.
func (c *culler) turned(old *contest) *contest {
	op := ir.Min
	if old.isMinimum {
		op = ir.Max
	}
	return c.contestIn(&ir.Value{Op: op, Args: []*ir.Value{old.contender, old.holder}, Pos: old.contender.Pos})
}

// outcomeOf returns that of a comparison of the two, if the contender loses.
func (k *contest) outcomeOf(test *ir.Value) bool {
	if test.Op == ir.Not {
		return !k.outcomeOf(test.Args[0])
	}
	return (test.Args[0] == k.holder) == k.isMinimum
}

// decides returns what a comparison of the two, or their Max or Min, comes to if the contender
// loses. It returns nil for any other value.
func (k *contest) decides(constants *ir.Builder, v *ir.Value) *ir.Value {
	switch {
	case len(v.Args) != 2 || !slices.Contains(v.Args, k.contender) || !slices.Contains(v.Args, k.holder):
	case v.Op == ir.Max && !k.isMinimum || v.Op == ir.Min && k.isMinimum:
		return k.holder
	case v.Op == ir.Less || v.Op == ir.LessEq:
		return constants.Bool(k.outcomeOf(v))
	}
	return nil
}
