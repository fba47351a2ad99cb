package cli

import (
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/deliver/standin"
	"github.com/godiderot/diderot/rt/internal/format/load"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

func TestAMisfitIsNamedAndReplacesNoFile(t *testing.T) {
	nan := float32(math.NaN())
	eachWay(t, func(t *testing.T, streams bool) {
		for want, strands := range map[string]*program.Result{
			"v.nrrd as uint8, which holds 0 to 255: the output v has 255.5 in voxel [1, 2]; choose a type":   standin.Array([]int{3, 2}, standin.Column[float32]("v", aReal, 0, 0, 0, 0, 0, 255.5)),
			"has NaN in component 1 of strand 2; choose float32":                                             standin.Collection(3, standin.Column("v", abi.Type{Kind: abi.Real, Shape: []int{2}}, 0, 0, 0, 0, 0, nan)),
			"v-data.nrrd as uint8, which holds 0 to 255: the output v has -1 in element 1 of strand 3;":      standin.Collection(4, sequences("v", []int{2, 0, 1, 3}, 0, 0, 0, 0, -1, -2)),
			"has 9007199254740993 in strand 1;":                                                              standin.Collection(2, standin.Column[int64]("v", anInt, 0, 1<<53+1)),
			"mean.nrrd as uint8, which holds 0 to 255: the output mean has 300.25; choose a type that holds": onGrid(),
		} {
			t.Chdir(t.TempDir())
			if err := os.WriteFile("edges.nrrd", []byte("old"), 0o600); err != nil {
				t.Fatal(err)
			}
			p := standin.Script{Strands: strands, Globals: globals()[:2], Streams: streams}.Program("p")
			says(t, p, "--type-v uint8 --type-mean uint8", failed, want)
			if folderHas(t, "edges.nrrd"); read(t, "edges.nrrd") != "old" {
				t.Error("a file was replaced")
			}
			name := "v"
			if strands.Columns[0].Model != nil {
				name = "mean"
			}
			says(t, p, "--type-v uint8 --type-mean uint8 --shard 1/2", 0, "")
			says(t, p, "--type-v uint8 --type-mean uint8 --shard 2/2", 0, "")
			merge := fmt.Sprintf("-o %s.nrrd %[1]s-1-of-2.nrrd %[1]s-2-of-2.nrrd", name)
			says(t, nil, merge, failed, want)
			says(t, nil, merge+" --type float64", 0, "")
		}
	})
}

func TestTypesInEachFormat(t *testing.T) {
	eachWay(t, func(t *testing.T, streams bool) {
		p := standin.Script{Globals: globals()[:1], Streams: streams}.Program("p")
		for line, want := range map[string]string{
			"x.nii --type int16":                 "int16 [0 1 2 3 100 255] [10 20 30]",
			"x.nrrd.gz --type uint64":            "uint64 [0 1 2 3 100 255] [10 20 30]",
			"x.png --type uint8":                 "uint8 [0 1 2 3 100 255] []",
			"x.png --type uint16":                "uint16 [0 1 2 3 100 255] []",
			"x.png --type uint8 --range 0 2":     "uint8 [0 64 191 255 255 255] []",
			"x.png --type uint16 --range 0 2":    "uint16 [0 16384 49151 65535 65535 65535] []",
			"x.png --type-edges=uint16 -print -": "uint16 [0 1 2 3 100 255] []",
		} {
			says(t, p, "-o "+line, 0, "")
			holds(t, line[:slices.Index([]byte(line), ' ')], want)
		}
		if says(t, p, "-o x.csv --type int32", 0, ""); read(t, "x.csv") != "0,1,2\n3,100,255\n" {
			t.Errorf("the table is %q", read(t, "x.csv"))
		}
		if says(t, p, "-o x.npy --type uint8", 0, ""); read(t, "x.npy")[128:] != "\x00\x01\x02\x03\x64\xff" {
			t.Errorf("the array is %q", read(t, "x.npy"))
		}
		says(t, p, "-o - --type uint8", 0, "encoding: raw\n\n\x00\x01\x02\x03\x64\xff")
		says(t, p, "-o x.png --type int16", failed, "a PNG has uint8 or uint16")
		says(t, p, "--type short", failed, `unknown sample type "short"; use uint8,`)

		says(t, p, "--shard 1/1 --type uint16 --range 0 2", 0, "")
		says(t, nil, "-o m.png edges-1-of-1.nrrd", 0, "")
		holds(t, "m.png", "uint16 [0 16384 49151 65535 65535 65535] []")
	})
}

func TestVectorsInNIfTIAreTurnedOrRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	model := scan(raster.LAS, 10)
	model.Sizes = []int{1, 1, 1}
	p := standin.Script{Globals: []*program.Result{standin.Image("flow", model, []int{3}, 1, 2, 3)}}.Program("p")
	says(t, p, "-o x.nii --type float64", 0, "")
	holds(t, "x.nii", "float64 [-1 2 3] [-10 20 30]")
	says(t, p, "-o x.nii --type uint8", failed, "choose float32 or float64, or write NRRD")
	says(t, p, "-o x.nrrd --type int8", 0, "")
	holds(t, "x.nrrd", "int8 [1 2 3] [10 20 30]")
}

// The outputs are many times a rounder's buffer, and their pictures have several chunks.
func TestLargeOutputsOfEachWidth(t *testing.T) {
	eachWay(t, func(t *testing.T, streams bool) {
		for n, voxel := range [][]int{nil, {2}, {3}, {4}} {
			samples, want := make([]float32, 300*200*(n+1)), make([]uint16, 300*200*(n+1))
			for i := range samples {
				want[i] = uint16(uint32(i) * uint32(i) * 2654435761 >> 16)
				samples[i] = float32(want[i]) - 0.25
			}
			p := standin.Script{Globals: []*program.Result{standin.Image("x", &raster.Raster{Sizes: []int{300, 200}}, voxel, samples...)}, Streams: streams}.Program("p")
			inPNG := want
			if n == 1 { // grey with alpha is written as RGBA
				inPNG = nil
				for pixel := range slices.Chunk(want, 2) {
					inPNG = append(inPNG, pixel[0], pixel[0], pixel[0], pixel[1])
				}
			}
			for name, want := range map[string][]uint16{"x.png": inPNG, "x.nrrd": want} {
				says(t, p, "--type uint16 -o "+name, 0, "")
				if r, err := new(load.Files).File(name); err != nil || !slices.Equal(raster.View[uint16](r.Data), want) || !slices.Equal(r.Sizes, []int{300, 200}) {
					t.Errorf("%s with %d components differs: %v", name, n+1, err)
				}
			}
		}
	})
}

func TestAnInputKeepsTheNameType(t *testing.T) {
	t.Chdir(t.TempDir())
	p := standin.Script{Globals: globals()[1:2]}.Program("p")
	says(t, p, "--type int16", 0, "")
	holds(t, "mean.nrrd", "int16 [300] [0]")
	p.Inputs = []abi.Input{{Name: "type", Type: anInt, Required: true}, {Name: "limit", Type: anInt, Required: true}}
	says(t, p, "--type 3 --limit 4 --type-mean uint32", 0, "")
	holds(t, "mean.nrrd", "uint32 [300] [0]")
}
