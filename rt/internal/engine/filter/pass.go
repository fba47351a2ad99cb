package filter

import "github.com/godiderot/diderot/rt/internal/engine/word"

// A stencil is a weighted sum of an odd number of voxels that lie gap apart.
type stencil[R word.Real] struct {
	weights []R
	gap     int
}

func (s stencil[R]) reach() int { return len(s.weights) / 2 * s.gap }

// A form is the way that a tile lies in scratch memory.
type form uint8

const (
	strips form = iota // a row for each place along the axis, as in the image
	lines              // each row runs along the axis, as in the image
	turned             // lines of the image, transposed to make a strip
)

// A pass filters along one axis.
type pass[R word.Real] struct {
	axis
	edge
	stencils []stencil[R] // applied one after the other
	poles    []float64    // if not nil, recursions that do the same faster, but cannot run along rows

	form  form
	reach int  // how many voxels to each side a result depends on
	cost  int  // of one sample, in multiplications
	shape axis // of its tiles; those at the ends may be smaller
}

func newPass[R word.Real](a axis, e edge, stencils []stencil[R], poles []float64) *pass[R] {
	p := &pass[R]{axis: a, edge: e, stencils: stencils, poles: poles}
	if a.inner >= 32 {
		p.setForm(strips)
	} else { // a strip's rows would not fill vectors
		p.setForm(lines)
	}
	return p
}

func (p *pass[R]) setForm(f form) {
	const copyCost, poleCost = 16, 8
	p.form, p.reach, p.cost = f, 0, copyCost
	if p.recurs() {
		p.reach, p.cost = horizon[R](p.poles), copyCost+poleCost*len(p.poles)
		return
	}
	for _, s := range p.stencils {
		p.reach += s.reach()
		p.cost += len(s.weights)
	}
}

func (p *pass[R]) recurs() bool { return p.poles != nil && p.form != lines }

// A layout says where a tile lies in scratch memory, with its reach to both sides.
type layout struct {
	pitch int // from one row to the next
	step  int // from one voxel to its neighbour along the axis
	total int
}

func (p *pass[R]) layout(shape axis) layout {
	length := shape.size + 2*p.reach
	if p.form == lines {
		pitch := wholeVectors[R](length * p.inner)
		return layout{pitch, p.inner, shape.outer * pitch}
	}
	if p.form == turned {
		pitch := wholeVectors[R](shape.outer)
		return layout{pitch, p.inner * pitch, length * p.inner * pitch}
	}
	pitch := wholeVectors[R](shape.inner)
	return layout{pitch, pitch, length * pitch}
}

// scratch returns how many reals apply needs.
func (p *pass[R]) scratch() int {
	switch l := p.layout(p.shape); {
	case p.form == turned:
		return l.total + turnedRows*l.pitch
	case p.form == lines && len(p.stencils) > 1:
		return 2 * l.total
	default:
		return l.total
	}
}

// extent returns the rows in the image of a tile that has this length along the axis.
func (p *pass[R]) extent(t tile, length int) extent {
	if p.form == strips {
		return extent{length, t.shape.inner}
	}
	return extent{t.shape.outer, length * p.inner}
}

// pitch returns the distance in the image between the rows of a tile.
func (p *pass[R]) pitch() int {
	if p.form == strips {
		return p.inner
	}
	return p.size * p.inner
}

// offset returns where in the image a tile's first row has the voxel i of the axis.
func (p *pass[R]) offset(t tile, i int) int { return (t.first.outer*p.size+i)*p.inner + t.first.inner }

// apply filters one tile of an image into the target, which may be that image.
func (p *pass[R]) apply(w worker[R], target []R, from samples, t tile, ahead lookahead) {
	l := p.layout(t.shape)
	held, spare := rows[R]{w.scratch[:l.total], l.pitch}, rows[R]{w.scratch[l.total:], l.pitch}
	to := rows[R]{target[p.offset(t, t.first.size):], p.pitch()}
	if p.form == turned {
		p.applyTurned(w.isa, to, t.shape.outer, held, spare)
		return
	}
	p.gather(w.isa, held, l.step, from, t)
	if p.recurs() {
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
		weigh(w.isa, spare, held, p.extent(t, length), s.weights, s.gap*l.step, ahead)
		held, spare, ahead = spare, held, lookahead{}
	}
}
