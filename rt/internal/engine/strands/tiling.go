package strands

// A tiling cuts the first strands into blocks, and the blocks into tasks.
//
// It sees the strands as rows, along which the last iterator changes. If there are enough rows,
// a block is a patch of several rows, since neighbours tend to branch alike and read the same
// voxels. Otherwise it is a piece of one row. A band is depth rows of blocks. Blocks are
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
	inRows        bool  // along each row, the last iterator goes up by 1 from strand to strand
	inStrips      bool  // the blocks are pieces of rows, and run a strip at a time; see strips.go
}

const (
	unpaged      = 0    // for maxPage, if the outputs do not go through a binder
	fewBlocks    = 16   // a task has at least this many, where there are enough strands
	patchWidth   = 4    // of a block, where there are enough rows
	maxDepth     = 4    // of a band; fewBlocks patches of 16 strands then make a square
	maxTask      = 256  // the most blocks in a task, unless it is one band that must stay whole
	maxStripTask = 2048 // likewise if the blocks run in strips
	maxBand      = 4096 // the most blocks in such a band
	minTasks     = 64   // where there are enough strands, so that many workers share them evenly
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
		patchesFit, piecesFit := min(width, height) >= 4*patchWidth, width >= 4*lanes || height == 1
		// Even at depth 1, a band must fit a page, and there must be one for each of minTasks.
		bandsSuitPages := width <= largestBand*patchWidth && height >= minTasks*patchWidth
		switch {
		case d.OneStep && d.stride == 1 && width >= 2*lanes:
			t.origin, t.width, t.height, t.inRows, t.inStrips = top*width, width, height, true, true
		case patchesFit && (!paged || bandsSuitPages):
			t = tiling{domain: d, origin: top * width, width: width, height: height, across: patchWidth, down: lanes / patchWidth, depth: maxDepth, inRows: d.stride == 1}
		case piecesFit:
			t.origin, t.width, t.height, t.inRows = top*width, width, height, d.stride == 1
		}
	}

	if t.inStrips { // such strands cost little, and a page is written the faster the longer it is
		largestTask = maxStripTask
		if paged {
			largestTask = min(maxPage, maxStripTask)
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

	// A row may be far longer than a part, so leave out the blocks that the part does not reach.
	t.end = t.bands() * t.perBand()
	if t.down == 1 && d.count() > 0 {
		blockOf := func(id int64) int64 { return (id-t.origin)/t.width*t.perBand() + (id-t.origin)%t.width/t.across }
		t.first, t.end = blockOf(d.from), blockOf(d.to-1)+1
	}

	// Choose the size of a task. Large tasks keep a tile full, and many tasks share out evenly.
	for t.perTask = 1; 2*t.perTask <= largestTask; t.perTask *= 2 {
		fillsTile := t.perTask >= fewBlocks
		enoughTasks, plentyOfTasks := t.perTask*minTasks < t.blocks(), t.perTask*16*minTasks < t.blocks()
		if grows := (!fillsTile || t.inStrips) && enoughTasks || plentyOfTasks; !grows {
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

// firstOf returns the first strand of a task, if the tiling is paged or its blocks are pieces of rows.
func (t *tiling) firstOf(task int64) int64 {
	block := t.first + task*t.perTask
	return min(t.to, max(t.from, t.origin+block/t.perBand()*t.depth*t.down*t.width+block%t.perBand()*t.across))
}
