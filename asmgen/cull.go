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
func (k *routine) culled(v *ir.Value) *mach.Var {
	number := v.Aux.(*ir.Cull).Number
	fact := func(which abi.CullFact) operand.Mem { return tableEntry(k.order.Cull(number, which)) }
	shifts, strides := []abi.CullFact{abi.CullShiftX, abi.CullShiftY, abi.CullShiftZ}, []abi.CullFact{1: abi.CullRow, 2: abi.CullPlane}
	var brick *mach.Var
	for axis, first := range v.Args[1:] {
		index := k.binary("VPSRLVD", k.toIndex(k.value(first)), mach.InMemory(mach.Vector, fact(shifts[axis])))
		if axis > 0 {
			index = k.commutative("VPADDD", brick, k.commutative("VPMULLD", index, mach.InMemory(mach.Vector, fact(strides[axis]))))
		}
		brick = index
	}
	asking := k.where(k.active, v.Args[0], true)
	verdict := k.gather(fact(abi.CullVerdicts), brick, 4, 0, asking)
	if k.IsWide() {
		brick, verdict = k.lowTwice(brick), k.lowTwice(verdict)
	}
	unknown := k.and(asking, k.sameBits(verdict, k.twice(uint32(abi.Unjudged))))
	k.ifAny(unknown, func() {
		k.scalar("MOVQ", inCall(callVisits), reg.RAX)
		k.scalar("CMPQ", reg.RAX, inCall(callVisitsEnd))
		k.Unless("JCC", func() {
			k.store(operand.Mem{Base: reg.RAX}, k.choose(unknown, k.or(brick, k.twice(uint32(number*abi.MaxBricks))), k.fill(math.MaxUint64)))
			k.scalar("ADDQ", imm(k.bytes), inCall(callVisits))
		})
	})
	return k.sameBits(verdict, k.twice(uint32(abi.Settled)))
}
