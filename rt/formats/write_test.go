package formats

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/internal/format/tiff"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// subjects returns images of every kind: those that others wrote, and some that are
// turned at random, long or thin.
func subjects(t *testing.T) map[string]*rt.Image {
	all := map[string]*rt.Image{}
	keep := func(name string) func(*rt.Image, error) {
		return func(img *rt.Image, err error) {
			if err != nil {
				t.Fatal(err)
			}
			all[strings.NewReplacer(".", "-", "/", "-", "#", "-").Replace(name)] = img
		}
	}
	for name, f := range fixtures(t) {
		if f.Error == "" {
			keep(name)(rt.LoadImage(filepath.Join(images, name)))
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	direction := func() raster.Vec3 {
		return raster.Vec3{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}
	}
	for n := range 20 {
		x := direction()
		y := x.Cross(direction())
		z := x.Cross(y).Times(random.NormFloat64())
		keep(fmt.Sprint("turned", n))(all["qform-nii"].Placed([]float64{1, 2, 3}, x[:], y[:], z[:]))
	}
	keep("long")(rt.NewImage(slices.Repeat([]int32{1, -2}, 20000), []int{40000}))
	keep("points")(rt.NewImage([]float64{0.1, 2, 3, 4, 5, 6}, []int{2}, 3))
	return all
}

func saved(t *testing.T, dir, name string, img *rt.Image) string {
	t.Helper()
	if err := Save(filepath.Join(dir, name), img); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(dir, name)
}

func inRAS(t *testing.T, img *rt.Image) *rt.Image {
	t.Helper()
	img, err := img.InSpace(rt.RAS)
	if err != nil {
		t.Fatal(err)
	}
	return img
}

// inMicronsIfSmaller returns an image in nanometres as NIfTI, which has no such unit, holds it.
func inMicronsIfSmaller(t *testing.T, img *rt.Image) *rt.Image {
	t.Helper()
	if img.Unit() != "nm" {
		return img
	}
	r, err := raster.Of(img).InUnit(raster.Micrometre)
	if err != nil {
		t.Fatal(err)
	}
	return raster.Wrap[rt.Image](r)
}

// asStored returns the numbers that an image's NIfTI must have. ITK's vectors go back into LPS.
func asStored(t *testing.T, img *rt.Image) *rt.Image {
	t.Helper()
	img = inRAS(t, inMicronsIfSmaller(t, img))
	if labels := raster.Of(img).Labels; labels == nil || !labels.LPSVectors {
		return img
	}
	img, err := img.VectorsIn("")
	if err != nil {
		t.Fatal(err)
	}
	return img
}

// affine returns an image's origin and directions with three coordinates each.
func affine(img *rt.Image) (numbers []float64) {
	origin, directions := img.Placement()
	for _, v := range append([][]float64{origin}, directions...) {
		numbers = append(numbers, append(v, 0, 0)[:3]...)
	}
	return numbers
}

func sameImage(t *testing.T, path string, want *rt.Image) {
	t.Helper()
	got, err := rt.LoadImage(path)
	if err != nil {
		t.Fatal(err)
	}
	if got.Unit() == "um" {
		want = inMicronsIfSmaller(t, want)
	}
	got, want = inRAS(t, got), inRAS(t, want)
	if !slices.Equal(values(got), values(want)) || !near(affine(got)[:len(affine(want))], affine(want), 1e-5) ||
		raster.Of(got).Components() != raster.Of(want).Components() || !slices.Equal(got.Sizes()[:len(want.Sizes())], want.Sizes()) {
		t.Errorf("%s has\n%swant\n%s", path, Describe(got), Describe(want))
	}
	if a, b := raster.Of(got).Labels, raster.Of(want).Labels; a != nil && b != nil && *a != *b {
		t.Errorf("%s has the labels %v, want %v", path, *a, *b)
	}
	if want.Unit() != "" && got.Unit() != want.Unit() {
		t.Errorf("%s has the unit %q, want %s", path, got.Unit(), want.Unit())
	}
}

func TestReadsWhatItWrites(t *testing.T) {
	dir := t.TempDir()
	for name, img := range subjects(t) {
		for _, extension := range []string{".nrrd", ".nii", ".NII.GZ", ".nhdr", ".vti", ".vti.gz"} {
			sameImage(t, saved(t, dir, name+extension, img), img)
		}
		if _, steps := raster.Of(img).InThreeDimensions(); raster.IsAlongAxes(steps) {
			sameImage(t, saved(t, dir, name+".vtk", img), img)
		}
		for _, extension := range []string{".tif", ".ome.tif"} {
			stack, err := rt.LoadImage(saved(t, dir, name+extension, img))
			if err != nil || !slices.Equal(values(stack), values(img)) {
				t.Errorf("%s changes as %s, or %v", name, extension, err)
			} else if r := raster.Of(img); tiff.KeepsPlace(r) && len(stack.Sizes()) == 3 && extension == ".tif" && !near(affine(stack), affine(img), 1e-5) {
				t.Errorf("%s is at %v as TIFF, want %v", name, affine(stack), affine(img))
			}
		}
		table, err := rt.LoadImage(saved(t, dir, name+".csv", img))
		if err != nil || !near(values(table), values(img), 1e-5) {
			t.Errorf("%s changes as CSV, or %v", name, err)
		}
	}
}

func TestTeemReadsWhatItWrites(t *testing.T) {
	unu, err := exec.LookPath("teem-unu")
	if err != nil {
		if unu, err = exec.LookPath("unu"); err != nil {
			t.Skip("not run: Teem's unu is not installed")
		}
	}
	dir := t.TempDir()
	for name, img := range subjects(t) {
		path := saved(t, dir, name+".nrrd", img)
		if output, err := exec.CommandContext(t.Context(), unu, "save", "-f", "nrrd", "-e", "gzip", "-en", "big", "-i", path, "-o", path+".nhdr").CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", name, err, output)
		}
		sameImage(t, path+".nhdr", img)
	}
}

// pythonReader prints, for each file, its samples with x fastest but for the components.
const pythonReader = `
import json, sys, nibabel, numpy
def read(path):
    if path.endswith(".npy"):
        a = numpy.load(path)
        return {"shape": a.shape, "values": a.ravel().tolist()}
    image = nibabel.load(path)
    a = numpy.atleast_3d(image.dataobj) if len(image.shape) > 1 else numpy.reshape(image.dataobj, (-1, 1, 1))
    forms = [form[:3, [3, 0, 1, 2]].T.ravel().tolist() for form in (image.affine, image.get_qform(coded=True)[0]) if form is not None]
    return {"values": a.swapaxes(0, 2).ravel().tolist(), "forms": forms}
print(json.dumps({path: read(path) for path in sys.argv[1:]}))`

func TestPythonReadsWhatItWrites(t *testing.T) {
	pythons := []string{"python3", "/usr/bin/python3"}
	at := slices.IndexFunc(pythons, func(python string) bool {
		return exec.CommandContext(t.Context(), python, "-c", "import nibabel").Run() == nil
	})
	if at < 0 {
		t.Skip("not run: nibabel is not installed")
	}
	dir, wanted := t.TempDir(), map[string]*rt.Image{}
	for name, img := range subjects(t) {
		wanted[saved(t, dir, name+".nii.gz", img)], wanted[saved(t, dir, name+".npy", img)] = asStored(t, img), img
	}
	cmd := exec.CommandContext(t.Context(), pythons[at], slices.AppendSeq([]string{"-c", pythonReader}, maps.Keys(wanted))...)
	cmd.Stderr = t.Output()
	var read map[string]struct {
		Shape  []int
		Values []float64
		Forms  [][]float64
	}
	if output, err := cmd.Output(); err != nil || json.Unmarshal(output, &read) != nil {
		t.Fatalf("%v: %.200s", err, output)
	}
	for path, img := range wanted {
		got, shape := read[path], img.Sizes()
		if slices.Reverse(shape); !slices.Equal(got.Values, values(img)) || got.Forms == nil && !slices.Equal(got.Shape, append(shape, img.Shape()...)) {
			t.Errorf("%s has the shape %v and other values, want\n%s", path, got.Shape, Describe(img))
		}
		if strings.Contains(path, "turned") && strings.HasSuffix(path, ".gz") && len(got.Forms) != 2 {
			t.Errorf("%s has no qform", path)
		}
		for _, form := range got.Forms {
			if labels := raster.Of(img).Labels; labels != nil && labels.Form == 0 { // nibabel centres it, as it does its source
				continue
			}
			if !near(form[:len(affine(img))], affine(img), 1e-4) {
				t.Errorf("%s is at %v, want %v", path, form, affine(img))
			}
		}
	}
}

func TestAFailedSaveKeepsTheOldFile(t *testing.T) {
	volume, err := rt.NewImage(slices.Repeat([]float32{1}, 8), []int{2, 2, 2})
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{"a.png": "a picture has two axes", "a.jpg": ".jpg files are not written"} {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
			t.Fatal(err)
		}
		err := Save(path, volume)
		old, _ := os.ReadFile(path)               // it is compared
		left, _ := os.ReadDir(filepath.Dir(path)) // so is this
		if err == nil || !strings.Contains(err.Error(), name+": "+want) || string(old) != "old" || len(left) != 1 {
			t.Errorf("got %v, %q and the files %v", err, old, left)
		}
	}
}
