package asmgen

import (
	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
	"github.com/godiderot/diderot/rt/abi"
)

// prefetch asks for the voxels where one lane will be in four steps, if it goes on as
// it has come. One lane is enough: neighbouring strands read much the same voxels, and the
// blocks beside this one ask for theirs.
func (p *probe) prefetch() {
	if !p.method.Role.IsUpdate() || p.program.Trail == nil || p.trails == maxTrails {
		return
	}
	n, trail := p.trails, inBlock(p.program.Trail.Slot)
	p.trails++
	if p.trailsPerVector() == maxTrails {
		p.prefetchAlong(trail.Offset(8 * n))
		return
	}
	// A short vector has room for one trail, so each vector of a block serves another probe.
	inSlot := p.Scalar(blockReg, target.And, mach.Constant(abi.SlotBytes-1))
	p.If(target.Is(inSlot, target.Equal, mach.Constant(n*p.VectorBytes)), func() { p.prefetchAlong(trail) })
}

// prefetchAlong does that with the address that the last step has left.
func (p *probe) prefetchAlong(trail mach.Mem) {
	now := p.Load(8, p.addresses.Indexed(p.LowestBit(p.activeBits), 8))
	moved := p.Scalar(now, target.Sub, scalarAt(trail))
	p.Store(8, trail, now)
	ahead := mach.Mem{Base: p.AddressOf(mach.Mem{Base: now}.Indexed(moved, 4))}
	for z := range p.tapsAlong(2) {
		if z > 0 {
			p.Update(ahead.Base, target.Add, p.strides[1])
		}
		for offset := 0; offset < 4*p.Columns(); offset += 64 {
			for _, row := range p.rowsFrom(ahead.Offset(offset)) {
				p.Prefetch(row)
			}
		}
	}
}
