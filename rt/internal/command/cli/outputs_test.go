package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/deliver/standin"
	"github.com/godiderot/diderot/rt/internal/format/load"
	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

var (
	aReal = abi.Type{Kind: abi.Real}
	anInt = abi.Type{Kind: abi.Int}
)

// scan returns a grid of 3 x 2 x 1 voxels, which starts at x.
func scan(space string, x float64) *raster.Raster {
	model := &raster.Raster{Sizes: []int{3, 2, 1}, Orientation: raster.Spaced([]float64{x, 20, 30}, []float64{2, 3, 4})}
	model.Space = space
	return model
}

func sequences(name string, lengths []int, samples ...float32) program.Column {
	column := standin.Column(name, abi.Type{Kind: abi.Real, Dynamic: true}, samples...)
	column.Lengths = lengths
	return column
}

func globals() []*program.Result {
	return []*program.Result{
		standin.Image("edges", scan(raster.RAS, 10), nil, 0, 0.5, 1.5, 2.5, 100, 254.6),
		standin.Collection(1, standin.Column[float32]("mean", aReal, 300.25)),
		standin.Collection(1, sequences("bins", []int{3}, 7, 8, 9)),
	}
}

func onGrid() *program.Result {
	column := standin.Column[int32]("v", anInt, 1, 2, 3, 4, 5, 6)
	column.Model = scan(raster.RAS, 50)
	return standin.Array([]int{1, 2, 3}, column)
}

// eachWay runs a test in an empty folder, with outputs that are in memory and that are streamed.
func eachWay(t *testing.T, test func(t *testing.T, streams bool)) {
	for _, streams := range []bool{false, true} {
		t.Run(fmt.Sprint("streams=", streams), func(t *testing.T) { t.Chdir(t.TempDir()); test(t, streams) })
	}
}

// says runs a program, or the merge if that is nil, and checks its status and some of its text.
func says(t *testing.T, p *program.Program, line string, status int, want string) string {
	t.Helper()
	var text strings.Builder
	var got int
	if p == nil {
		got = Merge("merge", strings.Fields(line), &text, &text)
	} else {
		got = Main(p, make([]program.Argument, len(p.Inputs)), strings.Fields("p "+line), &text, &text)
	}
	if got != status || !strings.Contains(text.String(), want) || want == "" && text.Len() > 0 {
		t.Errorf("%q ends with %d and says %q, want %d and %q", line, got, &text, status, want)
	}
	return text.String()
}

func read(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	if err != nil {
		t.Error(err)
	}
	return string(data)
}

// holds checks a file's type, samples and origin.
func holds(t *testing.T, name, want string) {
	t.Helper()
	r, err := new(load.Files).File(name)
	if err != nil {
		t.Fatal(err)
	}
	values := make([]float64, r.Len())
	if r.ReadFloats(values, 0); fmt.Sprint(r.Type, values, r.Origin) != want {
		t.Errorf("%s holds %v %v %v, want %s", name, r.Type, values, r.Origin, want)
	}
}

func folderHas(t *testing.T, want ...string) {
	t.Helper()
	if got, _ := filepath.Glob("*"); !slices.Equal(got, want) {
		t.Errorf("the folder has %q, want %q", got, want)
	}
}

func TestGlobalsAndGridsLieWhereTheirModelsDo(t *testing.T) {
	eachWay(t, func(t *testing.T, streams bool) {
		p := standin.Script{Strands: onGrid(), Globals: globals(), Streams: streams}.Program("p")
		says(t, p, "-v -o-edges e.nii.gz -o-bins bins.csv", 0, "6 strands have output, edges has 3 x 2 x 1 voxels, after")
		holds(t, "v.nrrd", "int32 [1 2 3 4 5 6] [50 20 30]")
		holds(t, "e.nii.gz", "float32 [0 0.5 1.5 2.5 100 254.60000610351562] [10 20 30]")
		holds(t, "mean.nrrd", "float32 [300.25] [0]")
		if got := read(t, "bins-len.csv") + read(t, "bins-data.csv"); got != "0,3\n7\n8\n9\n" {
			t.Errorf("the sequence is %q", got)
		}

		like := scan(raster.LPS, -7)
		if like.Data = make([]byte, 6); save.File("like.nrrd", like, save.Options{}) != nil {
			t.Fatal("cannot write the image")
		}
		says(t, p, "--like like.nrrd --type uint8", 0, "")
		holds(t, "v.nrrd", "uint8 [1 2 3 4 5 6] [-7 20 30]")
		holds(t, "edges.nrrd", "uint8 [0 1 2 3 100 255] [10 20 30]")
		says(t, standin.Script{Globals: globals(), Streams: streams}.Program("p"), "--like like.nrrd --type int16 --type-edges uint8", 0, "")
		holds(t, "edges.nrrd", "uint8 [0 1 2 3 100 255] [-7 20 30]")
		holds(t, "mean.nrrd", "float32 [300.25] [0]")

		unnamed := standin.Script{Globals: []*program.Result{standin.Image("e", scan("", 0), nil, make([]float32, 6)...)}}.Program("p")
		says(t, unnamed, "-o e.nii", 0, "the output e takes its place from an image that names no frame")
	})
}

func TestShardsAddUpToEveryOutput(t *testing.T) {
	eachWay(t, func(t *testing.T, streams bool) {
		for _, strands := range []*program.Result{onGrid(), nil} {
			p := standin.Script{Strands: strands, Globals: globals(), Streams: streams}.Program("p")
			const types = " --type uint16 --type-bins int8"
			says(t, p, types, 0, "")
			for i := range 8 { // so that some have nothing
				says(t, p, fmt.Sprintf("--shard %d/8", i+1)+types, 0, "")
			}
			for _, out := range p.Outputs {
				parts, _ := filepath.Glob(out.Name + "-?-of-8.nrrd")
				says(t, nil, "-o whole.nrrd "+strings.Join(parts, " "), 0, "")
				endings := []string{".nrrd"}
				if out.Type.Dynamic {
					endings = []string{"-len.nrrd", "-data.nrrd"}
				}
				for _, ending := range endings {
					if read(t, "whole"+ending) != read(t, out.Name+ending) {
						t.Errorf("the merge differs from %s", out.Name+ending)
					}
				}
			}
			holds(t, "edges.nrrd", "uint16 [0 1 2 3 100 255] [10 20 30]")
			holds(t, "bins-data.nrrd", "int8 [7 8 9] [0]")
		}
	})
}

func TestGlobalsOutlastTheStrandsButNotAFailure(t *testing.T) {
	eachWay(t, func(t *testing.T, streams bool) {
		script := standin.Script{Strands: standin.Collection(2, standin.Column[int32]("v", anInt, 1, 2)), Globals: globals()[:2], Streams: streams, Fails: errors.New("too late")}
		says(t, script.Program("p"), "", failed, "too late")
		folderHas(t)
		script.Fails, script.Dies = nil, true
		says(t, script.Program("p"), "", failed, "no strand is stable")
		folderHas(t, "edges.nrrd", "mean.nrrd")
	})
}

func TestSnapshotsHaveAllButTheImages(t *testing.T) {
	t.Chdir(t.TempDir())
	says(t, standin.Script{Strands: onGrid(), Globals: globals()[:2]}.Program("p"), "-s 1 --type int8 --type-edges uint8 --type-mean int16", 0, "")
	folderHas(t, "edges.nrrd", "mean-0000.nrrd", "mean.nrrd", "v-0000.nrrd", "v.nrrd")
	holds(t, "v-0000.nrrd", "int8 [1 2 3 4 5 6] [50 20 30]")
	holds(t, "mean-0000.nrrd", "int16 [300] [0]")
}

func TestFlagsThatDoNotApply(t *testing.T) {
	t.Chdir(t.TempDir())
	prints := standin.Script{Prints: "hello\n"}.Program("p")
	says(t, prints, "-v", 0, "hello\np: the run has ended, after")
	help := says(t, prints, "-h", 0, "--strict")
	for _, name := range strings.Fields("-o --output -sp --shard --like --range --type --limit --snapshot") {
		if says(t, prints, name+" 1", failed, name+" does not apply: the program has no "); strings.Contains(help, " "+name+" ") {
			t.Errorf("the help offers %s", name)
		}
	}
	says(t, standin.Script{Globals: globals()[1:]}.Program("p"), "--like x", failed, "neither strands nor an image output")
	says(t, standin.Script{Globals: globals()[1:]}.Program("p"), "--type int8", failed, "--type-NAME")
	beside := standin.Script{Strands: standin.Collection(1), Globals: globals()[:1]}.Program("p")
	says(t, beside, "--like x", failed, "the outputs of the strands, and they have none")
	says(t, beside, "-s 1", failed, "a snapshot leaves out image outputs")
	says(t, beside, "-h", 0, "where edges (image(3)[]) goes")
	folderHas(t)
}
