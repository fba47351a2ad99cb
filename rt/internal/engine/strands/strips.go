package strands

import (
	"unsafe"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// Strands that are all stable after one step need none of a tile's bookkeeping. They run a strip
// at a time, which is some blocks that lie side by side in one row. Nothing moves or is numbered,
// and the outputs of a block lie together.

// A strip is what a tile remembers of the last one. Most iterators are as they were then.
type strip struct {
	blocks int
	values []int64 // of the iterators, in its first lane
}

// runStrips runs the strands of the tile's task, whose tiling must be in strips.
func (w *Worker) runStrips(report func(ended int)) {
	r, t, f := w.run, w.tile, &w.tile.feed
	lanes, ended := int64(t.lanes()), 0
	for f.left > 0 {
		blocks := min(f.left, divideUp(f.width-f.x, lanes), int64(len(t.ids))/lanes)
		first := f.origin + f.top*f.width + f.x
		t.isInOrder, t.ids[0] = true, first
		from, to := int(max(f.from-first, 0)), int(min(f.to-first, f.width-f.x, blocks*lanes))
		t.fillStrip(first, int(blocks), from, to)
		w.Poll()
		w.apply(&r.create, t.store, 0, int(blocks))
		if !r.UpdateIsEmpty {
			w.apply(&r.update, t.store, 0, int(blocks))
		}
		w.apply(&r.stabilize, t.store, 0, int(blocks))
		t.out.putStrip(t.store, from, to, int(first-t.out.base))
		clear(t.seqs)
		ended, f.left = ended+to-from, f.left-blocks
		if f.x += blocks * lanes; f.x >= f.width {
			f.x, f.top = 0, f.top+1
		}
	}
	for place := range min(ended, len(t.present)) {
		t.present[place] = true
	}
	report(ended)
}

// fillStrip gives some blocks the iterators of the strands whose ids start at first. Those from
// one lane up to another are Fresh, and the others Dead.
func (t *tile) fillStrip(first int64, blocks, from, to int) {
	d, lanes, last := t.feed.domain, t.lanes(), len(t.Iterators)-1
	if t.strip.values == nil {
		t.strip.values = make([]int64, len(t.Iterators))
	}
	for axis, rest := last, first; axis >= 0; axis-- {
		number := rest
		if axis > 0 {
			rest, number = rest/d.sizes[axis], rest%d.sizes[axis]
		}
		value, slot := d.value(axis, number), t.Iterators[axis].Slot
		switch {
		case value == t.strip.values[axis] && blocks <= t.strip.blocks:
		case axis < last:
			t.spread(slot, blocks, d.PackInt(value))
		default:
			for lane := range lanes {
				t.set(lane, slot, d.PackInt(value+int64(lane)))
			}
			for i := lanes; i < blocks*lanes; i += lanes {
				d.shiftIterator(&t.block(i)[slot], &t.block(0)[slot], int64(i))
			}
		}
		t.strip.values[axis] = value
	}
	t.strip.blocks = blocks
	t.spread(abi.StatusSlot, blocks, word.Pack(int32(abi.Fresh)))
	clear(t.block(0)[abi.StatusSlot][:from<<t.wide]) // which is Dead
	clear(t.block((blocks - 1) * lanes)[abi.StatusSlot][(to-(blocks-1)*lanes)<<t.wide:])
}

// spread puts one number into a slot of all lanes of the first few blocks.
func (s *store) spread(slot, blocks int, x word.Word) {
	type quarter = [2]word.Word // which Go moves in one piece
	pair, step := new(quarter{x, x}), s.Slots
	vectors := unsafe.Slice((*[4]quarter)(unsafe.Pointer(&s.cells[0])), blocks*step)
	for at := uint(slot); at < uint(len(vectors)); at += uint(step) {
		v := &vectors[at]
		v[0] = *pair
		v[1] = *pair
		v[2] = *pair
		v[3] = *pair
	}
}

// putStrip copies the outputs of the strands of s from one number up to another. Those of strand i
// go to the index place+i.
func (c *collector) putStrip(s *store, from, to, place int) {
	for k := range c.Columns {
		column := &c.Columns[k]
		if c.inCells && from == 0 {
			slots := unsafe.Slice((*vector)(s.cells), len(s.cells)/cellsPerSlot)[column.Slot:]
			interleave(raster.View[uint32](column.Data)[place*column.width:][:to*column.width], slots, column.width, s.Slots)
			continue
		}
		for i := from; i < to; i++ {
			column.put(place+i, s, i)
		}
	}
}

// interleave fills dst with the values of one strand after another. Each has some slots, which
// come again after a step for the next block.
func interleave(dst []uint32, slots []vector, width, step int) {
	at := 0
	for ; width == 1 && len(dst) >= cellsPerSlot; dst, at = dst[cellsPerSlot:], at+step {
		(*vector)(dst).set(&slots[at])
	}
	for ; len(dst) > 0; at += step {
		part := dst[:min(len(dst), cellsPerSlot*width)]
		for n := range width {
			for lane, to, slot := 0, n, &slots[at+n]; to < len(part); lane, to = lane+1, to+width {
				part[to] = slot[lane%cellsPerSlot]
			}
		}
		dst = dst[len(part):]
	}
}
