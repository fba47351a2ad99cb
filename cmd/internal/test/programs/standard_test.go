package programs

import (
	"encoding/binary"
	"fmt"
	"image"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/godiderot/diderot/std"
)

// A scanOf describes a scan by its value at each position, which runs from -1 to 1 on each axis.
type scanOf struct {
	sizes  [3]int
	header string
	value  func(p vec3) float64
}

func (s scanOf) write(t *testing.T, path string) {
	t.Helper()
	file := fmt.Appendf(nil, "NRRD0004\ntype: float\ndimension: 3\nsizes: %d %d %d\nendian: little\nencoding: raw\n%s\n", s.sizes[0], s.sizes[1], s.sizes[2], s.header)
	for i := range s.sizes[0] * s.sizes[1] * s.sizes[2] {
		var p vec3
		for axis, index := range [3]int{i % s.sizes[0], i / s.sizes[0] % s.sizes[1], i / s.sizes[0] / s.sizes[1]} {
			p[axis] = 2*float64(index)/float64(s.sizes[axis]-1) - 1
		}
		file = binary.LittleEndian.AppendUint32(file, math.Float32bits(float32(s.value(p))))
	}
	writeFile(t, path, string(file))
}

// blob is 1 within an ellipsoid that lies off the middle, and falls to 0 around it.
func blob(p vec3) float64 {
	return min(1, max(0, 4-10*vec3{p[0] - 0.3, 1.2 * (p[1] + 0.2), p[2] - 0.25}.length()))
}

func ball(p, centre vec3, radius float64) float64 {
	if p.minus(centre).length() < radius {
		return 1
	}
	return 0
}

// noise is between -1 and 1, and differs at random from one voxel to the next.
func noise(p vec3) float64 { return math.Sin(1e7 * math.Sin(p.dot(vec3{12.9, 78.2, 37.7}))) }

var awkwardScans = map[string]scanOf{
	"far, askew and thick": {[3]int{48, 48, 14}, "space: left-posterior-superior\nspace directions: (0.8,0.6,0) (-0.6,0.8,0) (0,0.5,3.5)\nspace origin: (-300,200,-1500)\n",
		func(p vec3) float64 { return 300 + 900*blob(p) + 20*noise(p) }},
	"tiny": {[3]int{24, 24, 24}, "spacings: 1e-6 1e-6 1e-6\n", func(p vec3) float64 { return 1e-4 * blob(p) }},
	"masked, with a hot pixel": {[3]int{32, 32, 32}, "", func(p vec3) float64 {
		if p[0] < -0.6 {
			return math.NaN()
		}
		if p.minus(vec3{0.29, -0.22, 0.22}).length() < 0.02 {
			return 1e9
		}
		return blob(p)
	}},
	"a ramp within NaN": {[3]int{32, 32, 32}, "", func(p vec3) float64 {
		if ball(p, vec3{}, 0.7) == 0 {
			return math.NaN()
		}
		return 100 + 20*p[0]
	}},
	"CT with padding": {[3]int{40, 40, 40}, "", func(p vec3) float64 {
		if math.Hypot(p[0], p[1]) > 1 {
			return -3024
		}
		return -1000 + 1040*blob(p) + 800*blob(p.minus(vec3{0.3, -0.2, 0.25}).times(2).plus(vec3{0.3, -0.2, 0.25}))
	}},
}

// The name lets -run Docs -update remake the pictures of docs/library.md.
func TestStandardProgramsAndTheirDocs(t *testing.T) {
	var b bundle
	programs := map[string]program{}
	for _, name := range std.Programs() {
		text, _ := std.Text(name)
		compilesCleanly(t, text)
		programs[strings.TrimPrefix(name, std.Prefix)] = b.add(t, text)
	}
	b.build(t)
	dir := t.TempDir()
	for name, scan := range awkwardScans {
		scan.write(t, filepath.Join(dir, name))
	}
	draw := func(t *testing.T, isa, program, scan string, args ...string) image.Image {
		t.Helper()
		programs[program].runQuietly(t, dir, isa, append([]string{"-scan", scan, "-o", "out.png"}, args...)...)
		return readPicture(t, filepath.Join(dir, "out.png"))
	}
	eachISA(t, func(t *testing.T, isa string) {
		for _, program := range []string{"render", "surface", "mip"} {
			for scan := range awkwardScans {
				for _, direction := range [][]string{nil, {"-direction", "0", "0", "1"}} {
					if picture := draw(t, isa, program, scan, append(direction, "-width", "40", "-height", "48")...); !isFramed(picture) {
						t.Errorf("%s of %q %s fills %v, which is not whole, large and centred", program, scan, direction, drawn(picture))
					}
				}
			}
		}
	})

	t.Run("as the docs show", func(t *testing.T) {
		samples := sampleVolumes(t)
		for _, m := range runLine.FindAllStringSubmatch(readPage(t, root+"/docs/library.md"), -1) {
			args := strings.Fields(m[2])
			programs[strings.TrimPrefix(m[1], std.Prefix)].runQuietly(t, samples, "", args...)
			checkPicture(t, filepath.Join(samples, args[len(args)-1]))
		}
	})

	t.Run("slices keep left and right in any frame", func(t *testing.T) {
		ras := scanOf{[3]int{20, 20, 20}, "space: right-anterior-superior\nspace directions: (1,0,0) (0,1,0) (0,0,1)\nspace origin: (0,0,0)\n", blob}
		ras.write(t, filepath.Join(dir, "ras"))
		picture := draw(t, "", "slices", "ras", "-size", "20", "-radiological", "false")
		for n, want := range []image.Point{{12, 11}, {12, 7}, {7, 7}} { // the blob lies to the right, the back and the top
			panel := image.Rect(20*n, 0, 20*n+20, 20)
			var centre image.Point
			for _, c := range []image.Point{{-1, 0}, {2, 0}, {0, -2}, {0, 2}} {
				if centre = want.Add(panel.Min).Add(c); channels(picture.At(centre.X, centre.Y))[0] < 0.8 {
					t.Errorf("the pixel %v is not in the blob", centre)
				}
			}
		}
		pixels := func(picture image.Image) []uint8 { return picture.(*image.Gray).Pix }
		near := func(a, b uint8) bool { return max(a, b)-min(a, b) <= 1 }
		if !slices.EqualFunc(pixels(picture), pixels(draw(t, "", "slices", "ras", "-size", "20", "-radiological", "false", "--space", "LPS")), near) {
			t.Error("the picture is another in LPS")
		}
		if mirrored := draw(t, "", "slices", "ras", "-size", "20"); channels(mirrored.At(5, 11))[0] < 0.8 || channels(mirrored.At(14, 11))[0] > 0.2 {
			t.Error("the radiological view does not have the right on the left")
		}
	})

	t.Run("all of the object is drawn", func(t *testing.T) {
		left, right := vec3{-0.6, -0.6, -0.6}, vec3{0.6, 0.6, 0.6}
		for name, c := range map[string]struct {
			value func(vec3) float64
			flags map[string]string
		}{
			"a small and a large label": {value: func(p vec3) float64 { return ball(p, left, 0.25) + 17*ball(p, right, 0.25) }},
			"dark":                      {value: func(p vec3) float64 { return 200 - 150*(ball(p, left, 0.25)+ball(p, right, 0.25)) + noise(p) }},
			"specks in noise":           {value: func(p vec3) float64 { return 10*noise(p) + 70*(ball(p, left, 0.1)+ball(p, right, 0.1)) }},
			"a faint part that is asked for": {
				func(p vec3) float64 { return 10*ball(p, left, 0.25) + 100*ball(p, right, 0.25) + noise(p) },
				map[string]string{"render": "-opacity 5 0 6 1", "surface": "-level 5"},
			},
		} {
			scanOf{[3]int{36, 36, 36}, "", c.value}.write(t, filepath.Join(dir, "two"))
			for _, program := range []string{"render", "surface"} {
				picture := draw(t, "", program, "two", strings.Fields("-width 64 -direction 0 -1 0 "+c.flags[program])...)
				if middle := channels(picture.At(32, 32)); !isFramed(picture) || middle != channels(picture.At(0, 0)) {
					t.Errorf("%s of %q fills %v, with %v in the middle, which is not two balls", program, name, drawn(picture), middle)
				}
			}
			if c.flags == nil && drawn(draw(t, "", "slices", "two", "-size", "36")).Empty() {
				t.Errorf("the slices of %q miss both balls", name)
			}
		}
	})

	t.Run("an empty picture is explained", func(t *testing.T) {
		for name, value := range map[string]float64{"flat": 5, "void": math.NaN()} {
			scanOf{[3]int{4, 4, 4}, "", func(vec3) float64 { return value }}.write(t, filepath.Join(dir, name))
			for program, want := range map[string]string{"render": "nothing to draw", "surface": "no surface", "mip": "", "slices": ""} {
				if said := programs[program].runQuietly(t, dir, "", "-scan", name).stdout; !strings.Contains(said, want) {
					t.Errorf("%s of %s says %q", program, name, said)
				}
			}
		}
	})

	t.Run("a speck that the lattice misses is drawn", func(t *testing.T) {
		speck := func(p vec3) float64 { return max(0, 1-1e3*p.minus(vec3{2*43.0/90 - 1, 2*43.0/90 - 1, 0}).length()) }
		scanOf{[3]int{91, 91, 3}, "", speck}.write(t, filepath.Join(dir, "speck"))
		if drawn(draw(t, "", "mip", "speck", "-width", "200")).Empty() {
			t.Error("the picture is empty")
		}
	})

	t.Run("absurd inputs end", func(t *testing.T) {
		for _, args := range []string{"-quality 0", "-quality -1", "-quality nan", "-quality 1e30", "-fov 0", "-fov 1e-9", "-eye 1e20 1e20 1e20", "-up 0 0 0", "-direction 0 0 0", "-at nan 0 0"} {
			for _, program := range []string{"render", "surface", "mip"} {
				if size := draw(t, "", program, "CT with padding", strings.Fields(args+" -width 3")...).Bounds().Size(); size != image.Pt(3, 3) {
					t.Errorf("%s with %s has the size %v", program, args, size)
				}
			}
		}
	})
}
