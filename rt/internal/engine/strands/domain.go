package strands

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A domain is the strands that a program starts with, which this package calls the first
// strands. They are either a box, with a strand for each combination of the iterators' values,
// or a list that generated code makes by calling New. They are numbered in order from 0.
type domain struct {
	*Compiled
	lows   []int64 // of a box, each iterator's first value
	sizes  []int64 // likewise its number of values; the last iterator changes fastest
	stride int64   // likewise the step from one value to the next
	listed births  // of a list, the strands that run; they need no stamps
	total  int64   // all strands, whether they run or not

	model *raster.Raster // of the grid that the box is, if it is one

	listing bool // the list is being made, so New adds to it

	from, to int64 // the strands that run: all of them, or those of one part
}

// count returns how many of the strands run.
func (d *domain) count() int64 { return d.to - d.from }

// Axis adds lo..hi to the axes of the first strands.
func (w *Worker) Axis(lo, hi int64) {
	d, size := &w.run.first, int64(0)
	if lo <= hi {
		size = int64(min(uint64(hi-lo), program.MaxStrands)) + 1
	}
	d.lows, d.sizes = append(d.lows, lo), append(d.sizes, size)
}

// PlaceOn says that the first strands are the elements of a grid, so that their outputs lie there.
func PlaceOn(w *Worker, grid *probe.Samples) { w.run.first.model = grid.Grid.Model }

// define runs the code that describes the first strands, and chooses those that run. For one
// part of a list it runs that code twice, so that it never holds the whole list: first to count
// the strands, and then, with printing off, to keep those of the part.
func (d *domain) define(r *run) error {
	d.Compiled, d.listing, d.stride = r.Compiled, true, 1
	if r.code.Domain == nil {
		d.listing = false
		return nil
	}
	if r.Part == nil {
		d.to = math.MaxInt64
	}
	defer func() { d.listing = false }()
	if err := r.global(r.code.Domain); err != nil {
		return err
	}
	if err := d.measure(); err != nil {
		return err
	}
	if r.Stride != nil && r.Part == nil && d.Array && d.Layout.Iterators != nil && d.Interaction == "" && d.total > 0 {
		d.thin(int64(max(1, r.Stride(r.wholeShape()))))
	}
	d.to = d.total
	if r.Part == nil {
		return nil
	}
	d.from, d.to = r.Part(d.total)
	if d.from < 0 || d.from > d.to || d.to > d.total {
		return fmt.Errorf("%s: cannot run the strands from %d up to %d, since the program makes %d", d.Source, d.from, d.to, d.total)
	}
	if d.Layout.Iterators != nil || d.count() == 0 {
		return nil
	}
	defer func(printed io.Writer) { r.Print = printed }(r.Print)
	d.total, r.Print = 0, io.Discard
	return r.global(r.code.Domain)
}

// measure counts the strands of a box.
func (d *domain) measure() error {
	if d.Layout.Iterators == nil {
		return nil
	}
	if slices.Contains(d.sizes, 0) {
		return nil
	}
	d.total = 1
	for _, size := range d.sizes {
		if size > program.MaxStrands/d.total {
			return d.errTooMany()
		}
		d.total *= size
	}
	return nil
}

// thin keeps every k-th value of each iterator of a box. Those that are left out at its two ends
// are equally many, so that a picture stays in its place.
func (d *domain) thin(k int64) {
	d.stride, d.total = k, 1
	for axis, size := range d.sizes {
		d.lows[axis] += (size - 1) % k / 2
		d.sizes[axis] = divideUp(size, k)
		d.total *= d.sizes[axis]
	}
}

// value returns the value with some number of a box's iterator.
func (d *domain) value(axis int, number int64) int64 { return d.lows[axis] + number*d.stride }

func (p *Compiled) errTooMany() error {
	return fmt.Errorf("%s: the program makes more than the limit of %d strands", p.Source, int64(program.MaxStrands))
}

func (p *Compiled) errCrowded() error {
	return fmt.Errorf("%s: the program runs in steps, and has more than the limit of %d strands at once", p.Source, maxBirths)
}

// fill puts n of the first strands, whose ids start at id, into s from number i on. They get
// their arguments or their iterators' values, and are Fresh.
func (d *domain) fill(s *store, i int, id int64, n int) {
	for k := range n {
		s.ids[i+k] = id + int64(k)
	}
	if s.Iterators == nil {
		for k := range n {
			d.listed.place(s, i+k, int(id-d.from)+k)
		}
		return
	}
	last := len(d.sizes) - 1
	for n > 0 {
		rest, x := id/d.sizes[last], id%d.sizes[last]
		run := int(min(int64(n), d.sizes[last]-x))
		for k := range run {
			s.setStatus(i+k, abi.Fresh)
			s.set(i+k, s.Iterators[last].Slot, d.PackInt(d.value(last, x+int64(k))))
		}
		for axis := last - 1; axis >= 0; axis-- {
			value := d.PackInt(d.value(axis, rest%d.sizes[axis]))
			for k := range run {
				s.set(i+k, s.Iterators[axis].Slot, value)
			}
			rest /= d.sizes[axis]
		}
		i, id, n = i+run, id+int64(run), n-run
	}
}

// describe returns the iterators' values for a strand, as an error message shows them, or "" if
// it has none.
func (d *domain) describe(id int64) string {
	if d.Layout.Iterators == nil || id >= d.total {
		return ""
	}
	values := make([]string, len(d.sizes))
	for axis, size := range slices.Backward(d.sizes) {
		values[axis], id = fmt.Sprintf("%s = %d", d.Layout.Iterators[axis].Name, d.value(axis, id%size)), id/size
	}
	return " (" + strings.Join(values, ", ") + ")"
}
