package output

import (
	"fmt"
	"math"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// formatOf returns the format of the file that has the output's samples.
func (f Form) formatOf(path string) string {
	format, _ := save.Format(targets(path, f.Dynamic)[0])
	return format
}

func (f Form) isPicture(path string) bool { return save.IsPicture(targets(path, f.Dynamic)[0]) }

// checkType returns an error unless path's format can have the type that was chosen.
func (f Form) checkType(path string) error {
	if f.Type == nil {
		return nil
	}
	voxels := *f.Grid
	voxels.Kind = voxels.ComponentKind()
	switch t, format := *f.Type, f.formatOf(path); {
	case (format == ".gif" || format == ".pbm") && t != raster.Uint8:
		return fmt.Errorf("cannot write %s as %s: the format's levels are uint8; choose that for the output %s, or another format", path, t, f.Name)
	case f.isPicture(path) && t != raster.Uint8 && t != raster.Uint16:
		return fmt.Errorf("cannot write %s as %s: a %s has uint8 or uint16; choose one of those for the output %s, or another format", path, t, strings.ToUpper(format[1:]), f.Name)
	case format == ".nii" && !t.IsFloat() && !f.Dynamic && voxels.Anatomical() && voxels.IsDirected():
		// ITK takes only vectors of reals to be in RAS, and an int may have no negative to be turned into.
		return fmt.Errorf("cannot write %s as %s: the output %s has vectors or matrices, which NIfTI's readers turn into their frame only if they are reals; choose float32 or float64, or write NRRD", path, t, f.Name)
	}
	return nil
}

// asWritten returns the form and the options of the files at path. The samples must be rounded
// on their way there if that form's grid has another type than f's.
func (f Form) asWritten(path string, options save.Options) (Form, save.Options) {
	if options.Name = f.Name; f.Type == nil {
		return f, options
	}
	if f.isPicture(path) {
		if options.Deep = *f.Type == raster.Uint16; options.Range != nil { // the range makes the levels, so the values keep their fractions
			return f, options
		}
		options.Range = &[2]float64{0, math.Ldexp(1, 8*f.Type.Size()) - 1}
	}
	f.Grid = new(*f.Grid)
	f.Grid.Type = *f.Type
	return f, options
}

// isRounded reports whether the files at path have another type than the samples.
func (f Form) isRounded(path string, options save.Options) bool {
	written, _ := f.asWritten(path, options)
	return written.Grid.Type != f.Grid.Type
}

// A rounder is a Stream that gives its samples to another in the form's Type.
type rounder struct {
	Stream
	form   Form
	path   string
	buffer []byte

	samples           int // that have been written
	strands, elements int // of sequences, that have been counted

	// The sample that did not fit, which is the one after those written. In a sequence, its
	// strand is known only once that has been counted.
	misfit string
}

func (r *rounder) Write(data []byte) (int, error) {
	const most = 32 << 10 // samples at a time, so that they stay in the cache
	from, to := r.form.Grid.Type, *r.form.Type
	if r.buffer == nil {
		r.buffer = make([]byte, most*to.Size())
	}
	for done := 0; done < len(data) && r.misfit == ""; done += most * from.Size() {
		piece := raster.Raster{Type: from, Data: data[done:min(len(data), done+most*from.Size())]}
		if at := piece.Round(r.buffer, to); at >= 0 {
			r.samples, r.misfit = r.samples+at, piece.SampleText(at)
			break
		}
		if _, err := r.Stream.Write(r.buffer[:piece.Len()*to.Size()]); err != nil {
			return done, err
		}
		r.samples += piece.Len()
	}
	if r.misfit != "" && !r.form.Dynamic {
		return 0, r.refuse(r.samples/r.form.Grid.Components(), 0)
	}
	return len(data), nil
}

func (r *rounder) Count(strands int, lengths []int) error {
	element := r.samples / r.form.Grid.Components()
	for _, length := range lengths {
		if r.misfit != "" && element < r.elements+length {
			return r.refuse(r.strands, element-r.elements)
		}
		r.strands, r.elements = r.strands+1, r.elements+length
	}
	return r.Stream.Count(strands, lengths)
}

// refuse returns the error for the misfit, which is in this strand and this element of its sequence.
func (r *rounder) refuse(strand, element int) error {
	to, files := *r.form.Type, targets(r.path, r.form.Dynamic)
	lo, hi := to.Limits()
	wayOut := "choose a type that holds it, or clamp the values in the program"
	switch {
	case r.form.isPicture(r.path):
		wayOut = "give the range of values from black to white, or clamp them in the program"
	case r.misfit == "NaN":
		wayOut = "choose float32 or float64, or replace NaN in the program"
	}
	return fmt.Errorf("cannot write %s as %s, which holds %s to %s: the output %s has %s%s; %s",
		files[len(files)-1], to, lo, hi, r.form.Name, r.misfit, r.where(strand, element), wayOut)
}

// where names the place of the misfit, leaving out what there is only one of.
func (r *rounder) where(strand, element int) (place string) {
	grid, word := r.form.Grid, "in"
	add := func(isWanted bool, format string, index any) {
		if isWanted {
			place, word = place+" "+word+" "+fmt.Sprintf(format, index), "of"
		}
	}
	index, rest := "", strand
	for _, size := range grid.Sizes {
		index, rest = fmt.Sprint(index, ", ", rest%size), rest/size
	}
	add(grid.Components() > 1, "component %d", r.samples%grid.Components())
	add(r.form.Dynamic, "element %d", element)
	add(grid.List && (grid.Voxels() > 1 || strand > 0), "strand %d", strand)
	add(!grid.List, "voxel [%s]", index[len(", "):])
	return place
}
