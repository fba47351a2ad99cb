package main

import (
	"os"
	"strings"

	"github.com/godiderot/diderot/cmd/internal/dev/doctable"
)

// tenfold has inputs for a benchmark, and others that give it ten times the strands.
var tenfold = []struct{ program, few, many string }{
	{"particles", "-count 12000", "-count 120000"},
	{"particles", "-count 30000 -steps 10", "-count 300000 -steps 10"},
	{"resample", "-size 130 -step 0.014", "-size 280 -step 0.0065"},
	{"vr-lite-cam", "-width 320 -height 300", "-width 1012 -height 949"},
}

// scaling returns what ten times the strands cost.
func (t *track) scaling() (doctable.Table, error) {
	table := doctable.Table{{"program", "inputs", "s", "with ten times the strands", "peak MB", "with ten times", "their output, MB"}}
	for _, c := range tenfold {
		b := t.named(c.program)
		if b == nil {
			continue
		}
		executable, err := t.build(b, t.ours)
		if err != nil {
			return nil, err
		}
		few := &entrant{executable: executable, workers: 1, args: strings.Fields(c.few)}
		many := &entrant{executable: executable, workers: 1, args: strings.Fields(c.many)}
		if t.Tiny {
			few.args, many.args = b.Args, b.Args
		}
		if err := t.race(few, many); err != nil {
			return nil, err
		}
		output, err := os.Stat(many.output)
		if err != nil {
			return nil, err
		}
		table = append(table, []string{
			c.program, "`" + c.few + "`", figure("%.3f", few.seconds), times(many.seconds / few.seconds),
			figure("%.0f", few.megabytes), figure("%.0f", many.megabytes), figure("%.0f", float64(output.Size())/(1<<20)),
		})
	}
	return table, nil
}
