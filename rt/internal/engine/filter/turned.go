package filter

import "github.com/godiderot/diderot/rt/abi"

// turnedRows is how many rows of a turned tile are transposed at a time. So many stay in the
// first cache until their cache lines have been used in full.
const turnedRows = 64

// applyTurned filters n whole lines in place. Once they are transposed, a recursion can use
// vectors, a stencil loads none across two cache lines, and the border is whole rows.
// The pass has poles or a single stencil.
func (p *pass[R]) applyTurned(isa abi.ISA, image rows[R], n int, held, spare rows[R]) {
	length, step := p.size*p.inner, p.inner*held.pitch
	middle := held.skip(p.reach * step)
	for x := 0; x < length; x += turnedRows {
		transpose(isa, middle.skip(x*held.pitch), image.skip(x), extent{n, min(turnedRows, length-x)})
	}
	voxels := rows[R]{held.data, step}
	for distance := 1; distance <= p.reach; distance++ {
		for _, i := range [2]int{-distance, p.size - 1 + distance} {
			voxel := voxels.row(p.reach+i, step)
			if p.outside == nil {
				copy(voxel, voxels.row(p.reach+p.inside(i, p.size), step))
				continue
			}
			for j := range p.inner {
				component := j % len(p.outside)
				fill(rows[R]{data: voxel[j*held.pitch:]}, extent{1, n}, p.outside[component:component+1], 0)
			}
		}
	}
	for _, z := range p.poles {
		recur(isa, voxels, R(z))
	}
	for x := 0; x < length; x += turnedRows {
		count, results := min(turnedRows, length-x), middle.skip(x*held.pitch)
		if p.poles == nil {
			results = spare
			weigh(isa, results, held.skip(x*held.pitch), extent{1, count * held.pitch}, p.stencils[0].weights, step, lookahead{})
		}
		transpose(isa, image.skip(x), results, extent{count, n})
	}
}
