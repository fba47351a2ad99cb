package zarr

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/pick"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A layout says which of an array's axes become which of a raster's.
type layout struct {
	form  raster.Raster // with no samples yet
	spans []span        // for each axis of the array
	order []int         // the array's axes that the raster has, fastest first
}

// newLayout takes a whole array as the raster, apart from what choice picks. Axes may be nil.
func newLayout(shape []int, axes []axis, choice *pick.Choice) (*layout, error) {
	l := &layout{}
	byRole := map[role][]int{}
	for i, size := range shape {
		l.spans = append(l.spans, span{count: size})
		if axes != nil {
			byRole[axes[i].role()] = append(byRole[axes[i].role()], i)
		}
	}
	if axes == nil {
		return l, l.loose(choice)
	}
	grid, time, within := byRole[space], byRole[times], slices.Concat(byRole[other], byRole[channels])
	if len(grid) < 1 || len(grid) > 3 {
		return nil, fmt.Errorf("the image has %d axes in space, but needs 1 to 3", len(grid))
	}
	if err := cmp.Or(l.pick("volume", &choice.Volume, time), l.pick("channel", &choice.Channel, within)); err != nil {
		return nil, err
	}
	slices.Reverse(grid)
	if !slices.ContainsFunc(grid, func(i int) bool { return !slices.Contains([]string{"x", "y", "z"}, strings.ToLower(axes[i].Name)) }) {
		slices.SortStableFunc(grid, func(i, j int) int { return cmp.Compare(strings.ToLower(axes[i].Name), strings.ToLower(axes[j].Name)) })
	}
	time, within = l.thick(time), l.thick(within)
	if isFlat := len(grid) == 2 || len(grid) == 3 && shape[grid[2]] == 1; isFlat && len(time) == 1 {
		grid, time = append(grid[:2], time[0]), nil
		axes[grid[2]] = axis{step: 1} // a time is no length
	}
	components := slices.Concat(time, within)
	l.form = raster.Raster{Sizes: l.counts(grid), Shape: l.counts(components), Volumes: l.product(time)}
	if len(components) > 0 {
		l.form.Kind = "list"
	}
	slices.Reverse(components)
	l.order = slices.Concat(components, grid)
	return l, l.place(permuted(axes, grid))
}

// loose lays out an array with no names as NumPy's are. Beyond three axes, the first runs over volumes.
func (l *layout) loose(choice *pick.Choice) (err error) {
	for i := range slices.Backward(l.spans) {
		l.order = append(l.order, i)
	}
	if len(l.order) > 3 && choice.Volume != nil {
		l.order, err = l.order[:len(l.order)-1], l.pick("volume", &choice.Volume, []int{0})
	}
	l.form = raster.Raster{Sizes: l.counts(l.order), Loose: true}
	return err
}

// pick follows and clears one field of a choice, which counts along these axes.
func (l *layout) pick(what string, field **int, axes []int) error {
	if *field == nil {
		return nil
	}
	index := **field
	if err := raster.CheckPick(what, index, l.product(axes)); err != nil {
		return err
	}
	for _, i := range slices.Backward(axes) {
		l.spans[i], index = span{from: index % l.spans[i].count, count: 1}, index/l.spans[i].count
	}
	*field = nil
	return nil
}

func (l *layout) counts(axes []int) (counts []int) {
	for _, i := range axes {
		counts = append(counts, l.spans[i].count)
	}
	return counts
}

// product stops growing where it is too large for any image.
func (l *layout) product(axes []int) int {
	n := int64(1)
	for _, count := range l.counts(axes) {
		n = min(n*int64(count), raster.MaxAxisSize)
	}
	return int(n)
}

func (l *layout) thick(axes []int) []int {
	return slices.DeleteFunc(axes, func(i int) bool { return l.spans[i].count == 1 })
}

// place puts the grid in the unit of its first axis, which also serves those that name none.
func (l *layout) place(grid []axis) error {
	var origin, steps []float64
	var units []string
	for i, a := range grid {
		if a.step == 0 && l.form.Sizes[i] == 1 {
			a.step = 1
		}
		if a.step == 0 {
			return errors.New("the scale of the axis " + raster.Printable(a.Name) + " is 0")
		}
		origin, steps, units = append(origin, a.origin), append(steps, a.step), append(units, cmp.Or(a.Unit, grid[0].Unit))
	}
	if units[0] == "" {
		clear(units)
	}
	unit, err := raster.CommonUnit(units, origin, steps)
	l.form.Orientation = raster.Spaced(origin, steps)
	l.form.Unit = unit
	return cmp.Or(err, l.form.ValidateOrientation())
}

// window returns where the array's elements go in out.
func (l *layout) window(out []byte, elementSize int) window {
	step := elementSize
	for _, i := range l.order {
		l.spans[i].step, step = step, step*l.spans[i].count
	}
	return window{l.spans, out}
}
