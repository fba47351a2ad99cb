package filter

import "github.com/godiderot/diderot/rt/abi"

// gather copies a tile to scratch memory with all that it reaches, so that the arithmetic need
// know nothing of borders or of types of samples.
func (p *pass[R]) gather(isa abi.ISA, held rows[R], step int, from samples, t tile) {
	start, end := t.first.size-p.reach, t.first.size+t.shape.size+p.reach
	lo, hi := max(start, 0), min(end, p.size)
	at := func(i int) rows[R] { return held.skip((i - start) * step) }
	convert(isa, at(lo), from.skip(p.offset(t, lo)), p.pitch(), p.extent(t, hi-lo))

	one := p.extent(t, 1)
	for _, beyond := range [2][2]int{{start, lo}, {hi, end}} {
		for i := beyond[0]; i < beyond[1]; i++ {
			switch j := p.inside(i, p.size); {
			case p.outside != nil:
				fill(at(i), one, p.outside, t.first.inner)
			case lo <= j && j < hi:
				repeat(at(i), at(j).data, one)
			default:
				convert(isa, at(i), from.skip(p.offset(t, j)), p.pitch(), one)
			}
		}
	}
}
