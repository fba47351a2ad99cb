package filter

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
)

func TestWorkers(t *testing.T) { onEveryPath(t, testWorkers[float32], testWorkers[float64]) }

// One worker that takes the tasks backward gives the same bits as many that race for them.
func testWorkers[R word.Real](t *testing.T, path abi.ISA) {
	random := rand.New(rand.NewPCG(13, 14))
	for _, sizes := range [][]int{{1_200_001}, {1201, 1003}, {131, 101, 93}} {
		m := noise(random, raster.Int16, nil, sizes)
		for name, filter := range map[string]func(Job[R]) error{
			"blur":      func(job Job[R]) error { return Blur(job, []float64{2, 1, 1.5}[:len(sizes)], abi.Wrap, nil) },
			"prefilter": func(job Job[R]) error { return Prefilter(job, 3) },
		} {
			one, many := newJob[R](m.Raster, path, 1), newJob[R](m.Raster, path, 5)
			one.Parallel = func(tasks int64, do func(int, int64)) error {
				if tasks < 2 {
					t.Errorf("%s of %v: a pass is only one task", name, m)
				}
				for task := tasks - 1; task >= 0; task-- {
					do(0, task)
				}
				return nil
			}
			must(t, errors.Join(filter(one), filter(many)))
			if !bytes.Equal(raster.Bytes(one.Target), raster.Bytes(many.Target)) {
				t.Errorf("%s of %v depends on the workers", name, m)
			}
		}
	}
}

func TestCancel(t *testing.T) {
	m := noise(rand.New(rand.NewPCG(15, 16)), raster.Uint8, nil, []int{40, 5, 5})
	job, calls := newJob[float32](m.Raster, abi.Go, 1), 0
	job.Parallel = func(int64, func(int, int64)) error {
		calls++
		return context.Canceled
	}
	if err := Prefilter(job, 3); !errors.Is(err, context.Canceled) || calls != 1 {
		t.Errorf("got %v after %d passes, want it cancelled in the first", err, calls)
	}
}
