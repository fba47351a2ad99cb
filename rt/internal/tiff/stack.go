package tiff

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// A stack says what a file's pages are.
type stack struct {
	axes     []raster.Axis // fastest first
	spacings [3]float64
	imageJ   bool
}

// describe reads what ImageJ or OME-TIFF have noted on the first page. Without
// that, each page is a slice, and a pixel's position is its index.
func describe(first directory, pages int) (s stack, err error) {
	text := string(first.entries[description].values)
	s = stack{spacings: [3]float64{1, 1, 1}, imageJ: strings.HasPrefix(text, "ImageJ=")}
	var field func(name string, fallback float64) float64
	fields := func(before, between, after string) {
		field = func(name string, fallback float64) float64 {
			_, rest, found := strings.Cut(text, before+name+between)
			value, _, _ := strings.Cut(rest, after)
			x, parseErr := strconv.ParseFloat(strings.Trim(value, "\x00\r "), 64)
			if found && (parseErr != nil || x == 0 || math.IsNaN(x) || math.IsInf(x, 0)) {
				err = errors.Join(err, fmt.Errorf("the description gives %s as %.40q", name, value))
			} else if found {
				return x
			}
			return fallback
		}
	}
	axis := func(size float64, component bool) raster.Axis {
		return raster.Axis{Size: int(max(1, min(size, raster.MaxAxisSize))), Component: component}
	}
	switch _, pixels, isOME := strings.Cut(text, "Pixels "); {
	case s.imageJ:
		fields("\n", "=", "\n")
		channels, frames := field("channels", 1), field("frames", 1)
		slices := field("slices", field("images", float64(pages))/channels/frames)
		s.axes = []raster.Axis{axis(channels, true), axis(slices, false), axis(frames, slices > 1)}
		s.spacings = [3]float64{first.spacing(xResolution), first.spacing(yResolution), field("spacing", 1)}
	case isOME && strings.Contains(text, "<OME"):
		text, _, _ = strings.Cut(" "+strings.Join(strings.Fields(strings.ReplaceAll(pixels, "'", `"`)), " "), ">")
		fields(" ", `="`, `"`)
		_, order, _ := strings.Cut(text, `DimensionOrder="XY`)
		for _, letter := range order[:min(3, len(order))] {
			size := field("Size"+string(letter), 1)
			if letter == 'C' {
				size /= float64(first.number(samplesPerPixel, 1))
			}
			s.axes = append(s.axes, axis(size, letter == 'C' || letter == 'T' && field("SizeZ", 1) > 1))
		}
		s.spacings = [3]float64{field("PhysicalSizeX", 1), field("PhysicalSizeY", 1), field("PhysicalSizeZ", 1)}
	default:
		s.axes = []raster.Axis{{Size: pages}}
	}
	return s, err
}
