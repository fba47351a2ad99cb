// Package scan shows an image with no program: it lays out its slices, cuts them, and makes a
// scalar volume for a renderer.
package scan

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"

	"github.com/godiderot/diderot/rt/internal/command/preview/survey"
	"github.com/godiderot/diderot/rt/internal/format/load"
	_ "github.com/godiderot/diderot/rt/internal/format/load/all" // a user may bring any format
	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A Scan is an image that is ready to be shown. Its methods may be called at the same time.
type Scan struct {
	image *raster.Raster // has at most three axes
	Description
}

// A Description is what the page lays out a scan by.
type Description struct {
	survey.Facts
	Planes    []Plane        `json:"planes"`    // three for a volume, one for a picture, and none for a line
	Channel   survey.Channel `json:"channel"`   // the one to show first
	HasColour bool           `json:"hasColour"` // its components may be red, green and blue
}

// Open reads the image in a file or a folder.
func Open(path string) (*Scan, error) {
	image, err := (&load.Files{CopyUpTo: load.ViewerCopyUpTo}).File(path)
	if err != nil {
		return nil, err
	}
	return New(image)
}

// New returns an image as a Scan.
func New(image *raster.Raster) (_ *Scan, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer raster.CatchFault(&err)
	if len(image.Data) == 0 {
		return nil, fmt.Errorf("%s: the image is empty", image.Name)
	}
	if image, err = inSpace(image); err != nil {
		return nil, err
	}
	s := &Scan{image, Description{Facts: survey.FactsOf(image), Planes: planesOf(image)}}
	s.HasColour = s.Components == 3 || s.Components == 4
	switch {
	case s.HasColour && (image.IsColour() || image.Type == raster.Uint8) && len(s.Planes) > 0:
		s.Channel = survey.Colour
	case image.IsDirected():
		s.Channel = survey.Norm
	}
	return s, nil
}

// inSpace returns r with at most three axes. Any others, such as time, become components.
func inSpace(r *raster.Raster) (_ *raster.Raster, err error) {
	if startsWithComponents(r) {
		if r, err = r.Fit(len(r.Sizes)-1, slices.Concat(r.Sizes[:1], r.Shape)); err != nil {
			return nil, err
		}
	}
	if r, err = r.Fit(min(len(r.Sizes), max(3, len(raster.Thick(r.Sizes)))), r.Shape); err != nil || len(r.Sizes) <= 3 {
		return r, err
	}
	axes := []raster.Axis{{Size: r.Components(), Component: true}}
	for axis, size := range r.Sizes {
		axes = append(axes, raster.Axis{Size: size, Component: axis >= 3})
	}
	if r, err = r.Arrange(axes); err != nil {
		return nil, err
	}
	if r.Kind, r.Shape = "list", []int{r.Components()}; r.Directions != nil {
		r.Directions = r.Directions[:3]
	}
	return r, nil
}

// startsWithComponents guesses what a file does not say. The components' axis is a short one,
// and comes first unless it is that of a series.
func startsWithComponents(r *raster.Raster) bool {
	const fewComponents = 4
	if !r.Loose || len(r.Sizes) < 2 || r.Sizes[0] == 1 {
		return false
	}
	thick := raster.Thick(r.Sizes)
	if len(thick) > 3 {
		return thick[0] <= thick[len(thick)-1]
	}
	return len(thick) > 1 && thick[0] <= fewComponents && slices.Min(thick[1:]) > fewComponents
}

// Check returns an error unless s has a channel.
func (s *Scan) Check(c survey.Channel) error {
	if c < survey.Colour || int(c) >= s.Components || c == survey.Colour && !s.HasColour {
		return fmt.Errorf("the image has no %s", c)
	}
	return nil
}

// reading checks a channel, and does some work on the samples, whose file may shrink if they are mapped.
func (s *Scan) reading(c survey.Channel, work func() error) (err error) {
	if err := s.Check(c); err != nil {
		return err
	}
	defer runtime.KeepAlive(s.image)
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer raster.CatchFault(&err)
	return work()
}

// A Summary is what the page shows of a whole channel.
type Summary struct {
	Histogram *survey.Histogram `json:"histogram"`
	Profile   []*[2]float64     `json:"profile"` // of an image with no plane
}

// Summarize returns the Summary of a channel.
func (s *Scan) Summarize(c survey.Channel) (summary Summary, err error) {
	err = s.reading(c, func() error {
		if summary.Histogram = survey.HistogramOf(s.image, c); len(s.Planes) == 0 {
			summary.Profile = profile(s.image.Voxels(), scalar(c).Reader(s.image))
		}
		return nil
	})
	return summary, err
}

// profile cuts values into equal stretches, as many as a screen can show, and returns the least
// and the greatest of each. A stretch with no finite value is nil.
func profile(count int, read func(at int) float64) []*[2]float64 {
	const most = 4096
	stretches := make([]*[2]float64, min(count, most))
	for at := range count {
		switch x, ends := read(at), &stretches[int64(at)*int64(len(stretches))/int64(count)]; {
		case !raster.Finite(x):
		case *ends == nil:
			*ends = &[2]float64{x, x}
		default:
			**ends = [2]float64{min((*ends)[0], x), max((*ends)[1], x)}
		}
	}
	return stretches
}

// scalar returns the channel that stands for c where a voxel can have only one value.
func scalar(c survey.Channel) survey.Channel {
	if c == survey.Colour {
		return survey.Norm
	}
	return c
}

// A Place is a voxel, and the channel that is shown of it.
type Place struct {
	Index   []int          `json:"index"`
	Channel survey.Channel `json:"channel"`
}

// Voxel returns what is at a place.
func (s *Scan) Voxel(p Place) (v survey.Voxel, err error) {
	err = s.reading(p.Channel, func() (err error) {
		v, err = survey.VoxelAt(s.image, p.Index, p.Channel)
		return err
	})
	return v, err
}

// IsVolume reports whether s has three axes to render.
func (s *Scan) IsVolume() bool { return len(s.Planes) == 3 }

// SaveScalars writes a channel as an image of its own, which lies where s does.
func (s *Scan) SaveScalars(path string, c survey.Channel) error {
	return s.reading(c, func() error {
		values, err := memory.Make[float32](s.image.Voxels())
		if err != nil {
			return err
		}
		read := scalar(c).Reader(s.image)
		for voxel := range values {
			values[voxel] = float32(read(voxel))
		}
		return save.File(path, &raster.Raster{Type: raster.Float32, Sizes: s.Sizes, Data: raster.Bytes(values), Orientation: s.image.Orientation}, save.Options{})
	})
}
