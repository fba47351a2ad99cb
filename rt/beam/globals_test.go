package beam_test

import (
	"context"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/abi"
	diderot "github.com/godiderot/diderot/rt/beam"
	"github.com/godiderot/diderot/rt/internal/deliver/standin"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

type none struct{}

// standIn registers a program under run, which is never called.
func standIn(run func(context.Context, none, ...rt.Option) (*none, error), p *program.Program) *diderot.Program[none] {
	program.Register(run, program.Generated[none]{Program: p, Arguments: func(none) []program.Argument { return nil }})
	return diderot.Register(run)
}

func runStages(context.Context, none, ...rt.Option) (*none, error)  { panic("stages") }
func runDoomed(context.Context, none, ...rt.Option) (*none, error)  { panic("doomed") }
func runPrinter(context.Context, none, ...rt.Option) (*none, error) { panic("printer") }

func mean() *program.Result {
	return standin.Collection(1, standin.Column[float32]("mean", abi.Type{Kind: abi.Real}, 300.25))
}

var (
	stages = standIn(runStages, standin.Script{Streams: true, Globals: []*program.Result{
		standin.Image("img", &raster.Raster{Sizes: []int{2, 2}, Orientation: raster.Spaced([]float64{5, 6}, []float64{1, 1})}, nil, 0.4, 64.5, 66, 67), mean(),
	}}.Program("stages"))
	doomed = standIn(runDoomed, standin.Script{
		Strands: standin.Collection(2, standin.Column[int32]("id", abi.Type{Kind: abi.Int}, 1, 2)), Globals: []*program.Result{mean()}, Dies: true,
	}.Program("doomed"))

	printerRuns atomic.Int32
	printer     = standIn(runPrinter, &program.Program{
		Description: abi.Description{Source: "printer", Digest: "printer"},
		Run: func(context.Context, []program.Argument, program.Options) (*program.Result, error) {
			printerRuns.Add(1)
			return &program.Result{}, nil
		},
	})
)

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v, want %q", err, text)
	}
}

func TestGlobalOutputs(t *testing.T) {
	for _, parts := range []int{0, 3} {
		inEachStore(t, func(t *testing.T, folder string) {
			files := map[string]string{"img": folder + "img.nrrd", "mean": folder + "mean.csv"}
			_, err := execute(t.Context(), stages, parts, []diderot.Job{must(stages.Job(none{}, diderot.Settings{Outputs: files, Types: map[string]string{"img": "uint8"}}))})
			if err != nil {
				t.Fatal(err)
			}
			wantFiles(t, folder, "img.nrrd", "mean.csv")
			if img := string(read(t, files["img"])); !strings.Contains(img, "space origin: (5,6)") || !strings.HasSuffix(img, "\n\n\x00ABC") || string(read(t, files["mean"])) != "300.25\n" {
				t.Errorf("got %q and %q", img, read(t, files["mean"]))
			}
			_, err = execute(t.Context(), stages, parts, []diderot.Job{must(stages.Job(none{}, diderot.Settings{Outputs: files, Types: map[string]string{"mean": "int8"}}))})
			wantError(t, err, "the output mean has 300.25")

			files = map[string]string{"id": folder + "id.csv", "mean": folder + "left.csv"}
			_, err = execute(t.Context(), doomed, parts, []diderot.Job{must(doomed.Job(none{}, diderot.Settings{Outputs: files}))})
			if wantError(t, err, "no strand is stable"); string(read(t, files["mean"])) != "300.25\n" {
				t.Error("the global output was lost with the strands")
			}
		})
	}
}

func TestAJobWithNoOutputRunsOnce(t *testing.T) {
	job, before := must(printer.Job(none{}, diderot.Settings{})), printerRuns.Load()
	if _, err := execute(t.Context(), printer, 0, []diderot.Job{job, job}); err != nil || printerRuns.Load() != before+1 {
		t.Errorf("got %v and %d runs", err, printerRuns.Load()-before)
	}
	_, err := execute(t.Context(), printer, 2, []diderot.Job{job})
	wantError(t, err, "no output to make parts of")
	_, err = printer.Job(none{}, diderot.Settings{Like: "x.nrrd"})
	wantError(t, err, "Like does not apply")
}

func TestTypesAreCheckedWithTheJob(t *testing.T) {
	for want, types := range map[string]map[string]string{
		"unknown sample type":       {"img": "byte"},
		"a PNG has uint8 or uint16": {"img": "float32"},
		`a type for "mean", but no`: {"mean": "int8"},
	} {
		_, err := stages.Job(none{}, diderot.Settings{Outputs: map[string]string{"img": "x.png"}, Types: types})
		wantError(t, err, want)
	}
}
