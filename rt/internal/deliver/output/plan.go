package output

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/program"
)

// Check returns an error unless the Paths can hold their outputs, as far as the source tells.
func (s *Set) Check() error {
	var strands []*file
	for n, out := range s.Program.Outputs {
		f := &file{Form: Outline(s.Program, out, s.Types), path: s.Paths[n]}
		switch {
		case f.path == "":
		case !out.Global:
			strands = append(strands, f)
		default:
			if err := s.share(f); err != nil {
				return err
			}
		}
	}
	return s.share(strands...)
}

// share gives the files of one group their clouds, and checks the others.
func (s *Set) share(group ...*file) (err error) {
	for _, f := range group {
		if f.cloud != nil {
			continue
		}
		sharing := slices.DeleteFunc(slices.Clone(group), func(other *file) bool { return other.path != f.path })
		var named, carried []Form
		for _, other := range sharing {
			if s.Carried[other.Name] != "" {
				carried = append(carried, other.Form)
			} else {
				named = append(named, other.Form)
			}
		}
		if f.cloud, err = CloudOf(f.path, named...); err != nil {
			return err
		}
		if f.cloud == nil && len(sharing) > 1 && f.path != save.StandardStream {
			return fmt.Errorf("the output %s and the output %s would both go to %s", sharing[0].Name, sharing[1].Name, f.path)
		}
		if f.cloud == nil {
			err = f.Check(f.path)
		}
		for _, form := range carried {
			err = cmp.Or(err, f.cloud.Add(form))
		}
		if err != nil {
			return err
		}
		for _, other := range sharing {
			other.cloud = f.cloud
		}
	}
	return nil
}

// Plan finds what would keep a group of outputs from being written, before they are computed.
func (s *Set) Plan(r *program.Result) error {
	if s.latest = r; s.files == nil {
		s.files = files{}
	}
	if err := s.describe(s.files, r, r.Whole, s.Paths); err != nil || s.Divert != nil {
		return err
	}
	var group []*file
	_ = s.files.each(r, func(f *file, _ program.Column) error { group = append(group, f); return nil })
	if err := s.share(group...); err != nil {
		return err
	}
	for _, f := range group {
		if f.cloud == nil {
			f.Warn(f.path, s.Warn)
		} else if f.cloud.Positions() == f.Name {
			f.cloud.Warn(s.Warn)
		}
	}
	return nil
}

// describe adds a file for each column of a group that has a path.
func (s *Set) describe(to files, group *program.Result, shape []int, paths []string) (err error) {
	for _, column := range group.Columns {
		if paths[column.Number] == "" {
			continue
		}
		column.Data = nil
		grid := (&program.Result{Shape: shape}).Values(column)
		grid.List = !group.Array
		if grid, err = s.place(grid, column); err != nil {
			return err
		}
		form := Form{Name: column.Name, Grid: grid, Dynamic: column.Type.Dynamic, Type: chosen(s.Types, column.Output), World: column.World}
		to[column.Number] = &file{Form: form, path: paths[column.Number], plan: group}
	}
	return nil
}
