// Package filter applies separable filters to whole images.
//
// A filter is one pass for each axis. A pass is cut into tiles. Each tile is copied to a worker's
// scratch memory as reals, with the border applied, and filtered from there into the target.
// The first pass reads the source, and the others work in place. The tiles do not depend on
// the number of workers, so neither do the results.
package filter

import (
	"unsafe"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A Job is one filter's source, its target, and the workers that it may use.
type Job[R word.Real] struct {
	// Source has 1 to 3 axes and voxels of any shape. Its samples are uint8, int16, uint16,
	// float32, or, if R is that too, float64. It is never written, nor read past its end.
	Source *raster.Raster

	Target  []R     // Source.Len() samples, whose values on entry do not matter
	ISA     abi.ISA // one that the CPU has
	Workers int

	// Parallel runs tasks 0..tasks-1 on workers numbered below Workers, and checks for
	// cancellation before each task.
	Parallel func(tasks int64, do func(worker int, task int64)) error
}

// An axis describes the image as an array [outer][size][inner] of samples.
type axis struct{ outer, size, inner int }

func (job *Job[R]) axes() []axis {
	var axes []axis
	inner := job.Source.Components()
	for _, size := range job.Source.Sizes {
		axes = append(axes, axis{len(job.Target) / (size * inner), size, inner})
		inner *= size
	}
	return axes
}

func (job *Job[R]) source() samples { return samples{job.Source.Type, job.Source.Data} }

func (job *Job[R]) hasVectors() bool { return job.ISA != abi.Go }

func sizeOf[R word.Real]() int { return int(unsafe.Sizeof(R(0))) }

func ceilDiv(a, b int) int { return (a + b - 1) / b }
