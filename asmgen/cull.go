package asmgen

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// culled returns the lanes whose brick is settled. It notes for the runtime those
// bricks that have no verdict yet.
func (r *routine) culled(v *ir.Value) *mach.Var {
	number := v.Aux.(*ir.Cull).Number
	fact := func(which abi.CullFact) operand.Mem { return tableEntry(r.order.Cull(number, which)) }
	shifts, strides := []abi.CullFact{abi.CullShiftX, abi.CullShiftY, abi.CullShiftZ}, []abi.CullFact{1: abi.CullRow, 2: abi.CullPlane}
	var brick *mach.Var
	for axis, first := range v.Args[1:] {
		index := r.binary("VPSRLVD", r.toIndex(r.value(first)), mach.InMemory(mach.Vector, fact(shifts[axis])))
		if axis > 0 {
			index = r.commutative("VPADDD", brick, r.commutative("VPMULLD", index, mach.InMemory(mach.Vector, fact(strides[axis]))))
		}
		brick = index
	}
	asking := r.where(r.active, v.Args[0], true)
	verdict := r.gather(fact(abi.CullVerdicts), brick, 4, 0, asking)
	if r.IsWide() {
		brick, verdict = r.lowTwice(brick), r.lowTwice(verdict)
	}
	unknown := r.and(asking, r.sameBits(verdict, r.twice(uint32(abi.Unjudged))))
	r.ifAny(unknown, func() {
		r.scalar("MOVQ", inCall(callVisits), reg.RAX)
		r.scalar("CMPQ", reg.RAX, inCall(callVisitsEnd))
		r.Unless("JCC", func() {
			r.store(operand.Mem{Base: reg.RAX}, r.choose(unknown, r.or(brick, r.twice(uint32(number*abi.MaxBricks))), r.fill(math.MaxUint64)))
			r.scalar("ADDQ", imm(r.bytes), inCall(callVisits))
		})
	})
	return r.sameBits(verdict, r.twice(uint32(abi.Settled)))
}
