package strands

import (
	"fmt"
	"math"
	"slices"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A column is one output of the strands of a collector.
type column struct {
	program.Column
	width int        // Type.Width()
	seqs  []word.Seq // for a dynamic sequence, each strand's, until flatten makes Data of them
}

// A collector holds the outputs of the strands whose ids start at base. Each strand has its own
// place, so several workers may fill it at once, in any order.
type collector struct {
	Array   bool
	Shape   []int
	Count   int
	Columns []column
	base    int64
	inCells bool // all samples have 32 bits, as do the lanes, so cells can be copied as they are
}

// column returns one for output n of the strands.
func (r *run) column(n int) column {
	if r.delivers != nil {
		return column{Column: *r.delivers, width: r.delivers.Type.Width()}
	}
	return r.columnOf(r.strandOutputs[n], n, r.first.model)
}

// columnOf returns one for the output with this number. Model is nil unless it is on a grid.
func (r *run) columnOf(out abi.Output, number int, model *raster.Raster) column {
	c := program.Column{Output: out, Number: number, Samples: r.SampleType(out.Type.Kind), Setting: r.bound.Setting()}
	c.Model = model
	return column{Column: c, width: out.Type.Width()}
}

// outputBytes returns the size of n strands' outputs.
func (r *run) outputBytes(n int64) (bytes float64) {
	for k := range r.strandOutputs {
		column := r.column(k)
		bytes += float64(float64(n) * float64(column.strandBytes()))
	}
	return bytes
}

func (r *run) checkRoom(n int64) error {
	if bytes := r.outputBytes(n); bytes > raster.MaxBytes || memory.Check(int(bytes)) != nil {
		return fmt.Errorf("%s: %w: their outputs need %.0f MiB", r.Source, errNoRoomFor(n), math.Ceil(bytes/(1<<20)))
	}
	return nil
}

func (r *run) newCollector(n int64) (*collector, error) {
	if r.target == nil {
		if err := r.checkRoom(n); err != nil {
			return nil, err
		}
	}
	c := &collector{Array: r.Array, Count: int(n), Shape: r.shape(), inCells: !r.Double && !r.LongInt}
	for k := range r.strandOutputs {
		column := r.column(k)
		switch {
		case column.Type.Dynamic:
			column.seqs = make([]word.Seq, n)
		case r.target != nil:
			column.Data = r.target
		default:
			column.Data = raster.Bytes(make([]word.Word, (c.Count*column.strandBytes()+7)/8))[:c.Count*column.strandBytes()]
		}
		c.Columns, c.inCells = append(c.Columns, column), c.inCells && !column.Type.Dynamic && column.Type.Kind != abi.Bool
	}
	return c, nil
}

// outline returns the Result that the first strands would give, with its shape and types but no
// data.
func (r *run) outline() *program.Result {
	result := &program.Result{Array: r.Array, Shape: r.shape(), Count: int(r.first.count()), Whole: r.wholeShape(), Path: r.path}
	if result.Shape == nil {
		result.Shape = []int{result.Count}
	}
	for k := range r.strandOutputs {
		result.Columns = append(result.Columns, r.column(k).Column)
	}
	return result
}

// shape returns the shape of the outputs, or nil if they are a list, as for a collection or a
// part.
func (r *run) shape() []int {
	if !r.Array || r.Part != nil {
		return nil
	}
	return r.wholeShape()
}

// wholeShape returns the shape of all the first strands, even if only some of them run.
func (r *run) wholeShape() (shape []int) {
	if !r.Array || r.first.sizes == nil {
		return []int{int(r.first.total)}
	}
	for _, size := range r.first.sizes {
		shape = append(shape, int(size))
	}
	return shape
}

func (c *column) strandBytes() int {
	if c.Type.Dynamic {
		return 40 // a Seq and a length
	}
	return c.width * c.Samples.Size()
}

// put copies the outputs of some lanes of the block of s that starts with strand first. Those
// of a lane go to the index places[lane]-c.base.
func (c *collector) put(s *store, first int, lanes laneSet, places []int64) {
	block := s.block(first)
	for k := range c.Columns {
		column := &c.Columns[k]
		if c.inCells {
			data, slots := raster.View[uint32](column.Data), block[column.Slot:][:column.width]
			for rest := lanes; rest != 0; rest &= rest - 1 {
				lane := rest.first(0) % cellsPerSlot
				for n, dst := 0, data[int(places[lane]-c.base)*len(slots):][:len(slots)]; n < len(dst); n++ {
					dst[n] = slots[n][lane]
				}
			}
			continue
		}
		for rest := lanes; rest != 0; rest &= rest - 1 {
			lane := rest.first(s.wide)
			column.put(int(places[lane]-c.base), s, first+lane)
		}
	}
}

func (c *column) put(place int, s *store, i int) {
	if c.Type.Dynamic {
		c.seqs[place] = s.seqs[i*s.Seqs+c.Slot].Shared()
		return
	}
	for n := range c.width {
		c.set(place*c.width+n, s.get(i, c.Slot+n))
	}
}

// putRuns is a faster put for all lanes of a block, if c is inCells. Each run of patchWidth
// lanes must have consecutive places, as in a block that a feed has made.
func (c *collector) putRuns(block []vector, places *[cellsPerSlot]int64) {
	type run = [patchWidth]uint32
	for k := range c.Columns {
		column := &c.Columns[k]
		data, slots := raster.View[uint32](column.Data), block[column.Slot:][:column.width]
		for i := 0; i <= cellsPerSlot-patchWidth; i += patchWidth {
			dst, width := data[int(places[i]-c.base)*len(slots):], len(slots)
			if width == 1 {
				*(*run)(dst) = run(slots[0][i:])
				continue
			}
			a, b, c, d := dst[:width], dst[width:][:width], dst[2*width:][:width], dst[3*width:][:width]
			for n := range slots {
				src := (*run)(slots[n][i:])
				a[n], b[n], c[n], d[n] = src[0], src[1], src[2], src[3]
			}
		}
	}
}

func (c *column) set(at int, w word.Word) {
	switch c.Samples.Size() {
	case 1:
		c.Data[at] = byte(w)
	case 4:
		raster.View[uint32](c.Data)[at] = uint32(w)
	case 8:
		raster.View[word.Word](c.Data)[at] = w
	default:
		panic("no output has samples of this size")
	}
}

// finish drops the room that is not used, and lays sequences end to end.
func (c *collector) finish() (*program.Result, error) {
	if c.Shape == nil {
		c.Shape = []int{c.Count}
	}
	result := &program.Result{Array: c.Array, Shape: c.Shape, Count: c.Count}
	for _, column := range c.Columns {
		if column.Type.Dynamic {
			if err := column.flatten(c.Count); err != nil {
				return nil, fmt.Errorf("output %s: %w", column.Name, err)
			}
		} else if n := c.Count * column.strandBytes(); n < len(column.Data)/2 && n < maxCloned {
			column.Data = slices.Clone(column.Data[:n])
		} else {
			column.Data = column.Data[:n]
		}
		result.Columns = append(result.Columns, column.Column)
	}
	return result, nil
}

// contents returns what c holds, and leaves c ready for other strands. The Result shares c's
// memory, so it lasts only until c is filled again.
func (c *collector) contents() (*program.Result, error) {
	result := &program.Result{Array: c.Array, Count: c.Count}
	for k, column := range c.Columns {
		if !column.Type.Dynamic {
			column.Data = column.Data[:c.Count*column.strandBytes()]
		} else if err := column.flatten(c.Count); err != nil {
			return nil, fmt.Errorf("output %s: %w", column.Name, err)
		}
		if clear(column.seqs); column.Type.Dynamic {
			c.Columns[k].Data = column.Data // for the next strands
		}
		result.Columns = append(result.Columns, column.Column)
	}
	return result, nil
}

// maxCloned limits the outputs that finish copies to a smaller slice. For larger ones the copy
// would cost more than it frees, since room that was never written takes no memory.
const maxCloned = 8 << 20

// copyFrom copies the outputs of n strands.
func (c *collector) copyFrom(to int, source *collector, from, n int) {
	for k := range c.Columns {
		if column := &c.Columns[k]; column.Type.Dynamic {
			copy(column.seqs[to:][:n], source.Columns[k].seqs[from:])
		} else {
			size := column.strandBytes()
			copy(column.Data[to*size:][:n*size], source.Columns[k].Data[from*size:])
		}
	}
}

// flatten lays the sequences of the first few strands end to end in Data, and sets Lengths.
func (c *column) flatten(strands int) (err error) {
	if c.Lengths, err = memory.Make[int](strands); err != nil {
		return err
	}
	total := 0
	for i, seq := range c.seqs[:strands] {
		c.Lengths[i], total = seq.Len()/c.width, total+seq.Len()
	}
	if c.Data, err = memory.Grow(c.Data[:0], total*c.Samples.Size()); err != nil {
		return err
	}
	switch c.Data = c.Data[:total*c.Samples.Size()]; c.Samples.Size() {
	case 1:
		narrow(c.Data, c.seqs[:strands])
	case 4:
		narrow(raster.View[uint32](c.Data), c.seqs[:strands])
	case 8:
		narrow(raster.View[uint64](c.Data), c.seqs[:strands])
	default:
		panic("no output has samples of this size")
	}
	unifyNaNs(c.Data, c.Samples)
	return nil
}

// narrow lays sequences end to end, with the low bits of each word.
func narrow[T uint8 | uint32 | uint64](data []T, seqs []word.Seq) {
	for _, seq := range seqs {
		words := word.All(seq)
		part := data[:len(words)]
		for n, w := range words {
			part[n] = T(w)
		}
		data = data[len(words):]
	}
}
