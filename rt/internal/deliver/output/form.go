// Package output puts the outputs of a run into files, at its end or as its strands end.
package output

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/format/picture"
	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/format/tiff"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A Form describes an output: it is all that the output's files hold, except the samples.
type Form struct {
	Name    string
	Grid    *raster.Raster // has no data; for a collection, it is a list of all the strands at the start
	Dynamic bool           // each strand outputs a sequence of values, and not just one
	Type    *raster.Type   // that the files have, or nil for that of the Grid, which the samples come in
	World   raster.World
}

// Outline returns the form of an output as far as the program's source tells it. Types is as in a [Set].
func Outline(p *program.Program, out abi.Output, types map[string]raster.Type) Form {
	axes := p.Axes
	if out.Global {
		axes = out.Type.Dim
	}
	grid := program.RasterOf(out.Type, p.SampleType(out.Type.Kind), nil, slices.Repeat([]int{1}, max(1, axes)))
	grid.List = axes == 0
	return Form{Name: out.Name, Grid: grid, Dynamic: out.Type.Dynamic, Type: chosen(types, out)}
}

func chosen(types map[string]raster.Type, out abi.Output) *raster.Type {
	if t, ok := types[out.Name]; ok {
		return &t
	}
	return nil
}

// Files returns the files for an output. They are two for a detached header, and for a dynamic
// sequence unless it is written as lines. Numbered frames count as one.
func Files(path string, dynamic bool) []string {
	if data := save.DataFile(path); data != "" && !dynamic {
		return []string{path, data}
	}
	return targets(path, dynamic)
}

// targets returns the names that package save is given for an output.
func targets(path string, dynamic bool) []string {
	if !dynamic || save.HoldsClouds(path) {
		return []string{path}
	}
	if path == save.StandardStream {
		return []string{path, path}
	}
	extension := save.Extension(path)
	if format, _ := save.Format(path); !slices.Contains([]string{".nrrd", ".nii", ".npy", ".csv"}, format) {
		path, extension = path+".nrrd", ".nrrd"
	}
	stem := strings.TrimSuffix(path, extension)
	return []string{stem + "-len" + extension, stem + "-data" + extension}
}

// Check returns an error unless path's format can hold the output, which is in no [Cloud].
func (f Form) Check(path string) error {
	if err := save.CheckName(path); err != nil {
		return err
	}
	if format, _ := save.Format(path); f.Dynamic && slices.Contains(strings.Fields(".tif .tiff .vti .gif .pnm .pgm .ppm .pbm"), format) {
		return fmt.Errorf("cannot write %s: the format has no sequences, and the output %s is one; write .nrrd, .npy or .csv, or for lines .vtp", path, f.Name)
	}
	if err := f.checkType(path); err != nil {
		return err
	}
	written, _ := f.asWritten(path, save.Options{})
	return save.Suits(targets(path, f.Dynamic)[0], written.Grid)
}

// Warn tells of what could mislead whoever opens the output's files, which have passed Check.
func (f Form) Warn(path string, warn func(message string)) {
	if f.Dynamic {
		return
	}
	switch format, _ := save.Format(path); {
	case format == ".nii" && f.Grid.Directions != nil && !f.Grid.Anatomical() && f.Grid.Labels == nil:
		warn(fmt.Sprintf("warning: the output %s takes its place from an image that names no frame, but %s will be in RAS, so a viewer may turn one against the other; write NRRD to be safe", f.Name, path))
	case (format == ".tif" || format == ".tiff") && !tiff.KeepsPlace(f.Grid):
		warn(fmt.Sprintf("warning: the output %s is flipped or turned in its world, which TIFF cannot say, so %s keeps only the size of its voxels; write NRRD or NIfTI to keep its place", f.Name, path))
	}
	if frames := save.FramesOf(path); frames != nil {
		if _, count := picture.Frames(f.Grid.Sizes); slices.Contains(frames.Existing(), frames.Name(count)) {
			warn(fmt.Sprintf("warning: the output %s has %d frames, so %s and any after it stay as they are", f.Name, count, frames.Name(count)))
		}
	}
}

// contents is what the files of an output hold, for the strands that have been counted.
type contents struct {
	Form
	strands, elements int
	perStrand         raster.Raster // the values or, for sequences, an offset and a length
	sequences         raster.Raster
}

func (f Form) contents() *contents {
	c := &contents{Form: f, perStrand: *f.Grid}
	if f.Dynamic {
		c.perStrand = raster.Raster{Type: raster.Int32, Shape: []int{2}, Sizes: f.Grid.Sizes, List: f.Grid.List, Undirected: true, Orientation: f.Grid.Orientation}
		c.sequences = raster.Raster{Type: f.Grid.Type, Shape: f.Grid.Shape, Kind: f.Grid.Kind, List: true}
	}
	return c
}

// count adds strands, and returns the offsets and lengths of their sequences.
func (c *contents) count(strands int, lengths []int) ([]byte, error) {
	spans, err := memory.Grow[int32](nil, 2*len(lengths))
	if err != nil {
		return nil, err
	}
	for _, length := range lengths {
		if length > math.MaxInt32-c.elements {
			return nil, fmt.Errorf("the output %s has more than the %d elements that its file's offsets can count", c.Name, math.MaxInt32)
		}
		spans, c.elements = append(spans, int32(c.elements), int32(length)), c.elements+length
	}
	if c.strands += strands; c.Grid.List {
		c.perStrand.Sizes = []int{c.strands}
	}
	c.sequences.Sizes = []int{c.elements}
	return raster.Bytes(spans), nil
}

// save writes an output that is in memory, and need not be rounded.
func (f Form) save(path string, samples []byte, strands int, lengths []int, options save.Options) error {
	f, options = f.asWritten(path, options)
	c, files := f.contents(), targets(path, f.Dynamic)
	spans, err := c.count(strands, lengths)
	if err != nil {
		return err
	}
	if c.perStrand.Data = samples; !f.Dynamic {
		return save.File(path, &c.perStrand, options)
	}
	c.perStrand.Data, c.sequences.Data = spans, samples
	return (&stream{files: []save.Stream{save.Later(files[0], &c.perStrand, options, 0), save.Later(files[1], &c.sequences, options, 0)}}).Keep()
}

// A Stream takes one output of the strands in order. Its Writer takes their samples, each whole.
type Stream interface {
	io.Writer
	// Keep completes the files, all or none.
	Keep() error
	// Discard leaves what was at their paths as it was. After Keep it does nothing.
	Discard()
	// Count adds some strands, after their samples have been written. For a dynamic sequence,
	// lengths has each strand's number of elements.
	Count(strands int, lengths []int) error
}

const sequencesRoom = 2 << 20

// Begin starts the output's files. It holds no more than room bytes in memory.
func (f Form) Begin(path string, options save.Options, room int) (Stream, error) {
	written, options := f.asWritten(path, options)
	s, files := &stream{contents: written.contents()}, targets(path, f.Dynamic)
	if f.Dynamic { // they may be long, and the memory that holds them makes Go's collector keep as much again
		room = min(room, sequencesRoom)
	}
	for n, outline := range []*raster.Raster{&s.perStrand, &s.sequences}[:len(files)] {
		begin := save.Begin
		if outline.List {
			begin = save.BeginList
		}
		file, err := begin(files[n], outline, options)
		if err != nil {
			s.Discard()
			return nil, err
		}
		if file == nil {
			file = save.Later(files[n], outline, options, room/len(files))
		}
		s.files = append(s.files, file)
	}
	if s.Writer = s.files[len(s.files)-1]; written.Grid.Type != f.Grid.Type {
		return &rounder{Stream: s, form: f, path: path}, nil
	}
	return s, nil
}

type stream struct {
	io.Writer
	*contents
	files []save.Stream
}

func (s *stream) Count(strands int, lengths []int) error {
	spans, err := s.count(strands, lengths)
	if err == nil && s.Dynamic {
		_, err = s.files[0].Write(spans)
	}
	return err
}

func (s *stream) Keep() error {
	defer s.Discard()
	for _, step := range []func(save.Stream) error{save.Stream.Complete, save.Stream.Keep} {
		for _, f := range s.files {
			if err := step(f); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *stream) Discard() {
	for _, f := range s.files {
		f.Discard()
	}
}
