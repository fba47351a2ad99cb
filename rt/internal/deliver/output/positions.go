package output

import (
	"fmt"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/cloud"
	"github.com/godiderot/diderot/rt/internal/format/save"
)

// Positions picks the output that has them, by its type and, of several, by its name. It returns
// nil if the file would hold no points or lines.
func Positions(path string, forms []Form) (*Form, error) {
	// VTK's legacy format has images too, and an array of several axes is one.
	isNoImage := func(f Form) bool {
		return f.Dynamic || f.Grid.List || len(f.Grid.Sizes) == 1 && f.values().CanBePositions()
	}
	if format, _ := save.Format(path); len(forms) == 0 || !save.HoldsClouds(path) || format == ".vtk" && !slices.ContainsFunc(forms, isNoImage) {
		return nil, nil
	}
	left := slices.DeleteFunc(slices.Clone(forms), func(f Form) bool { return !f.values().CanBePositions() })
	if len(left) == 0 {
		return nil, fmt.Errorf("cannot write %s: points need an output that is a vec2 or a vec3, and lines a sequence of those, but it has only %s", path, namesOf(forms))
	}
	for _, isLikelier := range []func(Form) bool{
		func(f Form) bool { return f.values().Role() == cloud.Data },
		func(f Form) bool { return f.Dynamic },
		func(f Form) bool {
			return slices.Contains(strings.Fields("p x pos position positions point points path tract line"), strings.ToLower(f.Name))
		},
	} {
		if slices.ContainsFunc(left, isLikelier) {
			left = slices.DeleteFunc(left, func(f Form) bool { return !isLikelier(f) })
		}
	}
	if len(left) > 1 {
		return nil, fmt.Errorf("cannot write %s: each of %s could have the positions; call that output pos, or name the file for it alone, as in -o-%s %[1]s", path, namesOf(left), left[0].Name)
	}
	return &left[0], nil
}

func namesOf(forms []Form) string {
	var names []string
	for _, f := range forms {
		names = append(names, f.Name)
	}
	return strings.Join(names, ", ")
}
