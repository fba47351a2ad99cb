package output

import (
	"errors"
	"fmt"
	"slices"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// Model returns an image's grid and orientation without its samples, for outputs to copy.
// Unless space is "", they are converted to that frame.
func Model(image *raster.Raster, space string) (*raster.Raster, error) {
	model := &raster.Raster{Name: image.Name, Sizes: image.Sizes, Loose: image.Loose, Orientation: image.Orientation}
	if space == "" {
		return model, nil
	}
	return model.InSpace(space)
}

// takesLike reports whether a Set's Like is for this output.
func takesLike(p *program.Program, out abi.Output) bool {
	return !out.Global || p.Strand == "" && out.Type.Dim > 0
}

// CheckLike returns an error if a Set's Like would place none of p's outputs.
func CheckLike(p *program.Program) error {
	switch {
	case slices.ContainsFunc(p.Outputs, func(out abi.Output) bool { return takesLike(p, out) }):
		return nil
	case p.Strand != "":
		return errors.New("it places the outputs of the strands, and they have none")
	}
	return errors.New("the program has neither strands nor an image output to place")
}

// place returns a column's grid where it lies in the world.
func (s *Set) place(grid *raster.Raster, column program.Column) (placed *raster.Raster, err error) {
	switch {
	case s.Like != nil && takesLike(s.Program, column.Output):
		if placed, err = grid.Like(s.Like); err != nil {
			return nil, fmt.Errorf("--like %w", err)
		}
		return placed, nil
	case column.Model != nil:
		return grid.Like(column.Model)
	}
	return grid, nil
}
