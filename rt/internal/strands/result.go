package strands

import (
	"fmt"
	"math"
	"slices"

	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/word"
)

// A Result is the outputs of a run.
type Result struct {
	Shape   []int // of the array, first iterator first; of a collection, its size
	Count   int
	Columns []Column
}

// A Column is one output of every strand.
type Column struct {
	Output
	Samples raster.Type
	Data    []byte
	Lengths []int // if the output is a dynamic sequence, each strand's number of elements

	seqs []word.Seq
}

// A collector gathers outputs, in any order and from several workers.
type collector struct {
	Result
	present []bool // for a collection
}

func (r *run) newCollector(n int64) (*collector, error) {
	c := &collector{Result: Result{Count: int(n)}}
	bytes := float64(n)
	for _, out := range r.Outputs {
		column := Column{Output: out, Samples: r.SampleType(out.Type.Kind)}
		c.Columns, bytes = append(c.Columns, column), bytes+float64(n)*float64(column.strandBytes())
	}
	if bytes > raster.MaxBytes || raster.CheckMemory(int(bytes)) != nil {
		return nil, fmt.Errorf("%s: %w: their outputs need %.0f MiB", r.Source, errNoRoom(n), math.Ceil(bytes/(1<<20)))
	}
	for i := range c.Columns {
		if column := &c.Columns[i]; column.Type.Dynamic {
			column.seqs = make([]word.Seq, n)
		} else {
			column.Data = raster.Bytes(make([]word.Word, (c.Count*column.strandBytes()+7)/8))[:c.Count*column.strandBytes()]
		}
	}
	if !r.Array {
		c.present = make([]bool, n)
		return c, nil
	}
	for _, size := range r.first.sizes {
		c.Shape = append(c.Shape, int(size))
	}
	return c, nil
}

func (c *Column) strandBytes() int {
	if c.Type.Dynamic {
		return 40 // a Seq and a length
	}
	return c.Type.Width() * c.Samples.Size()
}

// put makes strand i of s the one at this place in the outputs.
func (c *collector) put(s *store, i int, place int64) {
	if c.present != nil {
		c.present[place] = true
	}
	for k := range c.Columns {
		column := &c.Columns[k]
		if column.Type.Dynamic {
			column.seqs[place] = s.seqs[i*s.Seqs+column.Slot].Shared()
			continue
		}
		width := column.Type.Width()
		for n := range width {
			column.set(int(place)*width+n, s.get(i, column.Slot+n))
		}
	}
}

func (c *Column) set(at int, w word.Word) {
	switch c.Samples.Size() {
	case 1:
		c.Data[at] = byte(w)
	case 4:
		raster.View[uint32](c.Data)[at] = uint32(w)
	default:
		raster.View[word.Word](c.Data)[at] = w
	}
}

// finish closes the gaps that dead strands have left, and lays sequences end to end.
func (c *collector) finish() *Result {
	if c.present != nil {
		c.Count = 0
		for place, present := range c.present {
			if present {
				c.move(c.Count, place)
				c.Count++
			}
		}
		c.Shape = []int{c.Count}
	}
	for k := range c.Columns {
		if column := &c.Columns[k]; column.Type.Dynamic {
			column.flatten(c.Count)
		} else if n := c.Count * column.strandBytes(); n < len(column.Data)/2 {
			column.Data = slices.Clone(column.Data[:n])
		} else {
			column.Data = column.Data[:n]
		}
	}
	return &c.Result
}

func (c *collector) move(to, from int) {
	for k := range c.Columns {
		if column := &c.Columns[k]; column.Type.Dynamic {
			column.seqs[to] = column.seqs[from]
		} else {
			n := column.strandBytes()
			copy(column.Data[to*n:][:n], column.Data[from*n:])
		}
	}
}

func (c *Column) flatten(strands int) {
	total := 0
	c.Lengths = make([]int, strands)
	for i, seq := range c.seqs[:strands] {
		c.Lengths[i], total = seq.Len()/c.Type.Width(), total+seq.Len()
	}
	c.Data = make([]byte, total*c.Samples.Size())
	at := 0
	for _, seq := range c.seqs[:strands] {
		for _, w := range seq.Words() {
			c.set(at, w)
			at++
		}
	}
	c.seqs = nil
}

// Raster returns samples of type t as an image with these axes, fastest first.
func (t Type) Raster(samples raster.Type, data []byte, sizes []int) *raster.Raster {
	lists := slices.DeleteFunc(slices.Clone(t.Lists), func(n int) bool { return n == 1 }) // as the original does
	r := &raster.Raster{Type: samples, Shape: slices.Concat(lists, t.Shape), Sizes: sizes, Data: data}
	if len(lists) > 0 {
		r.Kind = "list"
	}
	return r
}
