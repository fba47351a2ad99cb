package preview

import (
	"slices"

	"github.com/godiderot/diderot/rt/internal/command/preview/survey"
	"github.com/godiderot/diderot/rt/internal/format/picture"
	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A view is how the page wants one output shown. What does not suit the output is ignored,
// since the program may have changed.
type view struct {
	AsPoints  bool        `json:"asPoints"`
	Component *int        `json:"component"`
	Plane     []int       `json:"plane"` // the axes that run across and down
	At        map[int]int `json:"at"`    // the index on each other axis
	Range     *[2]float64 `json:"range"`
}

// A layout is the view that is in fact used. It depends on an output's shape, and not on its values.
type layout struct {
	Name       string    `json:"name"`    // of the output
	Choices    []string  `json:"choices"` // the outputs that can be drawn
	Sizes      []int     `json:"sizes"`
	Spacing    []float64 `json:"spacing"`
	Components int       `json:"components"`
	HasPicture bool      `json:"hasPicture"`
	HasPaths   bool      `json:"hasPaths"`
	Component  *int      `json:"component"` // nil for all
	Plane      [2]int    `json:"plane"`
	At         []int     `json:"at"`

	subject       subject
	asPoints      bool
	blackAndWhite *[2]float64 // nil leaves them to the values
}

// layOut returns the layout for a request, or nil if there is nothing to draw. GivenRange is that
// of the command line, which is for the output that is shown first.
func (all subjects) layOut(r request, givenRange *[2]float64) *layout {
	if len(all) == 0 {
		return nil
	}
	s := all.choose(r.Output)
	v := r.Views[s.Name]
	l := &layout{
		Name: s.Name, Sizes: s.values.Sizes, Spacing: survey.Spacing(s.values), Components: s.values.Components(),
		HasPicture: len(s.values.Sizes) > 1 && !s.Type.Dynamic, HasPaths: s.Type.Dynamic, subject: s, asPoints: v.AsPoints,
	}
	for _, other := range all {
		l.Choices = append(l.Choices, other.Name)
	}
	if !l.isPicture() {
		return l
	}
	switch {
	case v.Component != nil && 0 <= *v.Component && *v.Component < l.Components && l.Components > 1:
		l.Component = v.Component
	case picture.Check(nil, l.Components) != nil:
		l.Component = new(int)
	}
	switch {
	case v.Range != nil && save.CheckRange(*v.Range) == nil:
		l.blackAndWhite = v.Range
	case s.Name == all.choose("").Name:
		l.blackAndWhite = givenRange
	}
	l.place(v)
	return l
}

func (l *layout) isPicture() bool { return l.HasPicture && !l.asPoints }

// isPNG reports whether the picture is all of the output.
func (l *layout) isPNG() bool {
	return l.isPicture() && l.Component == nil && len(raster.Thick(l.Sizes)) <= 2
}

// place chooses the plane of a slice, and where it is.
func (l *layout) place(v view) {
	var thick []int
	for axis, size := range l.Sizes {
		at, chosen := v.At[axis]
		if !chosen {
			at = size / 2
		}
		if l.At = append(l.At, min(max(at, 0), size-1)); size > 1 {
			thick = append(thick, axis)
		}
	}
	switch p := v.Plane; {
	case len(thick) > 2 && len(p) == 2 && p[0] != p[1] && slices.Contains(thick, p[0]) && slices.Contains(thick, p[1]):
		l.Plane = [2]int(p)
	case len(thick) >= 2:
		l.Plane = [2]int(thick)
	case len(thick) == 1 && thick[0] > 0:
		l.Plane = [2]int{0, thick[0]}
	default:
		l.Plane = [2]int{0, 1}
	}
}
