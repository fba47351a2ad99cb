package strands

// A tiling cuts the first strands into blocks, and those into tasks. Where the
// strands form rows, a block is a patch of them, since neighbours tend to branch
// alike and read the same voxels. Blocks are numbered down and then across a band
// of rows, so that any run of them is compact.
type tiling struct {
	*domain
	origin        int64 // the first strand of the first row that has one to run
	width, height int64 // of those rows
	first, end    int64 // the blocks that have one
	across, down  int64 // of a block
	depth         int64 // of a band, in blocks
	perTask       int64 // blocks
	inRows        bool  // only the last iterator changes along a row
}

const (
	unpaged    = 0
	fewBlocks  = 16  // a task has at least this many, where there are enough strands
	patchWidth = 4   // of a block, where there are enough rows
	maxDepth   = 4   // which makes a tile square
	maxTask    = 256 // blocks, unless a band that must stay whole has more
	maxBand    = 4096
	minTasks   = 64 // where there are enough strands, so that many workers share them evenly
)

// tiling returns the tiling for blocks of this many lanes. If it is paged, the
// strands of each task follow each other, and fill at most maxPage blocks.
func (d *domain) tiling(lanes, maxPage int64) tiling {
	paged, widest, longest := maxPage != unpaged, min(maxPage, maxBand), int64(maxTask)
	if paged {
		longest = min(maxPage, maxTask)
	}
	t := tiling{domain: d, origin: d.from, width: d.count(), height: 1, across: lanes, down: 1, depth: 1}
	if d.Layout.Iterators != nil && d.count() > 0 {
		width := d.sizes[len(d.sizes)-1]
		top := d.from / width
		switch height := divideUp(d.to, width) - top; {
		case min(width, height) >= 4*patchWidth && (!paged || width <= widest*patchWidth && height >= minTasks*patchWidth):
			t = tiling{domain: d, origin: top * width, width: width, height: height, across: patchWidth, down: lanes / patchWidth, depth: maxDepth, inRows: true}
		case width >= 4*lanes || height == 1:
			t.origin, t.width, t.height, t.inRows = top*width, width, height, true
		}
	}
	for t.depth > 1 && (t.height < 4*t.depth*t.down || paged && (t.bands() < 4*minTasks || t.perBand() > widest)) {
		t.depth /= 2
	}
	t.end = t.bands() * t.perBand()
	if t.down == 1 && d.count() > 0 { // a row may be far longer than a part
		blockOf := func(id int64) int64 { return (id-t.origin)/t.width*t.perBand() + (id-t.origin)%t.width/t.across }
		t.first, t.end = blockOf(d.from), blockOf(d.to-1)+1
	}
	for t.perTask = 1; 2*t.perTask <= longest && (t.perTask < fewBlocks && t.perTask*minTasks < t.blocks() || t.perTask*16*minTasks < t.blocks()); {
		t.perTask *= 2
	}
	if paged && t.down > 1 {
		t.perTask = divideUp(t.perTask, t.perBand()) * t.perBand()
	}
	return t
}

func divideUp(n, unit int64) int64 { return (n + unit - 1) / unit }

func (t *tiling) bands() int64 { return divideUp(t.height, t.depth*t.down) }

func (t *tiling) perBand() int64 { return divideUp(t.width, t.across) * t.depth }

func (t *tiling) blocks() int64 { return t.end - t.first }

func (t *tiling) tasks() int64 { return divideUp(t.blocks(), t.perTask) }

// firstOf returns the first strand of a task of a paged tiling.
func (t *tiling) firstOf(task int64) int64 {
	block := t.first + task*t.perTask
	return min(t.to, max(t.from, t.origin+block/t.perBand()*t.depth*t.down*t.width+block%t.perBand()*t.across))
}

// A feed gives a worker the blocks of its task.
type feed struct {
	*tiling
	left, x, top, layer int64 // blocks to come, and the place of the next

	// The first blocks of the band at stencilTop. The others differ only in x.
	stencils   *store
	stencilTop int64
}

func (f *feed) start(task int64) {
	block := f.first + task*f.perTask
	f.left = min(f.perTask, f.end-block)
	f.top, block = block/f.perBand()*f.depth*f.down, block%f.perBand()
	f.x, f.layer = block/f.depth*f.across, block%f.depth
}

// load fills the rest of a tile, and returns how many strands it has added.
func (f *feed) load(s *store) (added int) {
	s.n = s.blocks() * s.lanes()
	for ; f.left > 0 && s.n < len(s.ids); f.left-- {
		if y := f.top + f.layer*f.down; y < f.height {
			corner, rows := f.origin+y*f.width+f.x, min(f.down, f.height-y)
			if f.inRows && f.x+f.across <= f.width && corner >= f.from && corner+(rows-1)*f.width+f.across <= f.to {
				f.stamp(s)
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

// fillBlock makes those of a block's strands whose numbers are from from up to to, and counts them.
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

// stamp makes the next block of s from its stencil.
func (f *feed) stamp(s *store) {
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
	if slot := s.Iterators[last].Slot; f.LongInt {
		shift(vectorOf[uint64](&dst[slot]), vectorOf[uint64](&src[slot]), uint64(f.x))
	} else {
		shift(dst[slot][:], src[slot][:], uint32(f.x))
	}
	shift(s.ids[s.n:][:lanes], f.stencils.ids[from:], f.x)
}

// shift sets dst, whose length is a multiple of 8, to src plus a number.
func shift[T uint32 | uint64 | int64](dst, src []T, by T) {
	for ; len(dst) >= 8; dst, src = dst[8:], src[8:] {
		d, s := (*[8]T)(dst), (*[8]T)(src)
		d[0], d[1], d[2], d[3] = s[0]+by, s[1]+by, s[2]+by, s[3]+by
		d[4], d[5], d[6], d[7] = s[4]+by, s[5]+by, s[6]+by, s[7]+by
	}
}
