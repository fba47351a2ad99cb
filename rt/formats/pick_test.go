package formats

import (
	"encoding/binary"
	"fmt"
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/internal/raster"
)

func TestPicking(t *testing.T) {
	t.Chdir(t.TempDir())
	samples := []int16{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}
	image := func(r raster.Raster) *rt.Image {
		r.Type, r.Data = raster.Int16, raster.Bytes(samples)
		return raster.Wrap[rt.Image](&r)
	}
	saved(t, ".", "series.nii", image(raster.Raster{Sizes: []int{2, 1, 2}, Shape: []int{3}, Kind: "list"}))
	saved(t, ".", "vectors.nrrd", image(raster.Raster{Sizes: []int{2, 2}, Shape: []int{3}}))
	saved(t, ".", "array.npy", image(raster.Raster{Sizes: []int{3, 1, 2, 2}}))
	saved(t, ".", "vectors.nii", image(raster.Raster{Sizes: []int{2, 1, 2}, Shape: []int{3}}))
	for name, text := range map[string]string{
		"times.nrrd": "NRRD0004\ntype: uchar\ndimension: 5\nsizes: 2 1 1 1 3\nkinds: list space space space time\nencoding: text\n\n0 1 2 3 4 5\n",
		"times.mha":  "NDims = 4\nDimSize = 1 1 1 3\nElementNumberOfChannels = 2\nElementType = MET_UCHAR\nBinaryData = False\nElementDataFile = LOCAL\n0 1 2 3 4 5\n",
	} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Rename(saved(t, ".", "a.nrrd", image(raster.Raster{Sizes: []int{12}})), "series.nii#volume=2"); err != nil {
		t.Fatal(err)
	}
	describe := func(img *rt.Image, err error) string {
		if err != nil {
			return err.Error()
		}
		return fmt.Sprint(img.Sizes(), img.Shape(), values(img))
	}
	for name, want := range map[string]string{
		"series.nii#volume=1":          "[2 1 2] [] [1 4 7 10]",
		"series.nii#channel=2":         "[2 1 2] [] [2 5 8 11]",
		"series.nii#volume=2":          "[12] []",
		"vectors.nrrd#channel=0":       "[2 2] [] [0 3 6 9]",
		"vectors.nii#volume=1":         "only volume 0; its 3 components are channels",
		"times.nrrd#channel=1":         "[1 1 1] [3] [1 3 5]",
		"times.mha#channel=1":          "[1 1 1] [3] [1 3 5]",
		"times.mha#volume=2,channel=0": "[1 1 1] [] [4]",
		"array.npy#volume=1":           "[3 1 2] [] [6 7 8 9 10 11]",
		"array.npy#channel=1":          "[1 2 2] [] [1 4 7 10]",
		"series.nii#volume=3":          "series.nii#volume=3: there is no volume 3, since the image has the volumes 0 to 2",
		"vectors.nrrd#volume=1":        "the image has only volume 0",
		"series.nii#level=0":           "only OME-Zarr has a level",
		"series.nii#series=1":          "only a folder of DICOM files",
		"series.nii#time=1":            `"time=1" picks nothing`,
		"series.nii#volume=-1":         "not a whole number from 0 up",
		"series.nii#volume=0,volume=1": "volume is given twice",
		"missing.nii#volume=0":         "missing.nii",
	} {
		if got := describe(rt.LoadImage(name)); !strings.Contains(got, want) {
			t.Errorf("%s gives %s, want %s", name, got, want)
		}
	}
	// NIfTI has its times faster than its vectors' components. ITK's vectors are stored in LPS.
	warps := contents(t, "warps.nii", Save("warps.nii", image(raster.Raster{Sizes: []int{1, 1, 2, 2}})))
	header := []byte(warps)
	binary.NativeEndian.PutUint16(header[40:], 5)
	binary.NativeEndian.PutUint16(header[50:], 3)
	binary.NativeEndian.PutUint16(header[68:], 1007)
	header[38] = 'r'
	img, err := rt.LoadImageFS(fstest.MapFS{"a": {Data: header}}, "a#volume=1")
	if got := describe(img, err); got != "[1 1 2] [3] [-2 -6 10 -3 -7 11]" || !raster.Of(img).IsDirected() {
		t.Errorf("one volume of vectors is %s", got)
	}
	both := image(raster.Raster{Sizes: []int{2, 1}, Shape: []int{2, 3}, Volumes: 2, Kind: "list"})
	if got := describe(both.Volume(1)) + describe(both.Channel(2)); got != "[2 1] [3] [3 4 5 9 10 11][2 1] [2] [2 5 8 11]" {
		t.Errorf("a volume and a channel are %s", got)
	}
}
