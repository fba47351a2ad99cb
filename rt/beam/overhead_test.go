package beam_test

import (
	"fmt"
	"os"
	"testing"
	"time"

	"github.com/godiderot/diderot/examples/volrend"
	"github.com/godiderot/diderot/rt"
	diderot "github.com/godiderot/diderot/rt/beam"
	"github.com/godiderot/diderot/rt/formats"
)

// BenchmarkSplit times one picture drawn and saved with no pipeline, and on Prism in parts.
func BenchmarkSplit(b *testing.B) {
	folder := b.TempDir() + "/"
	if err := os.WriteFile(folder+"ball.nrrd", []byte(ball(0.7)), 0o600); err != nil {
		b.Fatal(err)
	}
	timed := func(work func() error) time.Duration {
		start := time.Now()
		if err := work(); err != nil {
			b.Fatal(err)
		}
		return time.Since(start)
	}
	for _, c := range []struct{ size, parts int }{{32, 256}, {2048, 16}, {2048, 256}} {
		in := volrend.DefaultInputs()
		in.Level, in.Width, in.Height, in.Volume = new(float32(128)), int32(c.size), int32(c.size), diderot.File(folder+"ball.nrrd")
		in.Direction, in.At, in.Eye = &[3]float32{0, 0, 1}, &[3]float32{}, &[3]float32{3.2, -4.4, 3} // so that no part computes them
		jobs := []diderot.Job{must(renderer.Job(in, diderot.Settings{Outputs: map[string]string{"rgb": folder + "out.nrrd"}}))}
		in.Volume = must(rt.LoadImage(folder + "ball.nrrd"))
		b.Run(fmt.Sprintf("%d pixels wide in %d", c.size, c.parts), func(b *testing.B) {
			single, split := time.Hour, time.Hour
			for b.Loop() {
				single = min(single, timed(func() error {
					return formats.Save(folder+"single.nrrd", must(must(volrend.Run(b.Context(), in)).RgbImage()))
				}))
				split = min(split, timed(func() error { _, err := execute(b.Context(), renderer, c.parts, jobs); return err }))
			}
			b.ReportMetric(1e3*single.Seconds(), "ms/single")
			b.ReportMetric(1e3*(split-single).Seconds()/float64(c.parts), "ms/part")
			b.ReportMetric(float64(split)/float64(single), "×single")
		})
	}
}
