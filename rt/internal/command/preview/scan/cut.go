package scan

import (
	"errors"
	"fmt"
	"math"

	"github.com/godiderot/diderot/rt/internal/command/preview/survey"
)

// A Cut is a picture of a slice. Its places are indices along the plane's two Axes.
type Cut struct {
	Plane    int            `json:"plane"`  // its number among the Planes
	Slice    int            `json:"slice"`  // the index along the plane's Normal
	Corner   [2]float64     `json:"corner"` // the place of the centre of the top left pixel
	Across   [2]float64     `json:"across"` // from there to the next pixel of the row
	Down     [2]float64     `json:"down"`
	Width    int            `json:"width"`
	Height   int            `json:"height"`
	Channel  survey.Channel `json:"channel"`
	Range    [2]float64     `json:"range"`    // the values of black and white
	IsSmooth bool           `json:"isSmooth"` // values between the voxels are interpolated linearly
}

const mostPixelsAlong = 4096

// Pixels returns the red, green, blue and alpha of each pixel of a Cut. Those beyond the image are transparent.
func (s *Scan) Pixels(c Cut) (pixels []byte, err error) {
	sizes := [3]int{1, 1, 1}
	copy(sizes[:], s.Sizes)
	switch {
	case c.Plane < 0 || c.Plane >= len(s.Planes) || c.Slice < 0 || c.Slice >= sizes[s.Planes[c.Plane].Normal]:
		return nil, fmt.Errorf("the image has no slice %d in the plane %d", c.Slice, c.Plane)
	case min(c.Width, c.Height) < 1 || max(c.Width, c.Height) > mostPixelsAlong:
		return nil, fmt.Errorf("a slice cannot be %d by %d pixels", c.Width, c.Height)
	case c.Range[0] == c.Range[1]:
		return nil, errors.New("black and white must be different values")
	}
	p, n := s.Planes[c.Plane], c.Channel.Values()
	strides := [3]int{n, n * sizes[0], n * sizes[0] * sizes[1]}
	pixels = make([]byte, 4*c.Width*c.Height)
	return pixels, s.reading(c.Channel, func() error {
		cut := slice{
			read: c.Channel.Reader(s.image), first: c.Slice * strides[p.Normal],
			sizes: [2]int{sizes[p.Axes[0]], sizes[p.Axes[1]]}, strides: [2]int{strides[p.Axes[0]], strides[p.Axes[1]]},
		}
		if cut.sizes[0]*cut.sizes[1] < c.Width*c.Height {
			cut = cut.gathered(n)
		}
		cut.paint(pixels, c)
		return nil
	})
}

// A slice is where the values of one lie among those that read gives.
type slice struct {
	read           func(at int) float64
	first          int
	sizes, strides [2]int
}

// gathered returns s with its values side by side, n for each voxel. It pays if each is read many
// times, since those of a volume are far apart, and a norm is slow to compute.
func (s slice) gathered(n int) slice {
	values := make([]float64, 0, n*s.sizes[0]*s.sizes[1])
	for y := range s.sizes[1] {
		for x := range s.sizes[0] {
			for i := range n {
				values = append(values, s.read(s.first+x*s.strides[0]+y*s.strides[1]+i))
			}
		}
	}
	return slice{read: func(at int) float64 { return values[at] }, sizes: s.sizes, strides: [2]int{n, n * s.sizes[0]}}
}

func (s slice) paint(pixels []byte, c Cut) {
	black, span := c.Range[0], c.Range[1]-c.Range[0]
	for row := range c.Height {
		for column := range c.Width {
			x := c.Corner[0] + float64(float64(column)*c.Across[0]) + float64(float64(row)*c.Down[0])
			y := c.Corner[1] + float64(float64(column)*c.Across[1]) + float64(float64(row)*c.Down[1])
			if !(-0.5 <= x && x+0.5 < float64(s.sizes[0]) && -0.5 <= y && y+0.5 < float64(s.sizes[1])) {
				continue
			}
			pixel := pixels[4*(row*c.Width+column):][:4]
			for i := range c.Channel.Values() {
				if level := (s.valueAt(x, y, i, c.IsSmooth) - black) / span * math.MaxUint8; level > 0 { // NaN stays black
					pixel[i] = uint8(min(level, math.MaxUint8) + 0.5)
				}
			}
			if pixel[3] = math.MaxUint8; c.Channel != survey.Colour {
				pixel[1], pixel[2] = pixel[0], pixel[0]
			}
		}
	}
}

// valueAt returns value i of a place that is within half a voxel of the slice's voxels.
func (s *slice) valueAt(x, y float64, i int, isSmooth bool) float64 {
	if isSmooth {
		left, top := min(int(x), s.sizes[0]-2), min(int(y), s.sizes[1]-2)
		across, down := min(max(x-float64(left), 0), 1), min(max(y-float64(top), 0), 1)
		at := s.first + left*s.strides[0] + top*s.strides[1] + i
		above := float64((1-across)*s.read(at)) + float64(across*s.read(at+s.strides[0]))
		below := float64((1-across)*s.read(at+s.strides[1])) + float64(across*s.read(at+s.strides[0]+s.strides[1]))
		if value := float64((1-down)*above) + float64(down*below); value-value == 0 { // a NaN must not spread to its neighbours
			return value
		}
	}
	return s.read(s.first + int(x+0.5)*s.strides[0] + int(y+0.5)*s.strides[1] + i)
}
