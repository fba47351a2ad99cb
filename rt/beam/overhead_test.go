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

// BenchmarkSplit times one picture drawn and saved with no pipeline, and on Prism in one part and in many.
func BenchmarkSplit(b *testing.B) {
	folder := b.TempDir() + "/"
	if err := os.WriteFile(folder+"ball.nrrd", []byte(ball(0.7)), 0o600); err != nil {
		b.Fatal(err)
	}
	in := volrend.DefaultInputs()
	in.Level, in.Width, in.Height, in.Volume = 128, 2048, 2048, diderot.File(folder+"ball.nrrd")
	jobs := []diderot.Job{must(renderer.Job(in, diderot.Settings{Outputs: map[string]string{"rgb": folder + "out.nrrd"}}))}
	in.Volume = must(rt.LoadImage(folder + "ball.nrrd"))
	timed := func(total *time.Duration, work func() error) {
		start := time.Now()
		if err := work(); err != nil {
			b.Fatal(err)
		}
		*total += time.Since(start)
	}
	for _, parts := range []int{16, 256} {
		b.Run(fmt.Sprint(parts), func(b *testing.B) {
			var single, one, many time.Duration
			for b.Loop() {
				timed(&single, func() error {
					return formats.Save(folder+"single.nrrd", must(must(volrend.Run(b.Context(), in)).RgbImage()))
				})
				timed(&one, func() error { _, err := execute(b.Context(), renderer, 1, jobs); return err })
				timed(&many, func() error { _, err := execute(b.Context(), renderer, parts, jobs); return err })
			}
			each := func(total time.Duration) float64 { return total.Seconds() * 1e3 / float64(b.N) }
			b.ReportMetric(each(single), "ms/single")
			b.ReportMetric(each(one-single), "ms/pipeline")
			b.ReportMetric(each(many-one)/float64(parts-1), "ms/part")
			b.ReportMetric(float64(many)/float64(single), "×single")
		})
	}
}
