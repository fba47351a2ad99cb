package preview

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// valuesOf returns a line for each global output that is no image.
func valuesOf(r *program.Result) (lines []string) {
	for _, global := range r.Globals {
		if column := global.Columns[0]; column.Type.Dim == 0 {
			lines = append(lines, column.Name+" = "+brief(column))
		}
	}
	return lines
}

// brief returns the one value of a column in source syntax, with no more numbers and digits than
// are read at a glance.
func brief(column program.Column) string {
	const mostNumbers = 16
	t, samples := column.Type, &raster.Raster{Type: column.Samples, Data: column.Data}
	lists := t.Lists
	if t.Dynamic {
		lists = slices.Concat(column.Lengths, lists)
	}
	sizes, next := slices.Concat(lists, t.Shape), 0
	var value func(axis int) string
	value = func(axis int) string {
		if axis == len(sizes) {
			next++
			return number(t.Kind, samples, next-1)
		}
		var items []string
		for len(items) < sizes[axis] && next < mostNumbers {
			items = append(items, value(axis+1))
		}
		if len(items) < sizes[axis] {
			items = append(items, fmt.Sprintf("… %d more", sizes[axis]-len(items)))
		}
		if axis < len(lists) {
			return "{" + strings.Join(items, ", ") + "}"
		}
		return "[" + strings.Join(items, ", ") + "]"
	}
	return value(0)
}

func number(kind abi.Kind, samples *raster.Raster, at int) string {
	var x [1]float64
	switch samples.ReadFloats(x[:], at); {
	case kind == abi.Bool:
		return strconv.FormatBool(x[0] != 0)
	case samples.Type.IsFloat():
		return strconv.FormatFloat(x[0], 'g', 6, 64)
	}
	return samples.SampleText(at)
}
