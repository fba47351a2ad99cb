package asmgen

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

func (r *routine) cullFact(v *ir.Value, which abi.CullFact) operand.Mem {
	return tableEntry(r.order.Cull(v.Aux.(*ir.Cull).Number, which))
}

// verdict looks up the verdict on each lane's cube. It notes for the runtime the cubes that have none yet.
func (r *routine) verdict(v *ir.Value) *mach.Var {
	fact := func(which abi.CullFact) *mach.Var { return mach.InMemory(mach.Vector, r.cullFact(v, which)) }
	shift := fact(abi.CullShift)
	along := func(axis int) *mach.Var { return r.binary("VPSRLVD", r.toIndex(r.value(v.Args[1+axis])), shift) }
	cube := along(0)
	for axis, stride := range []abi.CullFact{abi.CullRow, abi.CullPlane} {
		cube = r.commutative("VPADDD", cube, r.commutative("VPMULLD", along(1+axis), fact(stride)))
	}
	asking := r.where(r.active, v.Args[0], true)
	verdict := r.gather(r.cullFact(v, abi.CullVerdicts), cube, 4, 0, asking)
	if r.IsWide() {
		cube, verdict = r.lowTwice(cube), r.lowTwice(verdict)
	}
	none := r.sameBits(verdict, r.twice(uint32(abi.Unjudged))) // as have the lanes that did not ask
	unjudged := r.and(asking, none)
	r.ifAny(unjudged, func() {
		r.scalar("MOVQ", inCall(callVisits), reg.RAX)
		r.scalar("CMPQ", reg.RAX, inCall(callVisitsEnd))
		r.Unless("JCC", func() {
			visit := r.or(cube, r.twice(uint32(v.Aux.(*ir.Cull).Number*abi.MaxCubes)))
			r.store(operand.Mem{Base: reg.RAX}, r.choose(unjudged, visit, r.fill(math.MaxUint64)))
			r.scalar("ADDQ", imm(r.bytes), inCall(callVisits))
		})
	})
	if r.Double {
		evens := mach.InMemory(mach.Vector, r.table("evenWords", []uint32{0, 2, 4, 6, 8, 10, 12, 14, 0, 0, 0, 0, 0, 0, 0, 0}))
		verdict = r.vector("VCVTPS2PD", mach.In(r.vector("VPERMPS", mach.Any(verdict), mach.In(evens))).Low(r.bytes/2))
	}
	return r.choose(none, r.real(math.NaN()), verdict)
}
