package asmgen

import (
	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// modulo returns a whole number's place, from 0, within a period.
func (p *probe) modulo(n, period *mach.Var) *mach.Var {
	rest := p.MulAdd(target.MinusProduct, p.floor(p.div(n, period)), period, n)
	return p.Choose(p.less(rest, p.Real(0)), p.add(rest, period), rest) // the quotient may round up
}

// bringNear returns a whole number that is small enough to count taps from, and that has n's
// place within a period. As in the portable code, an n beyond ±2⁶² counts as ±2⁶².
func (p *probe) bringNear(n, period *mach.Var) *mach.Var {
	const far = 1 << 62
	n = p.least(p.greatest(n, p.Real(-far)), p.Real(far))
	// The quotient is rounded to the digits of a real, so one remainder takes off only that many
	// digits of n. It is exact, though, so repeating it reaches the true one.
	inverse := p.div(p.Real(1), period)
	for range target.ByPrecision(p.Precision, 3, 2) {
		n = p.MulAdd(target.MinusProduct, p.floor(p.mul(n, inverse)), period, n)
	}
	return n
}

// tapIndices returns the index of each tap along an axis, as the border has it. Whatever the
// position, an index is within the image. Along z it counts rows, and not planes.
func (p *probe) tapIndices(axis int) (indices []*mach.Var) {
	size := p.value(p.at.Size[axis])
	first, last := p.floor(p.value(p.at.Position[axis])), p.sub(size, p.Real(1))
	if p.Border == abi.Wrap || p.Border == abi.Mirror {
		first = p.bringNear(first, p.add(size, size))
	}
	for tap := range p.Taps() {
		i := first
		if offset := tap - p.Kernel.Reach() + 1; offset != 0 {
			i = p.add(first, p.Real(float64(offset)))
		}
		switch p.Border {
		case abi.Wrap:
			i = p.modulo(i, size)
		case abi.Mirror:
			i = p.modulo(i, p.add(size, size))
			i = p.least(i, p.sub(p.add(size, last), i))
		case abi.NoBorder, abi.Clamp: // the index is held within the image below
		}
		index := p.ToIndex(p.least(p.greatest(i, p.Real(0)), last))
		if axis == 2 {
			index = p.mulWords(index, p.factVector(abi.ImageRowsPerPlane))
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
	inside, reach := p.active, float64(p.Kernel.Reach())
	for axis := range p.Dim() {
		x, size := p.value(p.at.Position[axis]), p.value(p.at.Size[axis])
		inside = p.and(inside, p.and(p.atMost(p.Real(reach-1), x), p.atMost(x, p.sub(size, p.Real(reach)))))
	}
	outside := p.without(p.active, inside)
	if warns.Op != ir.Const {
		outside = p.where(outside, warns, true)
	}
	p.If(target.Some(outside), func() { p.Store(1, inCall(abi.FlagsOffset+p.Site.Number), mach.Constant(1)) })
}
