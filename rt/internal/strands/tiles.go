package strands

import (
	"errors"
	"sync"
)

// A tiling cuts the first strands into tasks. Where they form rows, a tile is a
// patch of them and so is each of its blocks, since neighbours tend to branch
// alike and read the same voxels.
type tiling struct {
	*domain
	width, height int64 // of all the strands
	across, down  int64 // of a tile
	run           int   // strands of one row in a block
}

const (
	maxTile  = 256
	minTiles = 64 // where there are enough strands, so that many workers share them evenly
)

func (d *domain) tiling(lanes int) tiling {
	size := int64(lanes)
	for size < maxTile && size*minTiles < d.total {
		size *= 2
	}
	const run = 4
	if last := len(d.sizes) - 1; d.Layout.Iterators != nil && d.total > 0 && d.sizes[last] >= 4*run && d.total/d.sizes[last] >= 4*run {
		down := max(int64(lanes/run), size/32)
		return tiling{d, d.sizes[last], d.total / d.sizes[last], size / down, down, run}
	}
	return tiling{d, d.total, 1, size, 1, lanes}
}

func (t tiling) columns() int64 { return (t.width + t.across - 1) / t.across }

func (t tiling) tiles() int64 { return t.columns() * ((t.height + t.down - 1) / t.down) }

// load puts a tile's strands into s, and returns their number.
func (t tiling) load(s *store, tile int64) (n int) {
	left, top := tile%t.columns()*t.across, tile/t.columns()*t.down
	right, bottom := min(left+t.across, t.width), min(top+t.down, t.height)
	rows, i := int64(s.lanes()/t.run), 0
	for y := top; y < bottom; y += rows {
		for x := left; x < right; x, i = x+int64(t.run), i+s.lanes() {
			for row := range min(rows, bottom-y) {
				t.fill(s, i+int(row)*t.run, (y+row)*t.width+x, int(min(int64(t.run), right-x)))
			}
		}
	}
	s.n = i
	return int((right - left) * (bottom - top))
}

func (r *run) runTiles() (*Result, error) {
	out, err := r.newCollector(r.first.total)
	if err != nil {
		return nil, err
	}
	if err := r.global(r.prepare); err != nil {
		return nil, err
	}
	tiles := r.first.tiling(r.newStore().lanes())
	var progress struct {
		sync.Mutex
		done int64
	}
	err = r.parallel(tiles.tiles(), func(w *Worker, tile int64) {
		if w.tile == nil {
			w.tile = r.newStore()
			w.must(w.tile.resize(maxTile))
		}
		n := tiles.load(w.tile, tile)
		w.runTile(w.tile, n, out)
		if r.Progress != nil {
			progress.Lock()
			defer progress.Unlock()
			progress.done += int64(n)
			r.Progress(progress.done, r.first.total)
		}
	})
	if err := errors.Join(err, r.flush()); err != nil {
		return nil, err
	}
	return out.finish(), nil
}

// runTile runs the live strands of s to their end, and leaves it empty.
func (w *Worker) runTile(s *store, live int, out *collector) {
	r := w.run
	w.stamp = stamp{phase: creating}
	w.apply(&r.create, s, 0, s.blocks())
	if r.start.portable != nil {
		w.stamp = stamp{step: 1, phase: starting}
		w.apply(&r.start, s, 0, s.blocks())
		w.retire(s, out)
		live = s.n
	}
	// Closing the ranks pays once the passes that it would have saved cost as much as it does.
	wasted := 0
	for step := 1; live > 0 && (r.Limit == 0 || step <= r.Limit); step++ {
		w.Poll()
		w.stamp, w.frame.Passes = stamp{step: step, phase: updating}, 0
		needed := (live + r.lanesPerPass - 1) / r.lanesPerPass
		left := w.apply(&r.update, s, 0, s.blocks())
		if live -= left; left > 0 && r.Prints {
			w.apply(&r.stabilize, s, 0, s.blocks())
		}
		if r.update.kernel != nil {
			wasted += (int(w.frame.Passes)-needed)*r.Cost + (s.n/r.lanesPerPass-needed)*idleCost
		} else {
			wasted += (s.n - live) * idleCost
		}
		if live > 0 && wasted > live*s.Lasting*moveCost+s.n*scanCost {
			w.retire(s, out)
			wasted = 0
		}
	}
	w.retire(s, out)
	for i := range s.n { // the limit has been reached
		if r.Array {
			out.put(s, i, s.ids[i])
		}
	}
	_ = s.resize(0) // only growing can fail
}

// Costs, in the operations of Program.Cost.
const (
	idleCost = 4 // of skipping lanes that have nothing to run
	scanCost = 8 // of looking at a strand's status
	moveCost = 4 // of moving one slot
)

// retire outputs the strands that have stabilized, and keeps the active ones.
func (w *Worker) retire(s *store, out *collector) {
	w.apply(&w.run.stabilize, s, 0, s.blocks())
	for i := range s.n {
		if s.status(i) == Stable {
			out.put(s, i, s.ids[i])
			s.setStatus(i, Dead)
		}
	}
	s.keep()
}
