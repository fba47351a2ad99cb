package strands

// A feed gives a worker the blocks of its task.
type feed struct {
	*tiling
	left int64 // how many blocks are still to come

	// The next block starts at column x. It is in the band whose first row is top, and has
	// layer blocks above it there.
	x, top, layer int64

	// The stencils are the leftmost blocks of the band whose first row is stencilTop, one for
	// each layer. The band's other blocks differ from them only by x, so they are quick to
	// make.
	stencils   *store
	stencilTop int64
}

func (f *feed) start(task int64) {
	block := f.first + task*f.perTask
	f.left = min(f.perTask, f.end-block)
	f.top, block = block/f.perBand()*f.depth*f.down, block%f.perBand()
	f.x, f.layer = block/f.depth*f.across, block%f.depth
}

// load adds blocks after the last one of a tile's store, until that is full or the task has no
// more. It returns how many strands it has added.
func (f *feed) load(s *store) (added int) {
	s.n = s.blocks() * s.lanes()
	for ; f.left > 0 && s.n < len(s.ids); f.left-- {
		if y := f.top + f.layer*f.down; y < f.height {
			corner, rows := f.origin+y*f.width+f.x, min(f.down, f.height-y)
			if f.inRows && f.x+f.across <= f.width && corner >= f.from && corner+(rows-1)*f.width+f.across <= f.to {
				f.copyStencil(s)
				added += int(f.across * rows)
			} else {
				added += f.fillBlock(s, s.n, f.x, y, f.from, f.to)
			}
			s.n += s.lanes()
		}
		f.layer++
		if f.layer == f.depth {
			f.layer, f.x = 0, f.x+f.across
			if f.x >= f.width {
				f.x, f.top = 0, f.top+f.depth*f.down
			}
		}
	}
	return added
}

// fillBlock makes the block that starts with strand i of s the one whose corner is at column x
// of row y. Lanes whose ids would be outside [from, to) are Dead. It returns the number of the
// others.
func (f *feed) fillBlock(s *store, i int, x, y, from, to int64) (n int) {
	clear(s.cells[s.first(i):][:cellsPerSlot])
	for row := range min(f.down, f.height-y) {
		left := f.origin + (y+row)*f.width + x
		if start, end := max(left, from), min(left+min(f.across, f.width-x), to); start < end {
			f.fill(s, i+int(row*f.across+start-left), start, int(end-start))
			n += int(end - start)
		}
	}
	return n
}

// copyStencil makes the next block of s from its stencil. The block must not hang over the end
// of its rows, nor over either end of the strands that run.
func (f *feed) copyStencil(s *store) {
	lanes := s.lanes()
	if f.stencilTop != f.top {
		f.stencilTop = f.top
		for layer := range f.depth {
			f.fillBlock(f.stencils, int(layer)*lanes, 0, f.top+layer*f.down, 0, f.total)
		}
	}
	from := int(f.layer) * lanes
	dst, src := s.block(s.n), f.stencils.block(from)
	dst[0].set(&src[0])
	last := len(s.Iterators) - 1
	for _, it := range s.Iterators[:last] {
		dst[it.Slot].set(&src[it.Slot])
	}
	f.shiftIterator(&dst[s.Iterators[last].Slot], &src[s.Iterators[last].Slot], f.x)
	shift(s.ids[s.n:][:lanes], f.stencils.ids[from:], f.x)
}

// shiftIterator sets the ints of one slot to those of another plus a number.
func (d *domain) shiftIterator(dst, src *vector, by int64) {
	if d.LongInt {
		shift(vectorOf[uint64](dst), vectorOf[uint64](src), uint64(by))
	} else {
		shift(dst[:], src[:], uint32(by))
	}
}

// shift sets dst, whose length is a multiple of 8, to src plus a number.
func shift[T uint32 | uint64 | int64](dst, src []T, by T) {
	for ; len(dst) >= 8; dst, src = dst[8:], src[8:] {
		d, s := (*[8]T)(dst), (*[8]T)(src)
		d[0], d[1], d[2], d[3] = s[0]+by, s[1]+by, s[2]+by, s[3]+by
		d[4], d[5], d[6], d[7] = s[4]+by, s[5]+by, s[6]+by, s[7]+by
	}
}
