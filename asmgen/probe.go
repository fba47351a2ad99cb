package asmgen

import (
	"math/bits"
	"slices"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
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

	// These are set for the sums.
	activeBits *mach.Var                       // one for each active lane
	rowsFrom   func(first mach.Mem) []mach.Mem // gives the rows of a plane

	located bool
	strides []*mach.Var // the bytes from a row, and from a plane, to the next
	regular bool        // most steps are likely to come here, so a pause and a prefetch pay

	// Scratch memory.
	memory    map[segment]mach.Mem // a vector for each group; linked probes share it
	addresses mach.Mem             // of each lane's first voxel
	indices   mach.Mem             // for each axis and tap, a vector
	patches   mach.Mem
	spare     arena // what follows those
}

// A chunk is some columns of a row. The last may reach past the row's end.
type chunk struct {
	start int
	target.Chunk
}

// A segment is one chunk of one of the rows that a probe gives.
type segment struct {
	chunk
	orders [2]int
}

func (r *routine) newProbe(v *ir.Value) *probe {
	p := &probe{routine: r, Probe: v.Aux.(*ir.Probe), rows: v, at: v.Location(), image: v.Location().Handle.Image(), columns: map[segment][]*mach.Var{}, memory: map[segment]mach.Mem{}}
	for start := 0; start < p.Columns(); start += r.Reals() {
		loaded := min(r.Reals(), 1<<bits.Len(uint(p.Columns()-start-1)))
		p.chunks = append(p.chunks, chunk{start, target.Chunk{Size: max(min(4, r.Reals()), loaded), Loaded: loaded}})
	}
	for _, result := range r.wanted[v] {
		if needed, _ := p.find(int(result.N)); !slices.Contains(p.needs, needed) {
			p.needs = append(p.needs, needed)
		}
	}
	return p
}

// canLocate reports whether it is time to locate p.
func (p *probe) canLocate() bool {
	return !p.located && !slices.ContainsFunc(p.at.Operands(), func(v *ir.Value) bool { return v.Block != nil && p.values[v] == nil })
}

// locate starts a probe, by finding its voxels. The weights are computed afterwards.
func (p *probe) locate() {
	own := p.own.fresh()
	p.located, p.addresses = true, own.take(8*p.Reals())
	p.patches = own.take(p.Reals()*p.rowsRead()*p.Columns()*p.RealBytes() + abi.SlotBytes)
	p.indices, p.spare = p.shared.fresh().take(p.Dim()*p.Taps()*abi.SlotBytes), *own

	p.Comment("find the voxels")
	p.storeAddresses()
	for _, stride := range []abi.ImageFact{abi.ImageRowBytes, abi.ImagePlaneBytes}[:p.Dim()-1] {
		p.strides = append(p.strides, p.Load(8, p.fact(p.image, stride)))
	}
	if strays := p.strays(); strays != nil {
		p.If(target.Some(strays), p.copyVoxels)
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
	return segment{p.chunks[column/p.Reals()], p.Sums[result/p.Columns()]}, column % p.Reals()
}

// strays returns the active lanes whose voxels cannot be read in place, or nil if there can be none.
func (p *probe) strays() (strays *mach.Var) {
	if !p.at.Fits.IsBool(true) {
		strays = p.where(p.active, p.at.Fits, false)
	}
	last := p.chunks[len(p.chunks)-1]
	if last.start+last.Loaded == p.Columns() {
		return strays
	}
	// The last chunk loads more samples than the row has. That is harmless where another row
	// follows in memory, but at the far end of the image it would read past the data.
	width := p.Image.Width()
	nearEnd := func(axis, voxels int) *mach.Var {
		return p.atMost(p.sub(p.value(p.at.Size[axis]), p.Real(float64(voxels-1))), p.value(p.at.First[axis]))
	}
	atEnd := p.and(p.active, nearEnd(0, (last.start+last.Loaded+width-1)/width))
	if p.Dim() > 1 {
		atEnd = p.and(atEnd, nearEnd(p.Dim()-1, p.Taps()+1))
	}
	return p.orMaybe(strays, atEnd)
}

func (p *probe) factScalar(which abi.ImageFact) *mach.Var { return scalarAt(p.fact(p.image, which)) }

func (p *probe) factVector(which abi.ImageFact) *mach.Var {
	return mach.InMemory(mach.Vector, p.fact(p.image, which))
}

// storeAddresses computes in 64 bits, since an image may be larger than 4 GiB. Lanes
// that are not active read the first voxels.
func (p *probe) storeAddresses() {
	var terms []*mach.Var
	for _, first := range p.at.First {
		terms = append(terms, p.ToIndex(p.value(first)))
	}
	if p.Dim() == 3 {
		terms = []*mach.Var{terms[0], p.addWords(terms[1], p.mulWords(terms[2], p.factVector(abi.ImageRowsPerPlane)))}
	}
	for i, index := range terms {
		terms[i] = p.Only(p.active, index)
	}
	strides := []*mach.Var{p.factVector(abi.ImageVoxelBytes), p.factVector(abi.ImageRowBytes)}
	for n, addresses := range p.Addresses(p.factVector(abi.ImageAddress), terms, strides) {
		p.StoreVector(p.addresses.Offset(n*p.VectorBytes), addresses)
	}
}

// column returns a Result of the probe. All must be read before the next probe.
func (p *probe) column(result int) *mach.Var {
	in, column := p.find(result)
	if p.columns[in] == nil {
		p.columns[in] = p.LoadColumns(in.Size, p.memory[in])
	}
	return p.columns[in][column]
}
