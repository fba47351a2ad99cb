package main

import (
	"fmt"
	"math"

	"github.com/godiderot/diderot/cmd/internal/dev/doctable"
	"github.com/godiderot/diderot/rt/abi"
)

// summary returns the table of instructions, in millions.
func summary(all []measurement) doctable.Table {
	table := doctable.Table{{"program", "sample", "go", "neon", "go over neon", "neon's start", "bytes against avx2"}}
	logs := 0.0
	for _, m := range all {
		portable, neon := millions(m.whole[abi.Go]), millions(m.whole[abi.NEON])
		logs += math.Log(portable / neon)
		start := "" // a whole run includes it, but does not tell it apart
		if c := m.start[abi.NEON]; c != nil {
			start = figure("%.0f", millions(c))
		}
		table = append(table, []string{
			m.name, m.sample.String(), figure("%.0f", portable), figure("%.0f", neon), figure("%.2f×", portable/neon),
			start, string(m.likeness),
		})
	}
	return append(table, []string{"**geometric mean**", "", "", "", figure("**%.2f×**", math.Exp(logs/float64(len(all)))), "", ""})
}

// millions is NaN for what has not run.
func millions(c counts) float64 {
	if c == nil {
		return math.NaN()
	}
	return c.total() / 1e6
}

func figure(format string, x float64) string {
	if math.IsNaN(x) {
		return "not run"
	}
	return fmt.Sprintf(format, x)
}
