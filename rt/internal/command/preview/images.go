package preview

import (
	"context"

	"github.com/godiderot/diderot/rt/internal/command/cli"
	"github.com/godiderot/diderot/rt/internal/command/preview/survey"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// An imageReport is what the page shows of an input image.
type imageReport struct {
	survey.Facts
	Histogram *survey.Histogram `json:"histogram"` // of the voxels' norms, if they have components
}

// images reports on the input images as a run would have them, by their names.
func (s *server) images(ctx context.Context, r request) (map[string]imageReport, error) {
	reports := map[string]imageReport{}
	return reports, s.EachImage(ctx, r.Inputs, func(image cli.Image) {
		seen := raster.Raster{Type: image.Stored, Shape: image.Shape, Sizes: image.Sizes, Orientation: image.InOwnWorld()}
		if seen.Unit = image.Unit; len(image.Sizes) == 3 { // a plane's own axes are not those of its frame
			seen.Space = image.Space
		}
		reports[image.Input] = imageReport{survey.FactsOf(&seen), s.histogram(image)}
	})
}

// histogram reads each image only once.
func (s *server) histogram(image cli.Image) *survey.Histogram {
	key := [2]string{image.Input, image.File}
	if known, ok := s.histograms.Load(key); ok {
		return known.(*survey.Histogram)
	}
	var channel survey.Channel
	if image.Components() > 1 {
		channel = survey.Norm
	}
	h := survey.HistogramOf(image.Raster, channel)
	s.histograms.Store(key, h)
	return h
}
