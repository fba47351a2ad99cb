package asmgen

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// prefetch asks for the voxels where one lane will be in four steps, if it goes on as
// it has come. One lane is enough: neighbouring strands read much the same voxels, and the
// blocks beside this one ask for theirs.
func (p *probe) prefetch() {
	if !p.method.Role.IsUpdate() || p.Trail == nil || p.trails == maxTrails {
		return
	}
	trail, ahead := inBlock(p.Trail.Slot).Offset(8*p.trails), pointerRegs[0]
	p.trails++
	p.bitsOf(p.active, reg.EAX)
	p.scalar("TZCNTL", reg.EAX, reg.EAX)
	p.scalar("MOVQ", p.addresses.Idx(reg.RAX, 8), reg.RAX)
	p.scalar("MOVQ", reg.RAX, ahead)
	p.scalar("SUBQ", trail, ahead)
	p.scalar("MOVQ", reg.RAX, trail)
	p.scalar("LEAQ", operand.Mem{Base: reg.RAX, Index: ahead, Scale: 4}, ahead)
	for z := range p.tapsAlong(2) {
		if z > 0 {
			p.scalar("ADDQ", inCoroutine(coroutinePlaneBytes), ahead)
		}
		for y := range p.Taps() {
			for offset := 0; offset < 4*p.Columns(); offset += 64 {
				p.scalar("PREFETCHT0", row(ahead, y).Offset(offset))
			}
		}
	}
}
