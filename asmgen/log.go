package asmgen

import (
	"unsafe"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// The fields of an [abi.Record].
const (
	recordLanes = int(unsafe.Offsetof(abi.Record{}.Lanes))
	recordDeed  = int(unsafe.Offsetof(abi.Record{}.Deed))
	recordMask  = int(unsafe.Offsetof(abi.Record{}.Mask))
)

// logBytes returns the most that the routine can write to the log for one block.
func (r *routine) logBytes() int {
	vectors := 0
	r.method.Body.Walk(func(v *ir.Value) {
		if v.Op == ir.Log {
			vectors += 1 + len(v.Args)
		}
	})
	if r.budget.toLog != nil { // each lane may log at other times than the others
		vectors += ir.MaxLogged * r.VectorBytes / r.LaneBytes()
	}
	return vectors * abi.SlotBytes
}

// numberOf returns that of a Log operation among the deeds that the runtime is told of.
func (u *unit) numberOf(v *ir.Value) int {
	if _, isListed := u.deeds[v]; !isListed {
		deed := v.Aux.(*ir.Deed)
		described := abi.Deed{Kind: deed.Kind, Operands: len(v.Args), Format: string(deed.Format)}
		if deed.Seq != nil {
			described.Seq = deed.Seq.Slot
		}
		u.deeds[v], u.needs.Deeds = len(u.deeds), append(u.needs.Deeds, described)
	}
	return u.deeds[v]
}

// log writes a record for the active lanes.
func (r *routine) log(v *ir.Value) {
	record := r.pointee(inCall(callLog))
	r.AddTo(inCall(callLog), mach.Constant((1+len(v.Args))*r.VectorBytes))
	r.Store(8, record.Offset(recordLanes), blockReg)
	r.Store(4, record.Offset(recordDeed), mach.Constant(r.numberOf(v)))
	r.Store(4, record.Offset(recordMask), r.BitsOf(r.active))
	for n, arg := range v.Args {
		r.StoreVector(record.Offset((1+n)*r.VectorBytes), r.storable(arg))
	}
	if deed := v.Aux.(*ir.Deed); deed.Seq != nil && deed.Seq.Length != nil {
		slot, length := inBlock(deed.Seq.Length.Slot), r.Int(int64(len(v.Args)/deed.Seq.Type.Width()))
		if deed.Kind != abi.Replace {
			length = r.Binary(target.Add, target.Int, length, r.LoadVector(slot))
		}
		r.StoreMasked(slot, r.active, length)
	}
}
