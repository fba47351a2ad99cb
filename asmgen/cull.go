package asmgen

import (
	"math"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

func (r *routine) cullFact(v *ir.Value, which abi.CullFact) mach.Mem {
	return tableEntry(r.order.Cull(v.Aux.(*ir.Cull).Number, which))
}

// verdict looks up the verdict on each lane's cube. It notes for the runtime the cubes that have none yet.
func (r *routine) verdict(v *ir.Value) *mach.Var {
	fact := func(which abi.CullFact) *mach.Var { return mach.InMemory(mach.Vector, r.cullFact(v, which)) }
	shift := fact(abi.CullShift)
	along := func(axis int) *mach.Var { return r.ShiftWordsRight(r.ToIndex(r.value(v.Args[1+axis])), shift) }
	cube := along(0)
	for axis, stride := range []abi.CullFact{abi.CullRow, abi.CullPlane} {
		cube = r.addWords(cube, r.mulWords(along(1+axis), fact(stride)))
	}
	asking := r.where(r.active, v.Args[0], true)
	verdict := r.Gather(r.pointee(r.cullFact(v, abi.CullVerdicts)).Indexed(cube, 4), asking)
	if r.IsWide() {
		cube, verdict = r.LowTwice(cube), r.LowTwice(verdict)
	}
	none := r.isWord(verdict, uint32(abi.Unjudged)) // as have the lanes that did not ask
	unjudged := r.and(asking, none)
	r.If(target.Some(unjudged), func() {
		next := r.pointee(inCall(callVisits))
		r.If(target.Is(next.Base, target.Less, scalarAt(inCall(callVisitsEnd))), func() {
			visit := r.or(cube, r.Word(uint32(v.Aux.(*ir.Cull).Number*abi.MaxCubes)))
			r.StoreVector(next, r.Choose(unjudged, visit, r.Fill(math.MaxUint64)))
			r.AddTo(inCall(callVisits), mach.Constant(r.VectorBytes))
		})
	})
	if r.Double {
		verdict = r.ToDoubles(verdict)
	}
	return r.Choose(none, r.Real(math.NaN()), verdict)
}
