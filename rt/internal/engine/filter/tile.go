package filter

// A tile is a box in the array that an axis describes. A strip has one outer index, and
// lines have all inner ones.
type tile struct{ first, shape axis }

// These sizes are in bytes, and suit caches of 32 KiB and 512 KiB.
const (
	linesBytes  = 12 << 10  // of a tile of lines, which may need as much again
	windowBytes = 20 << 10  // of the rows of a strip that one result is summed from
	stripBytes  = 384 << 10 // of a whole strip
	turnedBytes = 1 << 20   // of turned lines
	narrowest   = 512       // of a strip's row, which is then eight vectors
	broadest    = 2048
)

// cut chooses the shape of the tiles, each to cost at most the budget if that is possible.
// In place, a tile must span the axis, since another would overwrite what it reaches.
func (p *pass[R]) cut(inPlace bool, budget int) {
	size, affordable := sizeOf[R](), budget/p.cost
	p.shape = axis{1, p.size, p.inner}
	if p.form == turned {
		width := min(narrowest, turnedBytes/((p.size+2*p.reach)*p.inner), affordable/(p.size*p.inner)*size)
		p.shape.outer = min(p.outer, max(1, width/vectorBytes)*vectorBytes/size)
		return
	}
	if p.form == lines {
		if !inPlace {
			wanted := min(max(linesBytes/size/p.inner, 8*p.reach), affordable/p.inner)
			p.shape.size = min(p.size, max(wanted, ceilDiv(narrowest/size, p.inner)))
		}
		fitting := min(linesBytes/size/p.layout(p.shape).total, affordable/(p.shape.size*p.inner))
		p.shape.outer = max(1, min(fitting, p.outer))
		return
	}
	if !inPlace {
		wanted := min(max(64, 8*p.reach), max(16, affordable/(narrowest/size)))
		p.shape.size = min(p.size, wholeVectors[R](ceilDiv(p.size, ceilDiv(p.size, wanted)))) // these rows may be turned next
	}
	width := min(broadest, stripBytes/(p.shape.size+2*p.reach), affordable/p.shape.size*size)
	if !p.recurs() {
		width = min(width, windowBytes/(2*p.reach+1))
	}
	if width = max(1, width/narrowest) * narrowest / size; p.inner >= width+width/2 { // or else a sliver would be left
		p.shape.inner = width
	}
}

// counts returns how many tiles there are in each direction.
func (p *pass[R]) counts() axis {
	return axis{ceilDiv(p.outer, p.shape.outer), ceilDiv(p.size, p.shape.size), ceilDiv(p.inner, p.shape.inner)}
}

// tile returns the tile with this number. They are numbered in the order of memory.
func (p *pass[R]) tile(i int) tile {
	n, s := p.counts(), p.shape
	first := axis{i / n.inner / n.size * s.outer, i / n.inner % n.size * s.size, i % n.inner * s.inner}
	return tile{first, axis{min(s.outer, p.outer-first.outer), min(s.size, p.size-first.size), min(s.inner, p.inner-first.inner)}}
}

func (a axis) volume() int { return a.outer * a.size * a.inner }
