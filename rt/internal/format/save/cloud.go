package save

import (
	"errors"
	"fmt"
	"io"

	"github.com/godiderot/diderot/rt/internal/format/cloud"
	"github.com/godiderot/diderot/rt/internal/format/vtkout"
)

type cloudFormat struct {
	check func(*cloud.Cloud) error // or nil
	write func(io.Writer, *cloud.Cloud) error
}

func cloudFormatOf(name string) cloudFormat {
	switch extension, _ := Format(name); extension {
	case ".ply":
		return cloudFormat{cloud.CheckPLY, cloud.WritePLY}
	case ".tck":
		return cloudFormat{cloud.CheckTCK, cloud.WriteTCK}
	case ".trk":
		return cloudFormat{cloud.CheckTRK, cloud.WriteTRK}
	case ".vtk":
		return cloudFormat{write: vtkout.WriteLegacyCloud}
	case ".vtp":
		return cloudFormat{write: vtkout.WriteCloud}
	}
	return cloudFormat{}
}

// HoldsClouds reports whether a file with this name can hold points or lines. Of such files,
// only VTK's legacy ones can hold an image instead.
func HoldsClouds(name string) bool { return cloudFormatOf(name).write != nil }

// HoldsTracts reports whether a file with this name must have its positions in RAS and mm.
func HoldsTracts(name string) bool {
	extension, _ := Format(name)
	return extension == ".tck" || extension == ".trk"
}

// SuitsCloud returns an error unless a file with this name can hold c, which need not have its data yet.
func SuitsCloud(name string, c *cloud.Cloud) (err error) {
	switch f := cloudFormatOf(name); {
	case f.write == nil:
		err = errors.New("points and lines are written as .ply, .vtp, .vtk, .tck or .trk")
	case f.check != nil:
		err = f.check(c)
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", name, err)
	}
	return nil
}

// Cloud writes c whole or not at all.
func Cloud(path string, c *cloud.Cloud, options Options) error {
	if err := SuitsCloud(path, c); err != nil {
		return err
	}
	return options.Write(path, zipped(path, func(w io.Writer) error { return cloudFormatOf(path).write(w, c) }))
}
