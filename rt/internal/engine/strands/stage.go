package strands

import (
	"fmt"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bind"
	"github.com/godiderot/diderot/rt/internal/engine/geometry"
	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/engine/reduction"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A Stage is a program that global code runs. Its strands are the elements of the grid that is
// its first input, and each computes its one output as it is made.
type Stage struct {
	Description abi.Description
	New         func(inputs []bind.Value) Code
	Vector      Vector
}

// A sweep is a stage with its inputs.
type sweep struct {
	*Stage
	inputs []bind.Value
}

func (s sweep) grid() *geometry.Grid { return s.inputs[0].Samples.Grid }

func (s sweep) output() abi.Output { return s.Description.Outputs[0] }

// stageRun returns the run of a sweep within r.
func (r *run) stageRun(s sweep) *run {
	stage := newRun(NewCompiled(s.Description, s.New, &s.Vector), program.Options{Workers: r.Workers, Strict: r.Strict})
	stage.parent, stage.ctx, stage.bound, stage.isa = r, r.ctx, r.bound, r.isa
	return stage
}

// sweep sets the run of a stage up, and then does the work that runs its strands.
func (r *run) sweep(inputs []bind.Value, work func() error) error {
	err := r.cancellable(func() error {
		if err := r.begin(inputs); err != nil {
			return err
		}
		return work()
	})
	if site, before := r.firstOutside(), r.parent.outsideInStage; site != nil && (before == nil || site.Line < before.Line) {
		r.parent.outsideInStage = site
	}
	return err
}

// beforeStage shows what global code has printed, since a stage may take long.
func (w *Worker) beforeStage() {
	w.Poll()
	w.must(w.run.flush())
}

// SampleField returns the image of a stage's values.
func SampleField(w *Worker, site int, stage *Stage, inputs []bind.Value) *probe.Samples {
	s := sweep{stage, inputs}
	image, run := w.newImage(site, s.grid().Own(), s.output().Type.Shape), w.run.stageRun(s)
	run.target = image.Raster.Data
	w.nested(func() error {
		return run.sweep(inputs, func() error {
			_, err := run.runTiles()
			return err
		})
	})
	return image
}

// SampleLater is SampleField for an image that is only output. It returns only the grid, and
// leaves the work until the output is due, when the values can go straight to their file.
func SampleLater(w *Worker, site int, stage *Stage, inputs []bind.Value) *probe.Samples {
	if w.run.stock.isEager {
		return SampleField(w, site, stage, inputs)
	}
	s := sweep{stage, inputs}
	image := &probe.Samples{Grid: s.grid().Own()}
	w.run.stock.deferred = append(w.run.stock.deferred, deferred{s, image, site})
	return image
}

// eachPage runs a stage whose values are not kept. Begin is told how many pages there will be,
// and take is then given each one by the worker that has filled it.
func (w *Worker) eachPage(site int, s sweep, begin func(pages int64) error, take func(w *Worker, values []byte)) {
	w.beforeStage()
	r := w.run.stageRun(s)
	w.nested(func() error {
		return r.sweep(s.inputs, func() error {
			lanes := int64(r.newStore().lanes())
			tiling := r.first.tiling(lanes, max(1, int64(maxPageBytes/r.outputBytes(lanes))))
			if err := begin(tiling.tasks()); err != nil {
				return fmt.Errorf("%s: %w", w.run.place(w.run.Sites[site]), err)
			}
			return r.eachTile(&tiling, func(w *Worker) {
				t := w.tile
				if t.out == nil {
					page, err := r.newCollector(tiling.perTask * lanes)
					w.must(err)
					t.out = page
				}
				t.out.base = tiling.firstOf(w.task)
				w.runTile(func(int) {})
				if column, n := &t.out.Columns[0], int(tiling.firstOf(w.task+1)-t.out.base); n > 0 {
					take(w, column.Data[:n*column.strandBytes()])
				}
			})
		})
	})
}

// ReduceGrid returns the components of a reduction of a stage's values.
func ReduceGrid(w *Worker, site int, stage *Stage, inputs []bind.Value, of abi.Reduction) word.Seq {
	s := sweep{stage, inputs}
	var fold *reduction.Fold
	w.eachPage(site, s, func(pages int64) (err error) {
		fold, err = reduction.New(of, w.run.SampleType(s.output().Type.Kind), s.output().Type.Width(), int(pages))
		return err
	}, func(w *Worker, values []byte) { fold.Add(int(w.task), values) })
	words, err := fold.Result(w.run.Program)
	w.refuse(site, err)
	return word.Of(words...)
}

// Histogram returns how many of a stage's values are in each of n bins.
func Histogram[R word.Real](w *Worker, site int, stage *Stage, inputs []bind.Value, lo, hi R, n int64) word.Seq {
	result := Bins(w, site, float64(lo), float64(hi), n)
	bins, byWorker := reduction.NewBins(lo, hi, int(n)), make([][]int64, w.run.Workers)
	w.eachPage(site, sweep{stage, inputs}, func(int64) error { return nil }, func(w *Worker, values []byte) {
		if byWorker[w.number] == nil {
			byWorker[w.number] = allocate[int64](w, int(n))
		}
		counts := byWorker[w.number]
		for _, x := range raster.View[R](values) {
			if bin := bins.Find(x); bin >= 0 {
				counts[bin]++
			}
		}
	})
	for _, counts := range byWorker {
		for bin, count := range counts {
			w.count(result, bin, count)
		}
	}
	return result
}
