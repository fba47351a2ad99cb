package asmgen

import (
	"math/bits"
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// A probe uses no gathers. Each lane's voxels along x lie together, so they are
// loaded in chunks. A vector holds a chunk for each of a group of lanes: with chunks
// of n samples there are n groups. Each group sums its chunks along y and z, and
// only the sums are transposed back to one strand in each lane. docs/architecture.md
// has a picture.
//
// If any lane's voxels are not all inside the image, each lane's are first copied
// to scratch memory, and summed from there.
type probe struct {
	*routine
	*ir.Probe
	rows    *ir.Value
	at      ir.Location
	image   *ir.Image
	chunks  []chunk
	needs   []segment
	columns map[segment][]*mach.Var // once they are transposed
	in, out *link

	located bool
	regular bool // most steps are likely to come here, so a pause and a prefetch pay

	// Scratch memory.
	memory    map[segment]operand.Mem // a vector for each group; linked probes share it
	addresses operand.Mem             // of each lane's first voxel
	indices   operand.Mem             // for each axis and tap, a vector
	patches   operand.Mem
}

// A chunk is some columns of a row. The last may reach past the row's end.
type chunk struct {
	start, size int
	loaded      int // samples, which may be fewer than size
}

// A segment is one chunk of one of the rows that a probe gives.
type segment struct {
	chunk
	orders [2]int
}

func (r *routine) newProbe(v *ir.Value) *probe {
	p := &probe{routine: r, Probe: v.Aux.(*ir.Probe), rows: v, at: v.Location(), image: v.Location().Handle.Image(), columns: map[segment][]*mach.Var{}, memory: map[segment]operand.Mem{}}
	for start := 0; start < p.Columns(); start += r.reals() {
		loaded := min(r.reals(), 1<<bits.Len(uint(p.Columns()-start-1)))
		p.chunks = append(p.chunks, chunk{start, max(4, loaded), loaded})
	}
	for _, result := range r.wanted[v] {
		if needed, _ := p.find(int(result.N)); !slices.Contains(p.needs, needed) {
			p.needs = append(p.needs, needed)
		}
	}
	return p
}

// These registers keep their meaning within a probe.
var (
	rowBytesReg = reg.RBX
	pendingReg  = reg.R14 // a bit for each lane to copy, or for each group to sum
)

// canLocate reports whether it is time to locate p.
func (p *probe) canLocate() bool {
	return !p.located && !slices.ContainsFunc(p.at.Operands(), func(v *ir.Value) bool { return v.Block != nil && p.values[v] == nil })
}

// locate starts a probe, by finding its voxels. The weights are computed afterwards.
func (p *probe) locate() {
	own := p.own.fresh()
	p.located, p.addresses = true, own.take(8*p.reals())
	p.patches = own.take(p.reals()*p.rowsRead()*p.Columns()*p.realBytes + abi.SlotBytes)
	p.indices = p.shared.fresh().take(p.Dim() * p.Taps() * abi.SlotBytes)

	p.Comment("find the voxels")
	p.storeAddresses()
	for axis, stride := range []int{coroutineRowBytes, coroutinePlaneBytes}[:p.Dim()-1] {
		p.scalar("MOVQ", p.fact(p.image, []abi.ImageFact{abi.ImageRowBytes, abi.ImagePlaneBytes}[axis]), reg.RAX)
		p.scalar("MOVQ", reg.RAX, inCoroutine(stride))
	}
	if strays := p.strays(); strays != nil {
		p.ifAny(strays, p.copyVoxels)
	}
	p.regular = p.Dim() > 1 && !p.diverged
	if p.regular && p.openLinks == 0 {
		p.pause()
	}
}

// rowsRead returns the number of rows of voxels that a lane reads.
func (p *probe) rowsRead() int { return []int{1: 1, 2: p.Taps(), 3: p.Taps() * p.Taps()}[p.Dim()] }

// find returns where a Result of the probe is.
func (p *probe) find(result int) (in segment, column int) {
	column = result % p.Columns()
	return segment{p.chunks[column/p.reals()], p.Sums[result/p.Columns()]}, column % p.reals()
}

// strays returns the active lanes whose voxels cannot be read in place, or nil if there can be none.
func (p *probe) strays() (strays *mach.Var) {
	if !p.at.Fits.IsBool(true) {
		strays = p.where(p.active, p.at.Fits, false)
	}
	last := p.chunks[len(p.chunks)-1]
	if last.start+last.loaded == p.Columns() {
		return strays
	}
	// The last chunk loads more samples than the row has. That is harmless where another row
	// follows in memory, but at the far end of the image it would read past the data.
	width := p.Image.Width()
	nearEnd := func(axis, voxels int) *mach.Var {
		return p.compare(lessEq, p.sub(p.value(p.at.Size[axis]), p.real(float64(voxels-1))), p.value(p.at.First[axis]))
	}
	atEnd := p.and(p.active, nearEnd(0, (last.start+last.loaded+width-1)/width))
	if p.Dim() > 1 {
		atEnd = p.and(atEnd, nearEnd(p.Dim()-1, p.Taps()+1))
	}
	if strays == nil {
		return atEnd
	}
	return p.or(strays, atEnd)
}

func (p *probe) factVector(which abi.ImageFact) *mach.Var {
	return mach.InMemory(mach.Vector, p.fact(p.image, which))
}

// storeAddresses computes in 64 bits, since an image may be larger than 4 GiB. Lanes
// that are not active read the first voxels.
func (p *probe) storeAddresses() {
	var terms []*mach.Var
	for _, first := range p.at.First {
		terms = append(terms, p.toIndex(p.value(first)))
	}
	if p.Dim() == 3 {
		terms = []*mach.Var{terms[0], p.commutative("VPADDD", terms[1], p.commutative("VPMULLD", terms[2], p.factVector(abi.ImageRowsPerPlane)))}
	}
	for i, index := range terms {
		terms[i] = p.only(p.active, index)
	}
	for half := range 8 / p.realBytes {
		address := p.factVector(abi.ImageAddress)
		for i, index := range terms {
			if half == 1 {
				upper := mach.NewVar(mach.Vector)
				p.Emit(byISA(p.target, "VEXTRACTI128", "VEXTRACTI64X4"), mach.Imm(1), mach.In(index), mach.Out(upper).Low(p.bytes/2))
				index = upper
			}
			if !p.Double {
				index = p.vector("VPMOVZXDQ", mach.In(index).Low(p.bytes/2))
			}
			address = p.commutative("VPADDQ", p.commutative("VPMULUDQ", index, p.factVector([]abi.ImageFact{abi.ImageVoxelBytes, abi.ImageRowBytes}[i])), address)
		}
		p.store(p.addresses.Offset(half*p.bytes), address)
	}
}
