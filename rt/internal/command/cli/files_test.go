package cli

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/deliver/standin"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

var aVector = abi.Type{Kind: abi.Real, Shape: []int{3}}

func particles(names ...string) *program.Result {
	r := standin.Collection(2, standin.Column[int32]("id", anInt, 7, 8), sequences("history", []int{1, 2}, 1, 2, 3))
	for i, name := range names {
		r.Columns = append(r.Columns, standin.Column(name, aVector, float32(i), 1, 0, 0, 0.5, 1))
	}
	return r
}

// tracts returns lines of 2, 0 and 1 points in a world in LPS and µm.
func tracts() *program.Result {
	points := standin.Column[float32]("points", abi.Type{Kind: abi.Real, Shape: []int{3}, Dynamic: true}, 1000, 2000, 3000, 4000, 5000, 6000, 7000, 8000, 9000)
	points.Lengths, points.World = []int{2, 0, 1}, raster.World{Space: raster.LPS, Unit: raster.Micrometre, Scan: scan(raster.LPS, 10)}
	return standin.Collection(3, standin.Column[int32]("id", anInt, 7, 8, 9), points, sequences("fa", points.Lengths, 0.1, 0.2, 0.3))
}

func floats(values ...float32) string { return string(raster.Bytes(values)) }

func properties(t *testing.T, name string) (names []string) {
	t.Helper()
	header, _, _ := strings.Cut(read(t, name), "end_header")
	for line := range strings.Lines(header) {
		if words := strings.Fields(line); words[0] == "property" {
			names = append(names, words[2])
		}
	}
	return names
}

func TestWhichOutputsShareAFileOfPoints(t *testing.T) {
	for _, c := range []struct{ outputs, line, properties, files string }{
		{"rgb p normal", "-o a.ply", "x y z id red green blue nx ny nz", "a.ply history-data.nrrd history-len.nrrd"},
		{"v pos", "-o a.ply -o-id id.csv", "x y z v_0 v_1 v_2", "a.ply history-data.nrrd history-len.nrrd id.csv"},
		{"v pos", "-o-v a.ply", "x y z id pos_0 pos_1 pos_2", "a.ply history-data.nrrd history-len.nrrd"},
		{"v pos", "-o-v a.ply -o-pos a.ply --type-id int64", "x y z v_0 v_1 v_2", "a.ply history-data.nrrd history-len.nrrd id.nrrd"},
	} {
		eachWay(t, func(t *testing.T, streams bool) {
			says(t, standin.Script{Strands: particles(strings.Fields(c.outputs)...), Streams: streams}.Program("p"), c.line, 0, "")
			if got := strings.Join(properties(t, "a.ply"), " "); got != c.properties {
				t.Errorf("%s gives the properties %s, want %s", c.line, got, c.properties)
			}
			folderHas(t, strings.Fields(c.files)...)
		})
	}
}

func TestFilesOfPointsThatCannotBe(t *testing.T) {
	t.Chdir(t.TempDir())
	p := standin.Script{Strands: particles("a", "b"), Globals: globals()[:1]}.Program("p")
	for line, want := range map[string]string{
		"-o a.ply":                    "each of a, b could have the positions",
		"-o a.nrrd":                   "several outputs, so name each one's file with -o-id",
		"-o-id a.vtk":                 "points need an output that is a vec2 or a vec3",
		"-o-a a.tck":                  "the format holds tracts",
		"-o-a a.vti":                  "a collection is no image",
		"-o-history a.tif":            "the format has no sequences",
		"-o-a a.ply -o-history a.ply": "cannot have the sequence history",
		"-o-a a.ply -o-edges a.ply":   "would both go to a.ply",
		"-o-a a.ply --type uint8":     "must be float32 or float64",
		"-o-a a.ply --shard 1/2":      "a part is a NRRD",
	} {
		says(t, p, line, failed, want)
	}
	uneven := tracts()
	uneven.Columns[2].Lengths = []int{1, 1, 1}
	says(t, standin.Script{Strands: uneven}.Program("p"), "-o-points a.vtp -o-fa a.vtp -o-id id.csv", failed, "strand 0 has 2 points in points, but 1 values in fa")
	folderHas(t)
	says(t, standin.Script{Strands: uneven}.Program("p"), "-o a.vtp --type-fa float64", 0, "so it goes to fa-len.nrrd and fa-data.nrrd")
	folderHas(t, "a.vtp", "fa-data.nrrd", "fa-len.nrrd")
	holds(t, "fa-len.nrrd", "int32 [0 1 1 1 2 1] [0]")
	holds(t, "fa-data.nrrd", "float64 [0.10000000149011612 0.20000000298023224 0.30000001192092896] [0]")
	raster.View[float32](uneven.Columns[1].Data)[4] = float32(math.NaN())
	says(t, standin.Script{Strands: uneven}.Program("p"), "-o b.tck", failed, "point 1 of tract 0 is")
	folderHas(t, "a.vtp", "fa-data.nrrd", "fa-len.nrrd")
}

func TestTractsAreInRASAndMillimetres(t *testing.T) {
	t.Chdir(t.TempDir())
	lines := tracts()
	says(t, standin.Script{Strands: lines}.Program("p"), "-o a.tck", 0, "")
	folderHas(t, "a.tck", "fa-data.nrrd", "fa-len.nrrd", "id.nrrd")
	if got := read(t, "a.tck"); !strings.Contains(got, "count: 2\n") || !strings.Contains(got, floats(-1, -2, 3, -4, -5, 6)) || !strings.Contains(got, floats(-7, -8, 9)) {
		t.Errorf("the file is %q", got)
	}
	lines.Columns[1].World = raster.World{}
	says(t, standin.Script{Strands: lines}.Program("p"), "-o a.tck", 0, "no image names the frame that points is in")
}

func TestPartsOfSeveralOutputsMergeIntoOneFile(t *testing.T) {
	eachWay(t, func(t *testing.T, streams bool) {
		p := standin.Script{Strands: tracts(), Streams: streams}.Program("p")
		says(t, p, "--shard 1/2", 0, "")
		says(t, p, "--shard 2/2", 0, "")
		const parts = " id-1-of-2.nrrd points-2-of-2.nrrd fa-1-of-2.nrrd points-1-of-2.nrrd id-2-of-2.nrrd "
		for _, extension := range []string{".trk", ".vtp", ".vtk", ".ply"} {
			says(t, p, "-o whole"+extension, 0, "")
			says(t, nil, "-o merged"+extension+parts+"fa-2-of-2.nrrd", 0, "")
			if read(t, "whole"+extension) != read(t, "merged"+extension) {
				t.Errorf("the merge differs as %s", extension)
			}
		}
		says(t, nil, "-o a.tck --space RAS points-1-of-2.nrrd points-2-of-2.nrrd", failed, "is of a run in LPS, and not in RAS")
		says(t, nil, "-o a.trk"+parts, failed, "the output fa: of the 2 parts, these are missing: 2")
		says(t, standin.Script{Strands: tracts()}.Program("other"), "--shard 2/2 -o-id other.nrrd -o-points other2.nrrd", 0, "")
		says(t, nil, "-o a.trk"+parts+"fa-2-of-2.nrrd", failed, "is from another run")
	})
}

func TestADetachedHeader(t *testing.T) {
	eachWay(t, func(t *testing.T, streams bool) {
		p := standin.Script{Strands: onGrid(), Streams: streams}.Program("p")
		p.Inputs = []abi.Input{{Name: "scan", Type: abi.Type{Kind: abi.Real, Dim: 3}}}
		says(t, p, "-o v.nhdr", 0, "")
		folderHas(t, "v.nhdr", "v.raw")
		says(t, p, "-scan v.nhdr -o v.nhdr --type uint8", 0, "")
		if holds(t, "v.nhdr", "uint8 [1 2 3 4 5 6] [50 20 30]"); read(t, "v.raw") != "\x01\x02\x03\x04\x05\x06" {
			t.Errorf("the data is %q", read(t, "v.raw"))
		}
		if err := cmp.Or(os.Link("v.nhdr", "copy.nhdr"), os.Mkdir("links", 0o700), os.Symlink("../v.nhdr", "links/link.nhdr")); err != nil {
			t.Skip(err)
		}
		says(t, p, "-o links/link.nhdr --type int16", 0, "")
		holds(t, "v.nhdr", "int16 [1 2 3 4 5 6] [50 20 30]")
		if os.Remove("v.nhdr") != nil {
			t.Fatal("cannot remove the header")
		}
		says(t, p, "-o v.nhdr", failed, "its data would replace v.raw, which belongs to no header of that name")
		for _, name := range []string{"list.nhdr", "a%d.nhdr"} {
			says(t, standin.Script{Strands: standin.Collection(2, standin.Column[int32]("v", anInt, 1, 2)), Streams: streams}.Program("p"), "-o "+name, 0, "")
			holds(t, name, "int32 [1 2] [0]")
		}
	})
}

func TestNumberedFrames(t *testing.T) {
	eachWay(t, func(t *testing.T, streams bool) {
		film := func(frames int) *program.Program {
			values := []float32{0, 50, 100, 200, 400, 510}[:2*frames]
			p := standin.Script{Strands: standin.Array([]int{frames, 1, 2}, standin.Column("v", aReal, values...)), Streams: streams}.Program("p")
			p.Inputs = []abi.Input{{Name: "picture", Type: abi.Type{Kind: abi.Real, Dim: 2}}}
			return p
		}
		says(t, film(3), "-o f%02d.png", 0, "")
		folderHas(t, "f00.png", "f01.png", "f02.png")
		for frame, want := range []string{"0 25", "50 100", "200 255"} {
			holds(t, fmt.Sprintf("f%02d.png", frame), "uint8 ["+want+"] []")
		}
		says(t, film(2), "-o f%02d.png --type uint16", 0, "has 2 frames, so f02.png and any after it stay")
		holds(t, "f01.png", "uint16 [100 200] []")
		says(t, film(3), "-o f%02d.png -picture ./f01.png", failed, "would replace f01.png, which the run reads")
		says(t, film(3), "-o f%d.png -print f1.png", failed, "would both go to")
		says(t, film(1), "-o 50%done.png", 0, "")
		if found, _ := filepath.Glob("50*"); len(found) != 1 || found[0] != "50%done.png" {
			t.Errorf("got the files %q", found)
		}
	})
}
