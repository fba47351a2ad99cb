package preview

import (
	"slices"

	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A subject is an output that can be drawn.
type subject struct {
	program.Column
	isArray bool

	// Values lie where the output's file would put them. Those of a draft are fewer than its Sizes say.
	values *raster.Raster
	// Draft has the values on their own grid, if only some strands have run.
	draft *raster.Raster
}

type subjects []subject

// subjectsOf returns the outputs of the strands, if any are left, and the images. Whole is the
// shape of all strands if only some have run, and like is the image of --like. Either may be nil.
func subjectsOf(r *program.Result, whole []int, like *raster.Raster) (all subjects) {
	for _, group := range r.Groups() {
		for _, column := range group.Columns {
			if group.Count == 0 || column.Global && !group.Array {
				continue
			}
			s := subject{Column: column, isArray: group.Array, values: group.Values(column)}
			if whole != nil && !column.Global {
				s.draft, s.values = s.values, (&program.Result{Shape: whole}).Values(column)
			}
			model := column.Model
			if like != nil && (!column.Global || len(r.Columns) == 0) {
				model = like
			}
			if model != nil && group.Array {
				if placed, err := s.values.Like(model); err == nil { // one that does not fit is left in its own grid
					s.values = placed
				}
			}
			all = append(all, s)
		}
	}
	return all
}

// choose returns the output with this name, or else the likeliest one to look at.
func (all subjects) choose(name string) subject {
	for _, suits := range []func(subject) bool{
		func(s subject) bool { return s.Name == name },
		func(s subject) bool { return s.Type.Dim > 0 },
		func(s subject) bool { return !s.isArray && s.Name == "pos" },
		func(s subject) bool { return !s.isArray && (s.Type.Width() == 2 || s.Type.Width() == 3) },
	} {
		if at := slices.IndexFunc(all, suits); at >= 0 {
			return all[at]
		}
	}
	return all[0]
}

// emptied returns the subjects without their values, which may take much memory.
func (all subjects) emptied() (empty subjects) {
	for _, s := range all {
		s.values = &raster.Raster{Type: s.values.Type, Shape: s.values.Shape, Sizes: s.values.Sizes}
		s.Data, s.Lengths, s.draft = nil, nil, nil
		empty = append(empty, s)
	}
	return empty
}
