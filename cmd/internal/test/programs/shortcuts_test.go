package programs

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/godiderot/diderot/lower/ir"
)

// A shortcut is a random program on which some transformations may save work.
type shortcut struct {
	source string
	runs   [][]string // the arguments of each
}

// testShortcuts holds random programs against themselves without some transformations. All that
// they print and write must be the same to the bit. Applies tells if a program has any of those.
func testShortcuts(t *testing.T, without string, applies func(*ir.Program) bool, generate func(r dice) shortcut) {
	const perBuild = 50
	applied := 0
	for start := 0; start < *randomCount; start += perBuild {
		b := bundle{emulateEvery: 14}
		var tests []func()
		for n := start; n < min(start+perBuild, *randomCount); n++ {
			seed := *firstSeed + uint64(n)
			flags, c := precisions[max(0, int(seed%6)-2)], generate(dice{rand.New(rand.NewPCG(seed, 1))})
			compiled, err := lowered(c.source, flags...)
			if err != nil {
				t.Fatalf("seed %d: %v\n%s", seed, err, c.source)
			}
			if slices.ContainsFunc(compiled.IR.WithStages(), applies) {
				applied++
			}
			with, plain := b.addLowered(t, compiled), b.add(t, c.source, append([]string{"--without", without}, flags...)...)
			tests = append(tests, func() {
				if !t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
					eachISA(t, func(t *testing.T, isa string) {
						plainISA := isa
						if with.isEmulated(isa) { // which gives the same bytes, and sooner
							plainISA = "avx2"
						}
						for _, args := range c.runs {
							sameOutcome(t, args, with.try(t, t.TempDir(), isa, args...), plain.try(t, t.TempDir(), plainISA, args...))
						}
					})
				}) {
					t.Logf("with the flags %v:\n%s", flags, c.source)
				}
			})
		}
		b.build(t)
		for _, test := range tests {
			test()
		}
	}
	if applied < *randomCount/2 {
		t.Errorf("only %d of the %d programs have any of %s", applied, *randomCount, without)
	}
}

func sameOutcome(t *testing.T, args []string, got, want outcome) {
	t.Helper()
	message := func(o outcome) string { return o.stderr[strings.IndexByte(o.stderr, ':')+1:] } // after the program's name
	if got.status != want.status || got.stdout != want.stdout || message(got) != message(want) {
		t.Fatalf("%v: got the status %d and\n%.400s%s\nwant %d and\n%.400s%s", args, got.status, got.stdout, got.stderr, want.status, want.stdout, want.stderr)
	}
	if want.status != 0 && !strings.Contains(want.stderr, "divided by zero") {
		t.Fatalf("%v: %s", args, want.stderr)
	}
	for n := 0; want.status == 0 && n < len(glob(t, want.dir, "*")); n++ {
		if name := filepath.Base(glob(t, want.dir, "*")[n]); readFile(t, filepath.Join(got.dir, name)) != readFile(t, filepath.Join(want.dir, name)) {
			t.Fatalf("%v: %s differs", args, name)
		}
	}
}

// A picture is an image for those programs.
type picture struct {
	sizes      []int
	width      int
	sampleType string
	directions string
	sample     func(x, y, z, component int) float64
}

func (p picture) write(t *testing.T) string {
	dim, sizes := len(p.sizes), append(slices.Clone(p.sizes), 1)
	data := fmt.Appendf(nil, "NRRD0004\ntype: %s\ndimension: %d\nsizes: %d %s\nspace dimension: %d\nspace directions: none %s\nspace origin: (0%s)\nendian: little\nencoding: raw\n\n",
		p.sampleType, dim+1, p.width, strings.Trim(fmt.Sprint(p.sizes), "[]"), dim, p.directions, strings.Repeat(",0", dim-1))
	for n := range width(p.sizes) * p.width {
		voxel := n / p.width
		switch x := p.sample(voxel%sizes[0], voxel/sizes[0]%sizes[1], voxel/sizes[0]/sizes[1], n%p.width); p.sampleType {
		case "uchar":
			data = append(data, byte(max(0, min(x, 255))))
		case "short", "ushort":
			data = binary.LittleEndian.AppendUint16(data, uint16(max(0, x)))
		case "float":
			data = binary.LittleEndian.AppendUint32(data, math.Float32bits(float32(x)))
		default:
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
		}
	}
	path := filepath.Join(t.TempDir(), "img.nrrd")
	writeFile(t, path, string(data))
	return path
}

func (r dice) sampleType() string {
	return pick(r, "uchar", "short", "ushort", "float", "float", "double")
}
