package volrend

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/godiderot/diderot/examples/internal/volumes"
	"github.com/godiderot/diderot/rt"
)

func smallInputs(t *testing.T) Inputs {
	t.Helper()
	in := DefaultInputs()
	in.Width, in.Height = 48, 40
	var err error
	if in.Volume, err = volumes.Knot(); err != nil {
		t.Fatal(err)
	}
	return in
}

func TestPathsAgree(t *testing.T) {
	in := smallInputs(t)
	var portable [][3]float32
	for _, isa := range []string{"go", "avx2", "avx512", "neon"} {
		t.Run(isa, func(t *testing.T) {
			t.Setenv("DIDEROT_ISA", isa)
			out, err := Run(t.Context(), in, rt.Strict())
			if err != nil && strings.Contains(err.Error(), "this CPU lacks") {
				t.Skip(err)
			}
			if err != nil || !slices.Equal(out.Shape, []int{40, 48}) {
				t.Fatal(out, err)
			}
			if portable == nil {
				portable = out.Rgb
			}
			lit := 0
			for i, rgb := range out.Rgb {
				if rgb[0] > rgb[2] { // the background is blue
					lit++
				}
				if math.Abs(float64(rgb[0]-portable[i][0])) > 1e-3 {
					t.Errorf("pixel %d is %v, but %v on the portable path", i, rgb, portable[i])
				}
			}
			if lit < len(out.Rgb)/8 || lit > len(out.Rgb)/2 {
				t.Errorf("the knot covers %d of %d pixels", lit, len(out.Rgb))
			}
		})
	}
}

// From close by, the middle of the picture must show the near side of a ball, which faces the camera
// and is lit as it is from afar. With the near side cut off, the ray would end on the far one, or nowhere.
func TestZoomingDoesNotCutTheObject(t *testing.T) {
	const edge = 32
	var voxels []float32
	for i := range edge * edge * edge {
		x, y, z := float64(i%edge-16), float64(i/edge%edge-16), float64(i/edge/edge-16)
		voxels = append(voxels, float32(12-math.Sqrt(x*x+y*y+z*z)))
	}
	in := DefaultInputs()
	var err error
	if in.Volume, err = rt.NewImage(voxels, []int{edge, edge, edge}); err != nil {
		t.Fatal(err)
	}
	in.Width, in.Height, in.Level, in.At = 1, 1, new(float32), &[3]float32{16, 16, 16}
	var colours []float32
	for _, view := range []struct{ distance, fov float32 }{{100, 20}, {13, 20}, {100, 0.5}} {
		in.Eye, in.Fov = &[3]float32{16, 16, 16 + view.distance}, view.fov // straight down, too
		out, err := Run(t.Context(), in)
		if err != nil {
			t.Fatal(err)
		}
		if colours = append(colours, out.Rgb[0][0]); !(out.Rgb[0][0] > 0.5 && math.Abs(float64(out.Rgb[0][0]-colours[0])) < 0.01) {
			t.Errorf("from %+v, the middle is %v", view, out.Rgb[0])
		}
	}
}

func TestConcurrentRuns(t *testing.T) {
	in := smallInputs(t)
	var outs [3]*Outputs
	var group sync.WaitGroup
	for i := range outs {
		group.Go(func() { outs[i], _ = Run(t.Context(), in, rt.Workers(i+1)) })
	}
	group.Wait()
	for _, out := range outs {
		if out == nil || !slices.Equal(out.Rgb, outs[0].Rgb) {
			t.Fatal("the runs differ")
		}
	}
}

func TestErrors(t *testing.T) {
	if _, err := Run(t.Context(), DefaultInputs()); err == nil || !strings.Contains(err.Error(), "input volume: it needs a value of type image(3)[]") {
		t.Errorf("without a volume, got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	in := smallInputs(t)
	cancel()
	if _, err := Run(ctx, in); !errors.Is(err, context.Canceled) {
		t.Errorf("when cancelled, got %v", err)
	}
}

func TestDryRun(t *testing.T) {
	var shapes [][]int
	dry := rt.DryRun(func(shape []int) { shapes = append(shapes, shape) })
	progress := rt.OnProgress(func(done, total int64) { t.Errorf("a dry run reports %d of %d strands", done, total) })
	in := smallInputs(t)
	out, err := Run(t.Context(), in, dry, progress)
	if err != nil {
		t.Fatal(err)
	}
	if len(shapes) != 1 || !slices.Equal(shapes[0], []int{40, 48}) {
		t.Errorf("got the shapes %v, want [40 48] once", shapes)
	}
	if len(out.Rgb) != 0 {
		t.Errorf("got %d pixels, want none", len(out.Rgb))
	}

	shapes = nil
	if _, err := Run(t.Context(), DefaultInputs(), dry); err == nil || !strings.Contains(err.Error(), "input volume: it needs a value") {
		t.Errorf("without a volume, got %v", err)
	}
	if _, err := Start(t.Context(), in, dry); err == nil || !strings.Contains(err.Error(), "a dry run has no steps") {
		t.Errorf("from Start, got %v", err)
	}
	if shapes != nil {
		t.Errorf("the runs that failed have reported the shapes %v", shapes)
	}
}

// BenchmarkPaths draws the default picture on one core.
func BenchmarkPaths(b *testing.B) {
	in := DefaultInputs()
	var err error
	if in.Volume, err = volumes.Knot(); err != nil {
		b.Fatal(err)
	}
	for _, isa := range []string{"go", "avx2", "avx512", "neon"} {
		b.Run(isa, func(b *testing.B) {
			b.Setenv("DIDEROT_ISA", isa)
			for b.Loop() {
				if _, err := Run(b.Context(), in, rt.Workers(1)); err != nil {
					b.Skip(err)
				}
			}
		})
	}
}

func TestRangesOfStrands(t *testing.T) {
	in := smallInputs(t)
	whole, err := Run(t.Context(), in)
	shape, shapeErr := rt.Shape(t.Context(), Run, in)
	if err != nil || shapeErr != nil || !slices.Equal(shape, whole.Shape) {
		t.Fatal(shape, err, shapeErr)
	}
	square := func(ctx context.Context, edge int32, options ...rt.Option) (*Outputs, error) {
		changed := in
		changed.Width, changed.Height = edge, edge
		return Run(ctx, changed, options...)
	}
	if shape, err := rt.Shape(t.Context(), square, 7); err != nil || !slices.Equal(shape, []int{7, 7}) {
		t.Errorf("a function around Run has the shape %v, %v", shape, err)
	}
	random, n := rand.New(rand.NewPCG(1, 2)), len(whole.Rgb)
	for range 60 {
		from := random.IntN(n + 1)
		to, last := from+random.IntN(n+1-from)>>random.IntN(8), int64(0)
		part, err := Run(t.Context(), in, rt.Strands(from, to), rt.OnProgress(func(_, total int64) { last = total }))
		if err != nil || !slices.Equal(part.Rgb, whole.Rgb[from:to]) || !slices.Equal(part.Shape, []int{to - from}) || last != int64(to-from) {
			t.Fatalf("the strands from %d up to %d are not those of the whole: %v", from, to, err)
		}
	}
	world, err := Start(t.Context(), in, rt.Strands(700, 999))
	if err != nil || world.Step(t.Context(), 0) != nil {
		t.Fatal(err)
	}
	if part, err := world.Outputs(); err != nil || !slices.Equal(part.Rgb, whole.Rgb[700:999]) {
		t.Errorf("in steps, a part is not that of the whole: %v", err)
	}
	for _, ends := range [][2]int{{-1, 5}, {5, 4}, {0, n + 1}} {
		if _, err := Run(t.Context(), in, rt.Strands(ends[0], ends[1])); err == nil || !strings.Contains(err.Error(), "since the program makes 1920") {
			t.Errorf("the range %v gives %v", ends, err)
		}
	}
}
