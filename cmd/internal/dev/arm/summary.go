package main

import (
	"fmt"
	"math"

	"github.com/godiderot/diderot/cmd/internal/dev/doctable"
)

// summary returns the table of the docs.
func summary(all []measurement) doctable.Table {
	table := doctable.Table{append([]string{"program", "portable, millions", "NEON, millions", "portable over NEON", "hottest passage"}, cores...)}
	logs := 0.0
	for _, m := range all {
		logs += math.Log(m.portable / m.neon.total)
		row := []string{
			m.name, fmt.Sprintf("%.0f", m.portable/1e6), fmt.Sprintf("%.0f", m.neon.total/1e6),
			fmt.Sprintf("%.1f×", m.portable/m.neon.total), fmt.Sprintf("%.0f%%", 100*m.neon.passages[0].executed/m.neon.total),
		}
		for _, e := range m.estimates {
			row = append(row, fmt.Sprintf("%.2f× (%.2f×)", e.cycles/max(e.loads, e.multiplications), e.cycles/e.all))
		}
		table = append(table, row)
	}
	mean := make([]string, len(table[0]))
	mean[0], mean[3] = "**geometric mean**", fmt.Sprintf("**%.1f×**", math.Exp(logs/float64(len(all))))
	return append(table, mean)
}
