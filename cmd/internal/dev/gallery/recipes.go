package main

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/png"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/godiderot/diderot/cmd/internal/safefile"
	"github.com/godiderot/diderot/cmd/internal/test/results"
)

// A folder is where the recipes have run. It keeps the first error of reading from it.
type folder struct {
	dir string
	err error
}

// recipePanels has the squares of each recipe's picture, from left to right.
var recipePanels = map[string]func(f *folder) []panel{
	"edges": func(f *folder) []panel {
		return []panel{f.read("head").slice(220), f.read("edges").slice(30)}
	},
	"cubic": func(f *folder) []panel {
		return []panel{f.read("head").section(220), f.read("cubic").section(220)}
	},
	"warp": func(f *folder) []panel {
		return []panel{f.read("head").slice(220), f.read("warped").slice(220), f.read("warpedLabels").regions()}
	},
	"regions": func(f *folder) []panel {
		return []panel{f.read("head").slice(220), f.read("labels").regions()}
	},
	"vesselness": func(f *folder) []panel {
		return []panel{f.read("vessels").brightest(150), f.read("vesselness").brightest(0.5)}
	},
	"diffusion": func(f *folder) []panel {
		return []panel{f.read("head").slice(220), f.read("smooth").slice(220)}
	},
	"tracts": func(f *folder) []panel {
		lengths, points := f.read("tracts-len"), f.read("tracts-data")
		return []panel{tracts(lengths, points, 1), tracts(lengths, points, 2)}
	},
}

// drawRecipe runs the command at the head of a recipe, and draws the result beside its source.
func drawRecipe(dir, name, command string, run func(args ...string) error) error {
	if err := run(strings.Fields(strings.ReplaceAll(command, ".npy", ".nrrd"))[1:]...); err != nil {
		return err
	}
	f := &folder{dir: dir}
	panels := recipePanels[name](f)
	if f.err != nil {
		return f.err
	}
	picture := image.NewRGBA(image.Rect(0, 0, len(panels)*(side+gap)-gap, side))
	for n, p := range panels {
		for i := range side * side {
			col, row := i%side, i/side
			picture.Set(n*(side+gap)+col, row, p((float64(col)+0.5)/side-0.5, 0.5-(float64(row)+0.5)/side))
		}
	}
	var data bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(&data, picture); err != nil {
		return err
	}
	return safefile.Write(filepath.Join("examples", name, name+".png"), data.Bytes(), 0o666)
}

const (
	side, gap = 240, 8 // of a panel, in pixels
	span      = 140    // of a panel of the head, in millimetres
)

// A panel gives the colour of a point in the square from -½ to ½, with y upward.
type panel func(x, y float64) color.Color

type volume struct{ *results.Array }

func (f *folder) read(name string) volume {
	a, err := results.Read(filepath.Join(f.dir, name+".nrrd"))
	if err != nil {
		f.err, a = errors.Join(f.err, err), &results.Array{}
	}
	return volume{a}
}

// at returns the voxel nearest to an offset from the middle, in panels along the volume's own axes.
func (v volume) at(offset ...float64) float64 {
	at := 0
	for axis, size := range slices.Backward(v.Sizes) {
		step := v.Place[3*axis:]
		i := int(math.Floor(offset[axis]*span/math.Hypot(math.Hypot(step[0], step[1]), step[2]) + float64(size)/2))
		if i < 0 || i >= size {
			return 0
		}
		at = at*size + i
	}
	return v.Values[at]
}

func grey(share float64) color.Color { return color.Gray{uint8(255 * min(1, max(0, share)))} }

func (v volume) slice(white float64) panel {
	return func(x, y float64) color.Color { return grey(v.at(x, y, 0) / white) }
}

// section cuts across the slices.
func (v volume) section(white float64) panel {
	return func(x, y float64) color.Color { return grey(v.at(x, 0, y) / white) }
}

func (v volume) brightest(white float64) panel {
	return func(x, y float64) color.Color {
		most := 0.0
		for z := -0.5; z < 0.5; z += 1.0 / span {
			most = max(most, v.at(x, y, z))
		}
		return grey(most / white)
	}
}

var labelColours = map[float64]color.RGBA{
	1: {230, 220, 190, 0}, 2: {150, 110, 120, 0}, 4: {60, 130, 230, 0}, 43: {70, 200, 210, 0}, 1000: {240, 140, 40, 0}, 2035: {130, 200, 80, 0},
}

func (v volume) regions() panel {
	return func(x, y float64) color.Color {
		c := labelColours[v.at(x, y, 0)]
		c.A = 255
		return c
	}
}

// tracts draws x against the axis up. Red, green and blue are the directions x, y and z.
func tracts(spans, points volume, up int) panel {
	const scale, between = side / 2.4, 4
	picture := image.NewRGBA(image.Rect(-side/2, -side/2, side/2, side/2))
	for s := range slices.Chunk(spans.Values, 2) {
		for n := int(s[0]); n < int(s[0]+s[1])-1; n++ {
			p, q := points.Values[3*n:], points.Values[3*n+3:]
			length := math.Hypot(math.Hypot(q[0]-p[0], q[1]-p[1]), q[2]-p[2])
			level := func(axis int) uint8 { return uint8(55 + 25*math.Round(8*math.Abs(q[axis]-p[axis])/length)) }
			for i := range between {
				pixel := func(axis int) int { return int(math.Floor(scale * (p[axis] + (q[axis]-p[axis])*float64(i)/between))) }
				picture.SetRGBA(pixel(0), pixel(up), color.RGBA{level(0), level(1), level(2), 0})
			}
		}
	}
	return func(x, y float64) color.Color {
		c := picture.RGBAAt(int(math.Floor(x*side)), int(math.Floor(y*side)))
		c.A = 255
		return c
	}
}
