package volrend

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// BenchmarkShards times one picture drawn by one process, and by many in turn with a merge.
func BenchmarkShards(b *testing.B) {
	dir := b.TempDir()
	timed := func(folder, name string, args ...string) time.Duration {
		cmd, start := exec.CommandContext(b.Context(), name, args...), time.Now()
		cmd.Dir = folder
		if output, err := cmd.CombinedOutput(); err != nil {
			b.Fatalf("%v: %s", err, output)
		}
		return time.Since(start)
	}
	diderot, program := filepath.Join(dir, "diderot.exe"), filepath.Join(dir, "volrend.exe")
	timed(".", "go", "build", "-o", diderot, "../../cmd/diderot")
	timed(".", "go", "run", "../volumes", dir)
	timed(".", diderot, "build", "-o", program, "volrend.diderot")
	draw := func(args ...string) time.Duration {
		return timed(dir, program, append(args, "-volume", "knot.nrrd", "-width", "2048", "-height", "2048")...)
	}
	for _, parts := range []int{16, 256} {
		b.Run(fmt.Sprint(parts), func(b *testing.B) {
			var single, shards, merge time.Duration
			for b.Loop() {
				single += draw()
				args := []string{"merge", "-o", "merged.nrrd"}
				for i := range parts {
					args = append(args, fmt.Sprint(i, ".nrrd"))
					shards += draw("--shard", fmt.Sprint(i+1, "/", parts), "-o", args[len(args)-1])
				}
				merge += timed(dir, diderot, args...)
			}
			each := func(total time.Duration) float64 { return total.Seconds() * 1e3 / float64(b.N) }
			b.ReportMetric(each(single), "ms/single")
			b.ReportMetric(each(shards-single)/float64(parts), "ms/part")
			b.ReportMetric(each(merge), "ms/merge")
			b.ReportMetric(float64(shards+merge)/float64(single), "×single")
		})
	}
}
