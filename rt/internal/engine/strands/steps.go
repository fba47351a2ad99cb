package strands

import (
	"errors"
	"fmt"
	"slices"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A world is all the living strands of a program that runs in steps.
type world struct {
	*run
	*store
	step           int
	nextID         int64 // the number of strands that have been made
	active, stable int   // as the methods see them: at the start of the step
	counts
	neighbours
}

// chunkSize is the number of strands in a chunk, which is what one task of a step takes.
const chunkSize = 256

func (r *run) runSteps() (*program.Result, error) {
	x := &world{run: r}
	err := x.populate()
	for err == nil {
		if r.Snapshot != nil && (x.ended() || x.step%r.SnapshotEvery == 0) {
			if err := x.snapshot(); err != nil {
				return nil, err
			}
		}
		if x.ended() {
			r.cutShort.Store(int64(x.active))
			return x.collect(r.Array)
		}
		err = x.advance()
	}
	return nil, err
}

// populate makes the first strands.
func (x *world) populate() error {
	r := x.run
	r.world, x.store = x, r.newStore()
	if r.first.count() > maxBirths {
		return r.errCrowded()
	}
	x.active = int(r.first.count()) // their initializers may ask how many strands there are
	if err := x.add(x.active, &r.create, func(i, n int) { r.first.fill(x.store, i, r.first.from+int64(i), n) }); err != nil {
		return err
	}
	return x.runGlobal(r.code.GlobalStart)
}

func (x *world) ended() bool { return x.active == 0 || x.Limit > 0 && x.step >= x.Limit }

func (x *world) snapshot() error {
	result, err := x.collect(true)
	if err == nil {
		result.Globals, err = x.globalOutputs(false)
	}
	if err != nil {
		return err
	}
	return x.Snapshot(x.step, result)
}

// advance runs one step.
func (x *world) advance() error {
	x.step++
	if err := x.global(x.prepare); err != nil {
		return err
	}
	if err := x.index(true); err != nil {
		return err
	}
	var busy []int
	for _, chunk := range x.open {
		if x.chunks[chunk].active > 0 {
			busy = append(busy, chunk)
		}
	}
	err := x.parallel(int64(len(busy)), func(w *Worker, task int64) {
		from, to := x.blocksOf(busy[task])
		x.show(w.call)
		left := 0
		for p, m := range []*method{starting: &x.start, updating: &x.update} {
			w.stamp = stamp{step: x.step, phase: phase(p)}
			if n := w.apply(m, x.store, from, to); n > 0 {
				w.apply(&x.stabilize, x.store, from, to)
				left += n
			}
		}
		if left > 0 {
			x.count(busy[task])
		}
	})
	if err := errors.Join(err, x.flush()); err != nil {
		return err
	}
	if err := x.addBirths(); err != nil {
		return err
	}
	if err := x.runGlobal(x.code.GlobalUpdate); err != nil {
		return err
	}
	if x.Stepped != nil {
		x.Stepped(x.step)
	}
	if x.Progress != nil {
		x.Progress(x.nextID-int64(x.active), x.nextID)
	}
	return nil
}

func (x *world) runGlobal(block func(*Worker)) error {
	if block == nil {
		return nil
	}
	if err := x.global(block); err != nil {
		return err
	}
	return x.addBirths() // the block may have run stabilize methods, which may use new
}

func (x *world) blocksOf(chunk int) (from, to int) {
	perChunk := chunkSize / x.lanes()
	return chunk * perChunk, min((chunk+1)*perChunk, x.blocks())
}

// add makes n strands at the end of the store, and runs init for them. Before that it calls
// place, chunk by chunk, to give the n strands from number i on their ids and arguments.
func (x *world) add(n int, init *method, place func(i, n int)) error {
	first := x.n
	if err := x.resize(first + n); err != nil {
		return fmt.Errorf("%s: %w", x.Source, err)
	}
	if err := x.global(x.prepare); err != nil {
		return err
	}
	firstChunk := first / chunkSize
	err := x.parallel(int64((x.n+chunkSize-1)/chunkSize-firstChunk), func(w *Worker, task int64) {
		chunk := firstChunk + int(task)
		start, end := max(first, chunk*chunkSize), min(x.n, (chunk+1)*chunkSize)
		place(start, end-start)
		from, to := x.blocksOf(chunk)
		w.stamp = stamp{step: x.step, phase: creating}
		w.apply(init, x.store, from, to)
	})
	x.nextID += int64(n)
	x.recount(first)
	x.tally()
	return errors.Join(err, x.flush())
}

// addBirths makes the strands that have been asked for, in the order of their parents.
func (x *world) addBirths() error {
	type birth struct {
		of *births
		n  int
	}
	var all []birth
	for _, w := range x.workers {
		if b := w.births; len(b.stamps) > 0 {
			var err error
			if all, err = memory.Grow(all, len(b.stamps)); err != nil {
				return fmt.Errorf("%s: %w", x.Source, errNoRoomFor(int64(x.n+len(b.stamps))))
			}
			w.births = births{}
			for n := range b.stamps {
				all = append(all, birth{&b, n})
			}
		}
	}
	if len(all) == 0 {
		x.tally()
		return nil
	}
	if x.n+len(all) > maxBirths {
		return x.errCrowded()
	}
	if x.nextID+int64(len(all)) > program.MaxStrands {
		return x.errTooMany()
	}
	slices.SortStableFunc(all, func(a, b birth) int { return a.of.stamps[a.n].compare(b.of.stamps[b.n]) })
	first := x.n
	return x.add(len(all), &x.birth, func(start, n int) {
		for i := start; i < start+n; i++ {
			x.ids[i] = x.nextID + int64(i-first)
			all[i-first].of.place(x.store, i, all[i-first].n)
		}
	})
}

// collect returns the outputs of the stable strands, and perhaps of the active ones.
func (x *world) collect(activeToo bool) (*program.Result, error) {
	order, err := memory.Grow[uint64](nil, x.n) // id*maxBirths + number, so that they sort by id
	if err != nil {
		return nil, fmt.Errorf("%s: %w", x.Source, errNoRoomFor(int64(x.n)))
	}
	for i := range x.n {
		if status := x.status(i); status == abi.Stable || activeToo && status != abi.Dead {
			order = append(order, uint64(x.ids[i])*maxBirths+uint64(i))
		}
	}
	slices.Sort(order)
	out, err := x.newCollector(int64(len(order)))
	if err != nil {
		return nil, err
	}
	places := make([]int64, x.lanes())
	for place, key := range order {
		i := int(key % maxBirths)
		lane := i % x.lanes()
		places[lane] = int64(place)
		out.put(x.store, i-lane, 1<<(lane<<x.wide), places)
	}
	out.unifyNaNsBetween(0, len(order))
	return out.finish()
}
