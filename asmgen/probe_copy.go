package asmgen

import (
	"math/bits"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
	"github.com/godiderot/diderot/rt/abi"
)

// copyVoxels copies the voxels of the active lanes, and points all lanes' addresses
// and the strides at the copies.
func (p *probe) copyVoxels() {
	p.Comment("near an edge, copy them to scratch memory")
	for axis := range p.Dim() {
		for tap, index := range p.tapIndices(axis) {
			p.StoreVector(p.indices.Offset(p.indexOffset(axis, tap)), index)
		}
	}
	p.warnIfOutside()
	next := p.AddressOf(p.patches)
	p.Store(8, p.addresses, next)
	anyPatch := p.Broadcast(8, p.addresses)
	for half := range 8 / p.RealBytes() {
		p.StoreVector(p.addresses.Offset(half*p.VectorBytes), anyPatch)
	}
	lanes := p.BitsOf(p.active)
	for sampleBytes := 1; sampleBytes <= p.RealBytes(); sampleBytes *= 2 {
		c := copier{p, p.Image.Width() * sampleBytes, next}
		p.If(target.Is(p.factScalar(abi.ImageVoxelBytes), target.Equal, mach.Constant(c.voxelBytes)), func() { c.copyLanes(lanes) })
	}
	for axis, stride := range p.strides {
		voxels := []int{p.Taps(), p.Taps() * p.Taps()}[axis]
		p.Compute(stride, target.Mul, p.factScalar(abi.ImageVoxelBytes), mach.Constant(voxels))
	}
}

// indexOffset returns where, among the indices, the vector of a tap is.
func (p *probe) indexOffset(axis, tap int) int { return (axis*p.Taps() + tap) * abi.SlotBytes }

// A copier copies voxels of one size.
type copier struct {
	*probe
	voxelBytes int
	next       *mach.Var // where the next row goes
}

func (c copier) copyLanes(lanes *mach.Var) {
	c.Repeat(func() target.Test {
		lane := c.LowestBit(lanes)
		c.ClearLowestBit(lanes)
		c.Store(8, c.addresses.Indexed(lane, 8), c.next)
		own := mach.Mem{Base: c.AddressOf(c.indices.Indexed(lane, c.RealBytes()))}
		if c.Dim() < 3 || c.Taps() <= 2 || c.voxelBytes >= 8 {
			c.copyRows(own, c.Taps())
			return target.Some(lanes)
		}
		// Most lanes are near no end of their rows, which are then in one piece.
		span := c.Scalar(c.Load(4, own.Offset(c.indexOffset(0, c.Taps()-1))), target.Sub, c.Load(4, own))
		isWhole := target.Is(span, target.Equal, mach.Constant(c.Taps()-1))
		c.If(isWhole, func() { c.copyRows(own, 1) })
		c.If(isWhole.Not(), func() { c.copyRows(own, c.Taps()) })
		return target.Some(lanes)
	})
}

// copyRows copies a lane's rows, each in some pieces. Own is that lane's place in the indices.
func (c copier) copyRows(own mach.Mem, pieces int) {
	end := c.Scalar(own.Base, target.Add, mach.Constant(c.Taps()*abi.SlotBytes))
	var along func(axis int, start *mach.Var)
	along = func(axis int, start *mach.Var) {
		if axis == 0 {
			c.copyRow(own, start, pieces)
			return
		}
		tap := mach.Mem{Base: c.CopyOf(own.Base)}
		c.Repeat(func() target.Test {
			offset := c.Scalar(c.Load(4, tap.Offset(c.indexOffset(axis, 0))), target.Mul, c.factScalar(abi.ImageRowBytes))
			along(axis-1, c.Scalar(offset, target.Add, start))
			c.Update(tap.Base, target.Add, mach.Constant(abi.SlotBytes))
			return target.Is(tap.Base, target.Less, end)
		})
	}
	along(c.Dim()-1, c.factScalar(abi.ImageAddress))
}

func (c copier) copyRow(own mach.Mem, row *mach.Var, pieces int) {
	for tap := range pieces {
		bytes, x := c.Taps()/pieces*c.voxelBytes, c.Load(4, own.Offset(c.indexOffset(0, tap)))
		from := mach.Mem{Base: row}.Indexed(x, c.voxelBytes)
		if c.voxelBytes > 8 || bits.OnesCount(uint(c.voxelBytes)) > 1 { // an address cannot scale by that
			from = mach.Mem{Base: c.Scalar(c.Scalar(x, target.Mul, mach.Constant(c.voxelBytes)), target.Add, row)}
		}
		c.copyBytes(mach.Mem{Base: c.next, Disp: tap * c.voxelBytes}, from, bytes)
	}
	c.Update(c.next, target.Add, mach.Constant(c.Taps()*c.voxelBytes))
}

func (r *routine) copyBytes(to, from mach.Mem, n int) {
	for _, bytes := range []int{r.VectorBytes, 8, 4, 2, 1} {
		for ; n >= bytes; n, to, from = n-bytes, to.Offset(bytes), from.Offset(bytes) {
			if bytes > 8 {
				r.StoreVector(to, r.LoadVector(from))
			} else {
				r.Store(bytes, to, r.Load(bytes, from))
			}
		}
	}
}
