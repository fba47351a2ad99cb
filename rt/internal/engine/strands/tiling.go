package strands

// A tiling cuts the first strands into blocks, and the blocks into tasks.
//
// It sees the strands as rows, along which the last iterator changes. If there are enough rows,
// a block is a patch of several rows, since neighbours tend to branch alike and read the same
// voxels. Otherwise it is a strip of one row. A band is depth rows of blocks. Blocks are
// numbered down and then across a band, so that consecutive blocks lie close together:
//
//	0 2 4 6
//	1 3 5 7   a band of depth 2
type tiling struct {
	*domain
	origin        int64 // the id at the start of the first row that has a strand to run
	width, height int64 // the length of a row, and the number of rows with strands to run
	first, end    int64 // the range of blocks that the tasks cover
	across, down  int64 // the size of a block, in strands
	depth         int64 // the height of a band, in blocks
	perTask       int64 // the blocks in a task
	inRows        bool  // false if all strands are taken as one row, whatever their iterators
}

const (
	unpaged    = 0    // for maxPage, if the outputs do not go through a binder
	fewBlocks  = 16   // a task has at least this many, where there are enough strands
	patchWidth = 4    // of a block, where there are enough rows
	maxDepth   = 4    // of a band; fewBlocks patches of 16 strands then make a square
	maxTask    = 256  // the most blocks in a task, unless it is one band that must stay whole
	maxBand    = 4096 // the most blocks in such a band
	minTasks   = 64   // where there are enough strands, so that many workers share them evenly
)

// tiling returns the tiling for blocks of this many lanes. Unless maxPage is unpaged, each
// task fills one page of outputs. Its strands must then have consecutive ids, and maxPage
// limits its blocks. With patches, the ids are consecutive only if a task is whole bands.
func (d *domain) tiling(lanes, maxPage int64) tiling {
	paged, largestBand, largestTask := maxPage != unpaged, min(maxPage, maxBand), int64(maxTask)
	if paged {
		largestTask = min(maxPage, maxTask)
	}

	// Choose the shape of a block. Unless one of the cases holds, all strands are one long row.
	t := tiling{domain: d, origin: d.from, width: d.count(), height: 1, across: lanes, down: 1, depth: 1}
	if d.Layout.Iterators != nil && d.count() > 0 {
		width := d.sizes[len(d.sizes)-1]
		top := d.from / width
		height := divideUp(d.to, width) - top

		// Blocks that hang over an edge have idle lanes, so most blocks must not.
		patchesFit, stripsFit := min(width, height) >= 4*patchWidth, width >= 4*lanes || height == 1
		// Even at depth 1, a band must fit a page, and there must be one for each of minTasks.
		bandsSuitPages := width <= largestBand*patchWidth && height >= minTasks*patchWidth
		switch {
		case patchesFit && (!paged || bandsSuitPages):
			t = tiling{domain: d, origin: top * width, width: width, height: height, across: patchWidth, down: lanes / patchWidth, depth: maxDepth, inRows: true}
		case stripsFit:
			t.origin, t.width, t.height, t.inRows = top*width, width, height, true
		}
	}

	// Choose the depth of a band.
	for ; t.depth > 1; t.depth /= 2 {
		fewBands := t.height < 4*t.depth*t.down // so the last, which may be almost empty, would matter
		tooCoarseForPages := t.bands() < 4*minTasks || t.perBand() > largestBand
		if tooDeep := fewBands || paged && tooCoarseForPages; !tooDeep {
			break
		}
	}

	// A row may be far longer than a part, so leave out the strips that the part does not reach.
	t.end = t.bands() * t.perBand()
	if t.down == 1 && d.count() > 0 {
		blockOf := func(id int64) int64 { return (id-t.origin)/t.width*t.perBand() + (id-t.origin)%t.width/t.across }
		t.first, t.end = blockOf(d.from), blockOf(d.to-1)+1
	}

	// Choose the size of a task. Large tasks keep a tile full, and many tasks share out evenly.
	for t.perTask = 1; 2*t.perTask <= largestTask; t.perTask *= 2 {
		fillsTile := t.perTask >= fewBlocks
		enoughTasks, plentyOfTasks := t.perTask*minTasks < t.blocks(), t.perTask*16*minTasks < t.blocks()
		if grows := !fillsTile && enoughTasks || plentyOfTasks; !grows {
			break
		}
	}
	if paged && t.down > 1 { // round up to whole bands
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
