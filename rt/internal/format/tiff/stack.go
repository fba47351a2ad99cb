package tiff

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// A stack says what a file's pages are.
type stack struct {
	planes           []directory
	axes             []axis // of the planes, fastest first
	origin, spacings [3]float64
	unit             raster.Unit
	scale            raster.Scale
	imageJ           bool
	abridged         bool // only the first plane need have a directory
}

// describe reads what the writer has noted on the first page. Without that, each page
// is a slice, and a pixel's position is its index.
func describe(all []directory, others *neighbours) (s stack, err error) {
	planes := slices.DeleteFunc(slices.Clone(all), func(d directory) bool { return !d.isPage() })
	if isPyramid(planes) {
		planes = planes[:1]
	}
	s = stack{planes: planes, axes: []axis{{'Z', len(planes)}}, spacings: [3]float64{1, 1, 1}, scale: raster.Scale{Slope: 1}}
	first := planes[0]
	if text, ok := first.described(isOME); ok {
		err = s.fromOME(text, all, others)
	} else if text, ok := first.described(isImageJ); ok {
		err = s.fromImageJ(text)
	} else if text, ok := first.described(isShape); ok {
		err = s.fromShape(text)
	} else if first.count(stkPlanes) > 1 && len(planes) == 1 {
		s.fromSTK()
	} else if first.count(lsmInfo) > 0 {
		s.fromLSM()
	}
	return s, err
}

// isPyramid reports whether each page is the one before it at half the size.
func isPyramid(pages []directory) bool {
	for i, page := range pages[1:] {
		for _, t := range []tag{imageWidth, imageLength} {
			if size, before := page.number(t, 0), pages[i].number(t, 0); size == before || size != before/2 && size != before-before/2 {
				return false
			}
		}
	}
	return true
}

// toUnitOfX converts the spacings, which have these units, to the unit of the x axis.
func (s *stack) toUnitOfX(units ...string) (err error) {
	s.unit, err = raster.CommonUnit(units, s.spacings[:])
	return err
}

// setAxes takes the sizes of C, Z and T, in an order that has the fastest first.
func (s *stack) setAxes(order string, sizes map[rune]float64) error {
	letters := []rune(strings.TrimPrefix(strings.ToUpper(order), "XY"))
	if string(slices.Sorted(slices.Values(letters))) != "CTZ" {
		return fmt.Errorf("the description gives the order of the planes as %.20q, and not as one of C, Z and T", order)
	}
	s.axes = nil
	for _, letter := range letters {
		s.axes = append(s.axes, lettered(letter, sizes[letter]))
	}
	return nil
}

func isShape(text []byte) bool {
	return bytes.HasPrefix(text, []byte("{")) && bytes.Contains(text, []byte(`"shape": [`))
}

// fromShape reads what tifffile notes of a NumPy array, whose last axes are those of a page.
func (s *stack) fromShape(text string) error {
	var array struct {
		Shape []uint32
		Axes  string
	}
	text = strings.NewReplacer("NaN", "0", "Infinity", "0").Replace(text) // which Python writes, and JSON lacks
	if err := json.Unmarshal([]byte(text), &array); err != nil || len(array.Shape) > raster.MaxAxes {
		return errors.New("the description has no valid shape")
	}
	first, err := s.planes[0].form()
	if err != nil {
		return err
	}
	samples := 1.0
	for _, size := range array.Shape {
		samples *= float64(size)
	}
	pages := samples / float64(first.width*first.height*first.channels)
	if pages <= 1 { // the pages were written one by one
		return nil
	}
	letters := array.Axes
	if len(letters) != len(array.Shape) {
		letters = strings.Repeat("?", len(array.Shape))
	}
	s.axes, s.abridged = nil, true
	for i := 0; pages > 1 && i < len(array.Shape); i++ {
		size := float64(array.Shape[i])
		s.axes, pages = append([]axis{lettered(rune(letters[i]), size)}, s.axes...), pages/size
	}
	return nil
}
