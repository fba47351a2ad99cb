package volrend

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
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
	for _, c := range []struct{ size, parts int }{{32, 256}, {2048, 16}, {2048, 256}} {
		draw := func(args ...string) time.Duration {
			args = append(args, strings.Fields("-level 0.5 -direction 0 0 1 -at 0 0 0 -eye 3.2 -4.4 3")...) // so that no part computes them
			return timed(dir, program, append(args, "-volume", "knot.nrrd", "-width", fmt.Sprint(c.size), "-height", fmt.Sprint(c.size))...)
		}
		b.Run(fmt.Sprintf("%d pixels wide in %d", c.size, c.parts), func(b *testing.B) {
			single, split := time.Hour, time.Hour
			for b.Loop() {
				single = min(single, draw())
				args, shards := []string{"merge", "-o", "merged.nrrd"}, time.Duration(0)
				for i := range c.parts {
					args = append(args, fmt.Sprint(i, ".nrrd"))
					shards += draw("--shard", fmt.Sprint(i+1, "/", c.parts), "-o", args[len(args)-1])
				}
				split = min(split, shards+timed(dir, diderot, args...))
			}
			b.ReportMetric(1e3*single.Seconds(), "ms/single")
			b.ReportMetric(1e3*(split-single).Seconds()/float64(c.parts), "ms/part")
			b.ReportMetric(float64(split)/float64(single), "×single")
		})
	}
}
