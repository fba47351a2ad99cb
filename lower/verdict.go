package lower

import (
	"math"
	"slices"

	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// Every kind of cull starts its guard in the same way.

func operandsIn(values []*ir.Value) (operands []*ir.Value) {
	(&ir.Block{Values: values}).Walk(func(v *ir.Value) { operands = append(operands, v.Args...) })
	return operands
}

// early returns the values that must come before a guard, for its verdict and for some that are
// needed. It returns nil if one of them depends on the probe.
func (c *culler) early(needed []*ir.Value) map[*ir.Value]bool {
	early := map[*ir.Value]bool{}
	for _, v := range slices.Concat(needed, c.rows.Location().Cube(), c.rows.Location().Size) {
		early[v] = true
	}
	for _, v := range slices.Backward(c.span) {
		if early[v] && c.sampled[v] {
			return nil
		}
		for _, arg := range v.Args {
			early[arg] = early[arg] || early[v]
		}
	}
	return early
}

func (c *culler) newCull(kind abi.CullKind) *ir.Cull {
	return &ir.Cull{Number: len(c.Culls), Kind: kind, Probe: c.rows.Aux.(*ir.Probe), Image: c.rows.Location().Handle.Image()}
}

// addGuard cuts the block back to what precedes the probe and the early values, and ends it with
// an If, whose first arm is for where the probe may be skipped. Only a PeakCull has a contest.
func (c *culler) addGuard(cull *ir.Cull, contest *contest, early map[*ir.Value]bool) *ir.Value {
	c.block.Values = c.before
	c.block.Adopt(slices.DeleteFunc(slices.Clone(c.span), func(v *ir.Value) bool { return !early[v] })...)
	c.Culls = append(c.Culls, cull)
	add := func(op ir.Op, t ir.Type, args ...*ir.Value) *ir.Value {
		return c.Append(c.block, ir.Value{Op: op, Type: t, Args: args, Pos: c.rows.Pos})
	}
	at, constants := c.rows.Location(), c.NewBuilder()
	cube, edges := at.Cube(), int64(0)
	// Near an edge, a clamped probe reads only voxels that the nearest one that fits reads too. But
	// some it reads twice, so their differences are others. And its position must be a number.
	if cull.Probe.Border == abi.Clamp && !cull.HasSlopes() && !at.Fits.IsBool(true) {
		distance := add(ir.Abs, ir.RealType, at.First[0])
		for axis, first := range at.First {
			last := add(ir.Sub, ir.RealType, at.Size[axis], constants.Const(float64(cull.Probe.Taps())))
			if cube[1+axis] = add(ir.Max, ir.RealType, add(ir.Min, ir.RealType, first, last), constants.Const(0)); axis > 0 {
				distance = add(ir.Add, ir.RealType, distance, add(ir.Abs, ir.RealType, first))
			}
		}
		cube[0], edges = add(ir.Less, ir.BoolType, distance, constants.Const(math.Inf(1))), ir.Clamped
	}
	verdict := add(ir.Verdict, ir.RealType, cube...)
	switch verdict.Aux, verdict.N = cull, edges; {
	case contest == nil:
		return c.Guard(c.block, add(ir.Less, ir.BoolType, constants.Const(0), verdict))
	case contest.isMinimum:
		return c.Guard(c.block, add(ir.Less, ir.BoolType, contest.holder, add(ir.Neg, ir.RealType, verdict)))
	}
	return c.Guard(c.block, add(ir.Less, ir.BoolType, verdict, contest.holder))
}
