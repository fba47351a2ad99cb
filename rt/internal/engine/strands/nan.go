package strands

import (
	"github.com/godiderot/diderot/rt/internal/nan"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// Every output passes through one of these on its way out of the run, if possible while it is
// still in the cache. Within a run a NaN may have any bits, since no result depends on them.

// unifyNaNs gives all NaNs among some samples the same bits.
func unifyNaNs(data []byte, t raster.Type) {
	//exhaustive:ignore // no other has a NaN
	switch t {
	case raster.Float32:
		nan.Unify(raster.View[float32](data))
	case raster.Float64:
		nan.Unify(raster.View[float64](data))
	}
}

// unifyNaNsBetween serves the strands from one place up to another. Sequences are left to flatten.
func (c *collector) unifyNaNsBetween(from, to int) {
	for k := range c.Columns {
		if column := &c.Columns[k]; !column.Type.Dynamic {
			unifyNaNs(column.Data[from*column.strandBytes():to*column.strandBytes()], column.Samples)
		}
	}
}

// unifyAllNaNs shares a whole output among the workers.
func (r *run) unifyAllNaNs(data []byte, t raster.Type) error {
	const taskBytes = 1 << 20
	return r.parallel(divideUp(int64(len(data)), taskBytes), func(_ *Worker, task int64) {
		rest := data[task*taskBytes:]
		unifyNaNs(rest[:min(len(rest), taskBytes)], t)
	})
}
