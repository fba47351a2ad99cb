package strands

import (
	"errors"
	"math"
	"math/bits"
	"sync"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/program"
)

// A tile is the strands that a worker is running, of a program whose strands do
// not interact. As they end, others of its task take their places.
type tile struct {
	*store
	feed         feed
	out          *collector
	present      []bool // for a collection, whether each strand of the task is stable
	live         int    // how many strands have not yet ended
	moved        int    // the strands below this number may have left the lanes that they began in
	leaps        bool
	taken, steps int64 // all the strands that it has had, and all their steps
	strip        strip
}

func (r *run) runTiles() (*program.Result, error) {
	binder, err := r.newBinder()
	if err != nil {
		return nil, err
	}
	lanes := int64(r.newStore().lanes())
	var tiling tiling
	var whole *collector
	if binder != nil {
		tiling = r.first.tiling(lanes, binder.maxBlocks(lanes))
		binder.pageSize = tiling.perTask * lanes
	} else {
		if whole, err = r.newCollector(r.first.count()); err != nil {
			return nil, err
		}
		tiling, whole.base = r.first.tiling(lanes, unpaged), r.first.from
	}
	report := r.reporter()
	isOutput := r.target == nil  // a stage's image is none yet
	inPatches := tiling.down > 1 // then a task's places are not consecutive, and its NaNs wait for the end
	err = r.eachTile(&tiling, func(w *Worker) {
		if w.tile.out = whole; binder != nil {
			if err := w.runPage(binder, report); err != nil {
				panic(failure{err})
			}
			return
		}
		w.runTile(report)
		if isOutput && !inPatches {
			whole.unifyNaNsBetween(int(tiling.firstOf(w.task)-whole.base), int(tiling.firstOf(w.task+1)-whole.base))
		}
	})
	if err != nil {
		return nil, err
	}
	if binder != nil {
		return binder.finish()
	}
	for _, column := range whole.Columns {
		if isOutput && inPatches && column.Samples.IsFloat() {
			if err := r.unifyAllNaNs(column.Data, column.Samples); err != nil {
				return nil, err
			}
		}
	}
	return whole.finish()
}

// eachTile runs the tasks of a tiling. For each, do gets a worker whose tile is ready to load it.
func (r *run) eachTile(tiling *tiling, do func(w *Worker)) error {
	if err := r.global(r.prepare); err != nil {
		return err
	}
	err := r.parallel(tiling.tasks(), func(w *Worker, task int64) {
		if w.tile == nil {
			w.tile = w.newTile(tiling)
		}
		w.tile.feed.start(task)
		do(w)
	})
	return errors.Join(err, r.flush())
}

// reporter returns a function that counts the strands that have ended.
func (r *run) reporter() func(ended int) {
	if r.Progress == nil {
		return func(int) {}
	}
	var mutex sync.Mutex
	var done int64
	return func(ended int) {
		mutex.Lock()
		defer mutex.Unlock()
		done += int64(ended)
		if ended > 0 {
			r.Progress(done, r.first.count())
		}
	}
}

// tileBytes is the size that a tile aims at. It leaves room in the CPU's L1 cache for the
// voxels that the strands read.
const tileBytes = 20 << 10

func (w *Worker) newTile(tiling *tiling) *tile {
	t := &tile{store: w.run.newStore(), feed: feed{tiling: tiling, stencils: w.run.newStore(), stencilTop: -1}}
	blocks := min(max(tileBytes/(4*cellsPerSlot*t.Slots), fewBlocks), 2*fewBlocks)
	if w.run.vector.Needs.Deeds != nil { // the fewer blocks, the more of their steps can wait in the log
		blocks = fewBlocks / 2
	}
	if tiling.inStrips {
		blocks = maxCall
	}
	w.must(errors.Join(t.resize(blocks*t.lanes()), t.feed.stencils.resize(maxDepth*t.lanes())))
	t.n = 0
	if !w.run.Array {
		t.present = make([]bool, int(tiling.perTask)*t.lanes())
	}
	return t
}

// runPage runs a task whose outputs go to a binder.
func (w *Worker) runPage(b *binder, report func(ended int)) (err error) {
	t := w.tile
	first := t.feed.firstOf(w.task)
	if t.out, err = b.page(w, first, t.feed.firstOf(w.task+1)-first); err != nil {
		return err
	}
	clear(t.present)
	w.runTile(report)
	if t.present != nil { // close the gaps that dead strands have left
		t.out.Count = 0
		for place, present := range t.present {
			if present {
				if place != t.out.Count {
					t.out.copyFrom(t.out.Count, t.out, place, 1)
				}
				t.out.Count++
			}
		}
	}
	t.out.unifyNaNsBetween(0, t.out.Count)
	return b.add(w.task, t.out)
}

// runTile runs the strands of the tile's task to their end.
//
// How far a strand leaps depends on what has been judged so far, so with leaps it is chance which
// of several strands fails first. A task that fails is therefore run again without them.
func (w *Worker) runTile(report func(ended int)) {
	t := w.tile
	if t.feed.inStrips {
		w.runStrips(report)
		return
	}
	if t.leaps = w.run.leap.routine != nil; t.leaps && !w.fails(func() { w.runFeed(report) }) {
		return
	}
	if t.leaps {
		t.truncate(0)
		t.feed.start(w.task)
		t.leaps, t.live, t.moved, w.store, w.written = false, 0, 0, nil, 0
		report = func(int) {}
	}
	w.runFeed(report)
}

// runFeed runs all that the tile's feed gives.
func (w *Worker) runFeed(report func(ended int)) {
	r, t := w.run, w.tile
	w.mayWait = !r.Prints
	for t.feed.left > 0 {
		from := t.blocks()
		update, added := w.fastestUpdate(), t.feed.load(t.store)
		t.live, t.taken = t.live+added, t.taken+int64(added)
		before, stepsBefore := t.live, t.steps
		w.stamp = stamp{phase: creating}
		w.apply(&r.create, t.store, from, t.blocks())
		if r.update.portable == nil { // the strands of a stage are stable once they are made
			w.retire(false)
		} else if r.start.portable != nil {
			w.stamp = stamp{step: 1, phase: starting}
			w.apply(&r.start, t.store, from, t.blocks())
			w.retire(false)
		}
		// Refilling the tile when it is down to a quarter keeps the lanes busy, but mixes
		// strands that are at different steps. A limit of steps and the stamps of printed text
		// need each strand's true step, so with those the tile runs until it is empty.
		if t.feed.left > 0 && r.Limit == 0 && !r.Prints {
			w.step(update, len(t.ids)/4)
		} else {
			w.step(update, 0)
		}
		w.foresee(t.steps-stepsBefore, int64(before))
		report(before - t.live)
	}
}

// step runs update steps until no more than few of the tile's strands are active, or the limit
// of steps is reached. It then retires those that have ended.
//
// A strand that ends leaves an idle lane, and a routine pays for a whole vector even if only
// one of its lanes is active. Retiring packs the active strands together again, but that has a
// cost too. So step adds up what the idle lanes have cost since the last time, and retires once
// that is more than retiring would cost.
func (w *Worker) step(update *method, few int) {
	r, t := w.run, w.tile
	// Stabilize methods normally wait for retire. But when that comes depends on the path, so
	// if the time of their running could show, in printed text or in which error is reported,
	// they run straight after the update that asked for them.
	inOrder := r.Prints || r.stabilize.portable != nil && r.mayFail()
	laneBits := bits.TrailingZeros(uint(r.lanesPerPass)) & 7 // a shift by it divides by lanesPerPass
	wasted := 0
	for step := 1; t.live > few; step++ {
		if step > r.Limit && r.Limit > 0 {
			r.cutShort.Add(int64(t.live))
			w.retire(true)
			return
		}
		w.Poll()
		if needs := &r.vector.Needs; t.leaps && step > needs.LeapAfter && (step-1)%needs.LeapEvery == 0 {
			w.apply(&r.leap, t.store, 0, t.blocks())
		}
		w.stamp, w.call.Passes = stamp{step: step, phase: updating}, 0
		needed := (t.live + r.lanesPerPass - 1) >> laneBits // passes, if the active strands were packed
		left := w.apply(update, t.store, 0, t.blocks())
		t.live, t.steps = t.live-left, t.steps+int64(t.live)
		if left > 0 && inOrder {
			w.apply(&r.stabilize, t.store, 0, t.blocks())
		}
		if r.update.routine != nil {
			wasted += (int(w.call.Passes)-needed)*r.Cost + (t.n>>laneBits-needed)*idleCost
		} else {
			wasted += (t.n - t.live) * idleCost
		}
		if t.live > few && wasted > t.live*t.Lasting*moveCost+t.n*scanCost {
			w.retire(false)
			wasted = 0
		}
	}
	w.retire(false)
}

// These costs are in operations, as is [abi.Description.Cost].
const (
	idleCost = 4 // of skipping lanes that have nothing to run
	scanCost = 8 // of looking at a strand's status
	moveCost = 4 // of moving one slot
)

// retire takes the strands that have ended out of the tile. It runs the stabilize methods that
// are due, copies the outputs of the stable strands to the tile's collector, and moves the
// active strands to the front, in order.
//
// At the limit of steps the active strands end too: an array outputs them as they are, and a
// collection drops them.
func (w *Worker) retire(atLimit bool) {
	t, n := w.tile, 0
	w.apply(&w.run.stabilize, t.store, 0, t.blocks())
	w.carryOut(t.store, math.MaxInt)
	for first, lanes := 0, t.lanes(); first < t.n; first += lanes {
		block, places := t.block(first), t.ids[first:][:lanes]
		ended, active := t.lanesWith(&block[0], abi.Stable), laneSet(0)
		if ended != t.allLanes() {
			active = t.lanesWith(&block[0], abi.Active)
		}
		if atLimit && w.run.Array {
			ended |= active
		}
		switch {
		case ended == t.allLanes() && first >= t.moved && t.out.inCells: // the block is as the feed made it
			t.out.putRuns(block, (*[cellsPerSlot]int64)(places))
		case ended != 0:
			t.out.put(t.store, first, ended, places)
		}
		for ; t.present != nil && ended != 0; ended &= ended - 1 {
			t.present[places[ended.first(t.wide)]-t.out.base] = true
		}
		if active != 0 && !atLimit {
			n = t.moveDown(n, first, active)
		}
	}
	t.truncate(n)
	t.live, t.moved = n, n
}
