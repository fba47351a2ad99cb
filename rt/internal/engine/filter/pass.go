package filter

import "github.com/godiderot/diderot/rt/internal/engine/word"

// A stencil is a weighted sum of an odd number of voxels that lie gap apart.
type stencil[R word.Real] struct {
	weights []R
	gap     int
}

func (s stencil[R]) reach() int { return len(s.weights) / 2 * s.gap }

// A pass filters along one axis, with either stencils or poles.
type pass[R word.Real] struct {
	axis
	edge
	stencils []stencil[R] // applied one after the other
	poles    []float64    // each is a recursion forward and one back; only for strips
	reach    int          // how many voxels to each side a result depends on
	cost     int          // of one sample, in multiplications
	shape    axis         // of its tiles; those at the ends may be smaller
}

// copyCost is what it costs to bring a sample from memory and back, in multiplications.
const copyCost = 16

func newSumPass[R word.Real](a axis, e edge, stencils []stencil[R]) *pass[R] {
	p := &pass[R]{axis: a, edge: e, stencils: stencils, cost: copyCost}
	for _, s := range stencils {
		p.reach += s.reach()
		p.cost += len(s.weights)
	}
	return p
}

func newRecursivePass[R word.Real](a axis, e edge, poles []float64, reach int) *pass[R] {
	return &pass[R]{axis: a, edge: e, poles: poles, reach: reach, cost: copyCost + 8*len(poles)}
}

// hasStrips reports whether neighbours along the axis lie so far apart that a tile is a strip,
// with one row for each of them. Otherwise each row of a tile is a line along the axis.
func (a axis) hasStrips() bool { return a.inner >= 32 }

// A layout says where a tile lies in scratch memory, with its reach to both sides.
type layout struct {
	pitch int // from one row to the next
	step  int // from one voxel to its neighbour along the axis
	total int
}

func (p *pass[R]) layout(shape axis) layout {
	length := shape.size + 2*p.reach
	if p.hasStrips() {
		pitch := wholeVectors[R](shape.inner)
		return layout{pitch, pitch, length * pitch}
	}
	pitch := wholeVectors[R](length * p.inner)
	return layout{pitch, p.inner, shape.outer * pitch}
}

// scratch returns how many reals apply needs.
func (p *pass[R]) scratch() int {
	if len(p.stencils) > 1 {
		return 2 * p.layout(p.shape).total
	}
	return p.layout(p.shape).total
}

// extent returns the rows of a tile that has this length along the axis.
func (p *pass[R]) extent(t tile, length int) extent {
	if p.hasStrips() {
		return extent{length, t.shape.inner}
	}
	return extent{t.shape.outer, length * p.inner}
}

// pitch returns the distance in the image between the rows of a tile.
func (p *pass[R]) pitch() int {
	if p.hasStrips() {
		return p.inner
	}
	return p.size * p.inner
}

// offset returns where in the image a tile's first row has the voxel i of the axis.
func (p *pass[R]) offset(t tile, i int) int { return (t.first.outer*p.size+i)*p.inner + t.first.inner }

// apply filters one tile of an image into the target, which may be that image.
func (p *pass[R]) apply(w worker[R], target []R, from samples, t tile) {
	l := p.layout(t.shape)
	held, spare := rows[R]{w.scratch[:l.total], l.pitch}, rows[R]{w.scratch[l.total:], l.pitch}
	p.gather(w, held, l.step, from, t)

	to := rows[R]{target[p.offset(t, t.first.size):], p.pitch()}
	if p.poles != nil {
		for _, z := range p.poles {
			recur(w.isa, held, R(z))
		}
		convert(w.isa, to, samplesOf(held.data[p.reach*l.step:]), l.pitch, p.extent(t, t.shape.size))
		return
	}
	length := t.shape.size + 2*p.reach
	for i, s := range p.stencils {
		if i == len(p.stencils)-1 {
			spare = to
		}
		length -= 2 * s.reach()
		weigh(w.isa, spare, held, p.extent(t, length), s.weights, s.gap*l.step)
		held, spare = spare, held
	}
}
