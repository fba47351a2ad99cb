package asmgen

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// modulo returns a whole number's place, from 0, within a period.
func (p *probe) modulo(n, period *mach.Var) *mach.Var {
	rest := p.fused("VFNMADD", p.round(roundDown, p.div(n, period)), period, n)
	return p.choose(p.compare(less, rest, p.real(0)), p.add(rest, period), rest) // the quotient may round up
}

// bringNear returns a whole number that is small enough to count taps from, and that has n's
// place within a period. As in the portable code, an n beyond ±2⁶² counts as ±2⁶².
func (p *probe) bringNear(n, period *mach.Var) *mach.Var {
	const far = 1 << 62
	n = p.least(p.greatest(n, p.real(-far)), p.real(far))
	// The quotient is rounded to the digits of a real, so one remainder takes off only that many
	// digits of n. It is exact, though, so repeating it reaches the true one.
	inverse := p.div(p.real(1), period)
	for range map[int]int{4: 3, 8: 2}[p.realBytes] {
		n = p.fused("VFNMADD", p.round(roundDown, p.mul(n, inverse)), period, n)
	}
	return n
}

func (p *probe) index(axis, tap int) operand.Mem {
	return p.indices.Offset((axis*p.Taps() + tap) * abi.SlotBytes)
}

// tapIndices returns the index of each tap along an axis, as the border has it. Whatever the
// position, an index is within the image. Along z it counts rows, and not planes.
func (p *probe) tapIndices(axis int) (indices []*mach.Var) {
	size := p.value(p.at.Size[axis])
	first, last := p.round(roundDown, p.value(p.at.Position[axis])), p.sub(size, p.real(1))
	if p.Border == abi.Wrap || p.Border == abi.Mirror {
		first = p.bringNear(first, p.add(size, size))
	}
	for tap := range p.Taps() {
		i := first
		if offset := tap - p.Kernel.Reach() + 1; offset != 0 {
			i = p.add(first, p.real(float64(offset)))
		}
		switch p.Border {
		case abi.Wrap:
			i = p.modulo(i, size)
		case abi.Mirror:
			i = p.modulo(i, p.add(size, size))
			i = p.least(i, p.sub(p.add(size, last), i))
		case abi.NoBorder, abi.Clamp: // the index is held within the image below
		}
		index := p.toIndex(p.least(p.greatest(i, p.real(0)), last))
		if axis == 2 {
			index = p.commutative("VPMULLD", index, p.factVector(abi.ImageRowsPerPlane))
		}
		indices = append(indices, index)
	}
	return indices
}

// warnIfOutside flags the probe's site, if an active lane is outside the field's domain.
func (p *probe) warnIfOutside() {
	warns := p.at.Warns
	if p.Border != abi.NoBorder || warns.IsBool(false) || p.at.Fits.IsBool(true) {
		return
	}
	outside, reach := p.truth(false), float64(p.Kernel.Reach())
	for axis := range p.Dim() {
		x, size := p.value(p.at.Position[axis]), p.value(p.at.Size[axis])
		outside = p.or(outside, p.or(p.compare(notAtLeast, x, p.real(reach-1)), p.compare(notLessEq, x, p.sub(size, p.real(reach)))))
	}
	if warns.Op != ir.Const {
		outside = p.where(outside, warns, true)
	}
	p.ifAny(p.and(outside, p.active), func() { p.scalar("MOVB", operand.U8(1), inCall(abi.FlagsOffset+p.Site.Number)) })
}

// copyVoxels copies the voxels of the active lanes, and points all lanes' addresses
// and the strides at the copies.
func (p *probe) copyVoxels() {
	p.Comment("near an edge, copy them to scratch memory")
	for axis := range p.Dim() {
		for tap, index := range p.tapIndices(axis) {
			p.store(p.index(axis, tap), index)
		}
	}
	p.warnIfOutside()
	p.scalar("LEAQ", p.patches, patchReg)
	p.scalar("MOVQ", patchReg, p.addresses)
	anyPatch := p.vector("VPBROADCASTQ", mach.Fixed(p.addresses))
	for half := range 8 / p.realBytes {
		p.store(p.addresses.Offset(half*p.bytes), anyPatch)
	}
	p.bitsOf(p.active, pendingReg.As32())
	for sampleBytes := 1; sampleBytes <= p.realBytes; sampleBytes *= 2 {
		voxelBytes := p.Image.Width() * sampleBytes
		p.scalar("CMPL", p.fact(p.image, abi.ImageVoxelBytes), imm(voxelBytes))
		p.Unless("JNE", func() { p.copyLanes(voxelBytes) })
	}
}

var patchReg = reg.R8 // where the next row is copied to

func (p *probe) copyLanes(voxelBytes int) {
	lane, dst, row := reg.RCX, patchReg, reg.R11
	taps := []reg.GPPhysical{1: reg.R9, 2: reg.R10} // where the present index along y and z is

	copyRow := func(isInOnePiece bool) {
		p.scalar("XORQ", row, row)
		for axis := 1; axis < p.Dim(); axis++ {
			p.scalar("ADDL", p.index(axis, 0).Idx(taps[axis], 1), row.As32())
		}
		p.scalar("IMULQ", p.fact(p.image, abi.ImageRowBytes), row)
		p.scalar("ADDQ", p.fact(p.image, abi.ImageAddress), row)
		pieces, bytes := p.Taps(), voxelBytes
		if isInOnePiece {
			pieces, bytes = 1, p.Taps()*voxelBytes
		}
		for tap := range pieces {
			p.scalar("MOVL", p.index(0, tap).Idx(lane, uint8(p.realBytes)), reg.EAX)
			if voxelBytes > 1 {
				p.scalar("IMUL3Q", imm(voxelBytes), reg.RAX, reg.RAX)
			}
			p.copyBytes(operand.Mem{Base: dst, Disp: tap * voxelBytes}, operand.Mem{Base: row, Index: reg.RAX, Scale: 1}, bytes)
		}
		p.scalar("ADDQ", imm(p.Taps()*voxelBytes), dst)
	}
	var along func(axis int, isInOnePiece bool)
	along = func(axis int, isInOnePiece bool) {
		if axis == 0 {
			copyRow(isInOnePiece)
			return
		}
		p.scalar("IMUL3Q", imm(p.realBytes), lane, taps[axis])
		p.Loop("JCS", func() {
			along(axis-1, isInOnePiece)
			p.scalar("ADDQ", imm(abi.SlotBytes), taps[axis])
			p.scalar("CMPQ", taps[axis], imm(p.Taps()*abi.SlotBytes))
		})
	}

	p.Loop("JNE", func() {
		p.scalar("TZCNTQ", pendingReg, lane)
		p.scalar("MOVQ", dst, p.addresses.Idx(lane, 8))
		if p.Dim() == 3 && p.Taps() > 2 && voxelBytes < 8 { // most lanes are near no end of their rows
			breaks := reg.R13L
			p.scalar("MOVL", p.index(0, p.Taps()-1).Idx(lane, uint8(p.realBytes)), breaks)
			p.scalar("SUBL", p.index(0, 0).Idx(lane, uint8(p.realBytes)), breaks)
			p.scalar("SUBL", imm(p.Taps()-1), breaks)
			p.Unless("JNE", func() { along(2, true) })
			p.scalar("TESTL", breaks, breaks)
			p.Unless("JEQ", func() { along(2, false) })
		} else {
			along(p.Dim()-1, false)
		}
		p.scalar("BLSRQ", pendingReg, pendingReg)
	})
	p.scalar("MOVQ", imm(p.Taps()*voxelBytes), inCoroutine(coroutineRowBytes))
	p.scalar("MOVQ", imm(p.Taps()*p.Taps()*voxelBytes), inCoroutine(coroutinePlaneBytes))
}

func (p *probe) copyBytes(dst, src operand.Mem, n int) {
	for _, move := range []struct {
		bytes       int
		load, store string
		loaded, via reg.Register
	}{
		{8, "MOVQ", "MOVQ", reg.R12, reg.R12},
		{4, "MOVL", "MOVL", reg.R12L, reg.R12L},
		{2, "MOVWLZX", "MOVW", reg.R12L, reg.R12W},
		{1, "MOVBLZX", "MOVB", reg.R12L, reg.R12B},
	} {
		for ; n >= move.bytes; n, dst, src = n-move.bytes, dst.Offset(move.bytes), src.Offset(move.bytes) {
			p.scalar(move.load, src, move.loaded)
			p.scalar(move.store, move.via, dst)
		}
	}
}
