package asmgen

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/lower/ir"
)

// A probe uses no gathers. Each lane's voxels along x lie together, so they are
// loaded as a chunk. A vector holds the chunks of a group of lanes: with chunks of
// n samples there are n groups, and group g has the lanes g, g+n, and so on. Each
// group sums its chunks along y and z, and only the sums are transposed back to one
// strand in each lane.
//
// If any lane's voxels are not all inside the image, each lane's are first copied
// to scratch memory, and summed from there.
type probe struct {
	*kernel
	*ir.Probe
	args  []*ir.Value
	chunk int           // samples
	needs map[int][]int // for each chunk of a row, the sums that are used

	// Scratch memory.
	addresses  operand.Mem // of each lane's first voxel
	planeBytes operand.Mem
	indices    operand.Mem // for each axis and tap, a vector
	sums       operand.Mem // for each sum, chunk and group, a vector
	patches    operand.Mem
}

// These registers keep their meaning within a probe.
var (
	rowBytesReg = reg.RBX
	pendingReg  = reg.R14 // a bit for each lane to copy, and then for each group to sum
)

func (k *kernel) probe(v *ir.Value) *rowReader {
	p := &probe{kernel: k, Probe: v.Aux.(*ir.Probe), args: v.Args, needs: map[int][]int{}}
	p.chunk = p.bestChunk()
	for _, result := range k.wanted[v] {
		if sum, chunk, _ := p.locate(int(result.N)); !slices.Contains(p.needs[chunk], sum) {
			p.needs[chunk] = append(p.needs[chunk], sum)
		}
	}
	end := k.probeArea
	take := func(bytes int) operand.Mem {
		end += roundUp(bytes, slotBytes)
		return inFrame(end - roundUp(bytes, slotBytes))
	}
	p.addresses, p.planeBytes, p.indices = take(8*k.reals()), take(8), take(p.Dim()*p.Taps()*slotBytes)
	p.sums = take(len(p.Sums) * p.chunks() * p.chunk * slotBytes)
	p.patches = take(k.reals()*p.lines()*p.Columns()*k.realBytes + slotBytes)
	k.used = max(k.used, end)

	k.Comment(fmt.Sprintf("probe in chunks of %d", p.chunk))
	p.findVoxels()
	k.Reserve(p.registersNeeded())
	for number, t := range sampleTypes[:by(k.target, 4, 5)] {
		k.scalar("CMPL", k.fact(p.Image, factType), imm(number))
		k.Unless("JNE", func() {
			k.Comment(t.name + " samples")
			k.scalar("TESTQ", pendingReg, pendingReg)
			k.Unless("JEQ", func() { p.copyVoxels(t) })
			p.sumGroups(t)
		})
	}
	return &rowReader{probe: p, columns: map[[2]int][]*mach.Var{}}
}

// lines returns the number of rows of voxels that a lane reads.
func (p *probe) lines() int { return []int{1: 1, 2: p.Taps(), 3: p.Taps() * p.Taps()}[p.Dim()] }

func (p *probe) chunks() int { return (p.Columns() + p.chunk - 1) / p.chunk }

// chunkStart returns the first column of a chunk. The last overlaps the one before
// it, so as to read nothing past the row.
func (p *probe) chunkStart(n int) int { return max(0, min(n*p.chunk, p.Columns()-p.chunk)) }

// loaded returns how many samples are read for a chunk.
func (p *probe) loaded() int { return min(p.chunk, 1<<bits.Len(uint(p.Columns()-1))) }

// locate returns where a Result of the probe is.
func (p *probe) locate(result int) (sum, chunk, column int) {
	sum, column = result/p.Columns(), result%p.Columns()
	return sum, column / p.chunk, column - p.chunkStart(column/p.chunk)
}

// bestChunk weighs the fewer loads of long chunks against their waste and their
// longer transposition.
func (p *probe) bestChunk() (best int) {
	least := 0
	for p.chunk = 4; p.chunk <= p.reals() && (best == 0 || p.chunk < 2*p.Columns()); p.chunk *= 2 {
		vectors := p.chunks() * p.chunk
		cost := p.lines()*(p.chunks()*p.reals()+vectors*p.Orders) +
			len(p.Sums)*vectors*(2+bits.Len(uint(p.chunk))) + p.chunk*(p.Dim()-1)*p.Orders*p.Taps()
		if best == 0 || cost < least {
			best, least = p.chunk, cost
		}
	}
	return best
}

func (p *probe) registersNeeded() int {
	const working = 4
	if p.Dim() == 1 {
		return working
	}
	return working + p.Orders*(p.Taps()+2) + len(p.Sums)
}

func (p *probe) position(axis int) *mach.Var { return p.value(p.args[axis]) }

func (p *probe) size(axis int) *mach.Var { return p.value(p.args[p.Dim()+axis]) }

// findVoxels stores each lane's address, and the strides. If some voxels are outside
// the image it stores all their indices too, and sets pendingReg to the active lanes.
func (p *probe) findVoxels() {
	first := make([]*mach.Var, p.Dim())
	var strays *mach.Var
	for axis := range first {
		x, span := p.round(roundDown, p.position(axis)), p.Taps()
		if p.Kernel.Reach() > 1 {
			x = p.sub(x, p.real(float64(p.Kernel.Reach()-1)))
		}
		if p.Border == ir.Wrap {
			x = p.modulo(x, p.size(axis))
		}
		if width := p.Image.Type.Width(); axis == 0 { // a chunk may be longer than the row
			span = max(span, (p.loaded()+width-1)/width)
		}
		first[axis] = p.choose(p.active, x, p.real(0))
		outside := p.or(p.compare(notAtLeast, first[axis], p.real(0)), p.compare(notLessEq, first[axis], p.sub(p.size(axis), p.real(float64(span)))))
		if axis > 0 {
			outside = p.or(strays, outside)
		}
		strays = outside
	}
	p.storeAddresses(first)
	p.scalar("MOVQ", p.fact(p.Image, factRowBytes), rowBytesReg)
	if p.Dim() == 3 {
		p.scalar("MOVQ", p.fact(p.Image, factPlaneBytes), reg.RAX)
		p.scalar("MOVQ", reg.RAX, p.planeBytes)
	}
	p.scalar("XORQ", pendingReg, pendingReg)
	p.ifAny(strays, func() { p.storeIndices(first) })
}

func (p *probe) factVector(which int) *mach.Var {
	return mach.InMemory(mach.Vector, p.fact(p.Image, which))
}

// storeAddresses computes in 64 bits, since an image may be larger than 4 GiB.
func (p *probe) storeAddresses(first []*mach.Var) {
	terms := []*mach.Var{p.toIndex(first[0])}
	if p.Dim() > 1 {
		terms = append(terms, p.toIndex(first[1]))
	}
	if p.Dim() > 2 {
		terms[1] = p.commutative("VPADDD", terms[1], p.commutative("VPMULLD", p.toIndex(first[2]), p.factVector(factRowsPerPlane)))
	}
	for half := range 8 / p.realBytes {
		address := p.factVector(factAddress)
		for i, index := range terms {
			if half == 1 {
				upper := mach.NewVar(mach.Vector)
				p.Emit(either(p.target, "VEXTRACTI128", "VEXTRACTI64X4"), mach.Imm(1), mach.In(index), mach.Out(upper).Low(p.bytes/2))
				index = upper
			}
			if !p.Double {
				index = p.vector("VPMOVZXDQ", mach.In(index).Low(p.bytes/2))
			}
			address = p.commutative("VPADDQ", p.commutative("VPMULUDQ", index, p.factVector(factVoxelBytes+i)), address)
		}
		p.store(p.addresses.Offset(half*p.bytes), address)
	}
}
