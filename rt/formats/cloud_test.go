package formats

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/internal/raster"
)

func contents(t *testing.T, path string, saving error) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if saving != nil || err != nil {
		t.Fatal(saving, err)
	}
	return string(data)
}

func TestPointsAndLinesFromGo(t *testing.T) {
	t.Chdir(t.TempDir())
	scan := raster.Wrap[rt.Image](&raster.Raster{Sizes: []int{2, 2, 2}, Orientation: raster.Orientation{Space: raster.LPS}})
	weights, err := rt.NewImage([]uint8{7, 9}, []int{2})
	if err != nil {
		t.Fatal(err)
	}
	floats := func(values ...float32) string { return string(raster.Bytes(values)) }

	got := contents(t, "a.ply", SavePoints("a.ply", [][2]float32{{1, 2}, {3, 4}}, scan, Values{"a\nweight": weights}))
	if strings.Contains(got, "SPACE=") || !strings.HasSuffix(got, "uchar a_weight\nend_header\n"+floats(1, 2, 0)+"\x07"+floats(3, 4, 0)+"\x09") {
		t.Errorf("the points are %q", got)
	}
	sagittal := &raster.Raster{Sizes: []int{4, 1, 4}, Orientation: raster.Oriented(raster.RAS, raster.Vec3{10, 20, 30}, raster.Vec3{0, 2, 0}, raster.Vec3{1, 0, 0}, raster.Vec3{0, 0, -4})}
	got = contents(t, "a.ply", SavePoints("a.ply", [][2]float32{{22, 26}}, raster.Wrap[rt.Image](sagittal), nil))
	if !strings.Contains(got, "SPACE=RAS") || !strings.HasSuffix(got, floats(10, 22, 26)) {
		t.Errorf("the point of a slice is %q", got)
	}
	lines := [][][3]float64{{{1, 2, 3}, {4, 5, 6}}, {{7, 8, 9}}}
	got = contents(t, "a.ply", SaveLines("a.ply", lines, nil, Values{"weight": weights}))
	if strings.Count(got, "\x07") != 2 || !strings.HasSuffix(got, "\x09") {
		t.Errorf("the points of the lines are %q", got)
	}
	if got = contents(t, "a.tck", SaveLines("a.tck", lines, scan, nil)); !strings.Contains(got, floats(-1, -2, 3, -4, -5, 6)) {
		t.Errorf("the tracts are %q", got)
	}

	lines[1][0][2] = math.NaN()
	for want, err := range map[string]error{
		"point 0 of tract 1 is [-7 -8 NaN]":   SaveLines("b.tck", lines, scan, nil),
		"2 values of weight, for 1 points":    SavePoints("b.ply", [][3]float32{{}}, nil, Values{"weight": weights}),
		"could belong to either":              SaveLines("b.vtp", [][][3]float32{{{}, {}}, {}}, nil, Values{"weight": weights}),
		"points and lines are written as":     SaveLines("b.nrrd", lines, nil, nil),
		"holds points or lines, and no image": Save("b.ply", weights),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if left, _ := filepath.Glob("b*"); left != nil {
		t.Errorf("failures have left %q", left)
	}
}
