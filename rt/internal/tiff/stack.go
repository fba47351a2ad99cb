package tiff

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// A stack says what a file's pages are.
type stack struct {
	axes     []raster.Axis // fastest first
	spacings [3]float64
	scale    raster.Scale
	imageJ   bool
	abridged bool // only the first page need have a directory
}

// describe reads what ImageJ, OME-TIFF or tifffile have noted on the first page.
// Without that, each page is a slice, and a pixel's position is its index.
func describe(first *page, pages int) (s stack, err error) {
	s = stack{axes: []raster.Axis{{Size: pages}}, spacings: [3]float64{1, 1, 1}, scale: raster.Scale{Slope: 1}}
	switch text := strings.TrimRight(string(first.entries[description].values), "\x00"); {
	case strings.HasPrefix(text, "ImageJ="):
		err = s.fromImageJ(&notes{text: text, before: "\n", between: "=", after: "\n"}, first, pages)
	case strings.Contains(text, "<OME") && strings.Contains(text, "Pixels "):
		err = s.fromOME(strings.Join(strings.Fields(strings.ReplaceAll(text, "'", `"`)), " "), first)
	case strings.HasPrefix(text, "{") && strings.Contains(text, `"shape": [`):
		err = s.fromShape(strings.ReplaceAll(text, " ", ""), first)
	}
	return s, err
}

// Notes are names with values. They keep the first error.
type notes struct {
	text, before, between, after string
	err                          error
}

func (n *notes) value(name string) string {
	_, rest, _ := strings.Cut(n.text, n.before+name+n.between)
	value, _, _ := strings.Cut(rest, n.after)
	return strings.TrimSpace(value)
}

// number returns a value, or fallback if it is absent or zero.
func (n *notes) number(name string, fallback float64) float64 {
	x, err := strconv.ParseFloat(cmp.Or(n.value(name), "0"), 64)
	if err != nil || !raster.Finite(x) {
		n.err = cmp.Or(n.err, fmt.Errorf("the description gives %s as %.40q", name, n.value(name)))
		return fallback
	}
	return cmp.Or(x, fallback)
}

var nanometres = map[string]float64{
	"pm": 1e-3, "Å": 0.1, "nm": 1, "µm": 1e3, "μm": 1e3, `\u00B5m`: 1e3, "&#181;m": 1e3, "um": 1e3, "micron": 1e3, "microns": 1e3,
	"mm": 1e6, "cm": 1e7, "m": 1e9,
}

// toUnitOfX converts the spacings, which have these units.
func (s *stack) toUnitOfX(units ...string) error {
	for axis, unit := range units {
		if unit == units[0] {
			continue
		}
		if nanometres[unit] == 0 || nanometres[units[0]] == 0 {
			return fmt.Errorf("the axes have the units %.20q and %.20q, which cannot be converted", units[0], unit)
		}
		s.spacings[axis] *= nanometres[unit] / nanometres[units[0]]
	}
	return nil
}

// lettered returns an axis of pages. Times are components unless there is just one slice.
func lettered(letter rune, size, slices float64) raster.Axis {
	return raster.Axis{Size: int(max(1, min(size, raster.MaxAxisSize))), Component: letter == 'C' || letter == 'T' && slices > 1}
}

func (s *stack) fromImageJ(n *notes, first *page, pages int) error {
	s.imageJ, s.abridged = true, true
	channels, frames := n.number("channels", 1), n.number("frames", 1)
	slices := n.number("slices", n.number("images", float64(pages))/channels/frames)
	s.axes = []raster.Axis{lettered('C', channels, slices), lettered('Z', slices, slices), lettered('T', frames, slices)}
	s.spacings = [3]float64{first.spacing(xResolution), first.spacing(yResolution), n.number("spacing", 1)}
	const straightLine = "0" // with which ImageJ keeps signed samples as unsigned ones
	if function := n.value("cf"); function == straightLine {
		s.scale = raster.Scale{Slope: n.number("c1", 1), Intercept: n.number("c0", 0)}
	} else if function != "" {
		return fmt.Errorf("ImageJ's calibration function %.20q is not supported; convert the image to 32 bits there", function)
	}
	unit := n.value("unit")
	return cmp.Or(n.err, s.toUnitOfX(unit, cmp.Or(n.value("yunit"), unit), cmp.Or(n.value("zunit"), unit)))
}

func (s *stack) fromOME(text string, first *page) error {
	if count := strings.Count(text, " DimensionOrder="); count > 1 {
		return fmt.Errorf("the OME description has %d images; save the one to read in a file of its own", count)
	}
	_, text, _ = strings.Cut(text, "Pixels")
	text, _, _ = strings.Cut(text, ">")
	n := &notes{text: text, before: " ", between: `="`, after: `"`}
	order := strings.TrimPrefix(n.value("DimensionOrder"), "XY")
	s.axes = nil
	for _, letter := range order[:min(3, len(order))] {
		size := n.number("Size"+string(letter), 1)
		if letter == 'C' {
			size /= float64(first.channels)
		}
		s.axes = append(s.axes, lettered(letter, size, n.number("SizeZ", 1)))
	}
	var units []string
	for axis, letter := range "XYZ" {
		s.spacings[axis] = n.number("PhysicalSize"+string(letter), 1)
		units = append(units, cmp.Or(n.value("PhysicalSize"+string(letter)+"Unit"), "µm"))
		if axis > 0 && n.value("PhysicalSize"+string(letter)) == "" {
			units[axis] = units[0]
		}
	}
	return cmp.Or(n.err, s.toUnitOfX(units...))
}

// fromShape reads the shape of a NumPy array, whose last axes are those of a page.
func (s *stack) fromShape(text string, first *page) error {
	var sizes []float64
	samples := 1.0
	for word := range strings.SplitSeq((&notes{text: text, before: `"`, between: `":[`, after: "]"}).value("shape"), ",") {
		size, err := strconv.ParseUint(word, 10, 31)
		if err != nil || len(sizes) == raster.MaxAxes {
			return errors.New("the description has no valid shape")
		}
		sizes, samples = append(sizes, float64(size)), samples*float64(size)
	}
	pages := samples / float64(first.size()/first.samples.Size())
	if pages <= 1 { // the pages were written one by one
		return nil
	}
	letters, slices := (&notes{text: text, before: `"`, between: `":"`, after: `"`}).value("axes"), 1.0
	if len(letters) != len(sizes) {
		letters = strings.Repeat("?", len(sizes))
	}
	if z := strings.IndexByte(letters, 'Z'); z >= 0 {
		slices = sizes[z]
	}
	s.axes, s.abridged = nil, true
	for i := 0; pages > 1 && i < len(sizes); i++ {
		s.axes, pages = append([]raster.Axis{lettered(rune(letters[i]), sizes[i], slices)}, s.axes...), pages/sizes[i]
	}
	return nil
}
