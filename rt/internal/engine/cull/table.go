// Package cull knows where in a volume a probe need not be made, since the samples nearby
// already tell all that the program wants of it.
//
// The volume is cut into cubes, and a probe belongs to the cube that has its first voxel. A cube
// gets a [abi.Verdict] from the range of all samples that its probes can read. Cubes are judged a
// brick at a time, and only once a strand comes there, so a run reads no more of an image than
// what is around its probes.
package cull

import (
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bounds"
	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/engine/word"
)

// A Test is what a program wants of a probe. [abi.CullKind] says which functions it has. Those on
// samples get the bounds of each component and then, with Slopes, those of their differences along
// x, y and z. Those on the probe get only its bounds.
type Test struct {
	Kind   abi.CullKind
	Image  int  // its number among the program's
	Taps   int  // along each axis
	Width  int  // the components of a voxel
	Slopes bool // it wants derivatives, so the differences of the samples should be bounded too
	Terms  int  // the operations of its functions, together
	Leaps  bool // verdicts must give a clearance

	Settles      func([]bounds.Interval) bool
	Bounds, Kept func([]bounds.Interval) bounds.Interval
}

// A Table holds the verdicts on the cubes of one volume, for one Test.
type Table struct {
	Test
	samples *probe.Samples

	shift    uint            // a cube's edge has 1<<shift voxels
	cubes    [3]int          // along each axis
	bricks   [3]int          // likewise
	verdicts []atomic.Uint32 // for each cube
	marks    []atomic.Pointer[marks]
	memory   []atomic.Pointer[ranges] // what outlasts the run, or nil; see [Table.Recall]
	sides    sides
	era      int // how often the verdicts have been forgotten
}

// A brick has so many cubes along each axis. It is longest along x, where the voxels lie together.
const (
	brickX, brickY, brickZ = 16, 8, 8
	brickRows              = brickY * brickZ
)

var brickCubes = [3]int{brickX, brickY, brickZ}

// A table has at most maxCubes entries, which take 16 MiB. To stay within that, a large volume
// has larger cubes. One that is too large even so is not culled.
const (
	maxCubes           = 1 << 22
	minShift, maxShift = 2, 5
)

// New returns a table in which nothing is judged yet.
func New(samples *probe.Samples, test Test) *Table {
	t := &Table{Test: test, samples: samples}
	mayFit := !probe.IsEmpty(samples) && slices.Min(samples.Grid.Size[:]) >= test.Taps
	for t.shift = minShift; t.shift <= maxShift && mayFit; t.shift++ {
		for axis, size := range samples.Grid.Size {
			t.cubes[axis] = (size-1)>>t.shift + 1
			t.bricks[axis] = (t.cubes[axis]-1)/brickCubes[axis] + 1
		}
		if n := int64(t.cubes[0]) * int64(t.cubes[1]) * int64(t.cubes[2]); n <= maxCubes {
			t.verdicts = make([]atomic.Uint32, n+1) // one spare, since a 64-bit lane loads two entries
			t.marks = make([]atomic.Pointer[marks], t.bricks[0]*t.bricks[1]*t.bricks[2])
			return t
		}
	}
	t.shift, t.verdicts = 31, make([]atomic.Uint32, 2) // all voxels are in one cube, which is open
	t.verdicts[0].Store(uint32(abi.Open))
	return t
}

// Facts returns what vector routines need to read t. Pack gives a real of the program.
func (t *Table) Facts(pack func(float64) word.Word) [abi.FactsPerCull]word.Word {
	facts := [abi.FactsPerCull]word.Word{
		abi.CullVerdicts: word.Word(uintptr(unsafe.Pointer(&t.verdicts[0]))),
		abi.CullRow:      word.Pack(int32(t.cubes[0])),
		abi.CullPlane:    word.Pack(int32(t.cubes[0] * t.cubes[1])),
		abi.CullShift:    word.Pack(int32(t.shift)),
	}
	if t.Kind == abi.SideCull {
		t.sides = findSides(t.Settles)
		facts[abi.CullLowFrom], facts[abi.CullLowTo] = t.keptOn(t.sides.low, pack)
		facts[abi.CullHighFrom], facts[abi.CullHighTo] = t.keptOn(t.sides.high, pack)
	}
	return facts
}

// keptOn returns the bounds of what the program may have kept of a probe on one side. They are
// rounded inward, since nothing is known of a value beyond them.
func (t *Table) keptOn(side bounds.Interval, pack func(float64) word.Word) (from, to word.Word) {
	kept := t.Kept([]bounds.Interval{side})
	return pack(float64(roundUp(kept.Lo))), pack(float64(-roundUp(-kept.Hi)))
}

// apron returns how many voxels beyond its own probes a cube is judged for. With one, even a cube
// next to an open one has some clearance. That matters where only a leap can use the verdicts.
func (t *Table) apron() int {
	if t.Kind == abi.SideCull {
		return 1
	}
	return 0
}

// Cube returns the number of the cube that has the voxel (x, y, z).
func (t *Table) Cube(x, y, z int) int {
	shift := t.shift & 31
	return x>>shift + (y>>shift+z>>shift*t.cubes[1])*t.cubes[0]
}

// Verdict returns the verdict on a cube.
func (t *Table) Verdict(cube int) abi.Verdict { return abi.Verdict(t.verdicts[cube].Load()) }

// Forget drops the verdicts. Call it when an input that the test may read has changed.
func (t *Table) Forget() {
	if t.era++; t.marks != nil {
		clear(t.verdicts)
		clear(t.marks)
	}
}

// A brick is named by its place among the others, along each axis.
type brick [3]int

func (t *Table) brickOf(cube int) brick {
	return brick{cube % t.cubes[0] / brickX, cube / t.cubes[0] % t.cubes[1] / brickY, cube / t.cubes[0] / t.cubes[1] / brickZ}
}

func (t *Table) number(b brick) int { return b[0] + t.bricks[0]*(b[1]+t.bricks[1]*b[2]) }

// cubesIn returns how many cubes a brick has along each axis. At the volume's far ends it has fewer.
func (t *Table) cubesIn(b brick) (cubes [3]int) {
	for axis, most := range brickCubes {
		cubes[axis] = min(most, t.cubes[axis]-b[axis]*most)
	}
	return cubes
}

// give sets the verdicts of a brick. Row fills in those of the cubes at y and z, whose row is y + brickY*z.
func (t *Table) give(b brick, row func(number int, verdicts *[brickX]float32)) {
	var verdicts [brickX]float32
	cubes := t.cubesIn(b)
	for z := range cubes[2] {
		for y := range cubes[1] {
			row(y+brickY*z, &verdicts)
			publish(t.verdicts[b[0]*brickX+t.cubes[0]*(b[1]*brickY+y+t.cubes[1]*(b[2]*brickZ+z)):], verdicts[:cubes[0]])
		}
	}
}

// publish stores verdicts that other workers may be reading. A reader gets either Unjudged or the
// whole verdict, and needs nothing else to be in order, so atomic stores would only cost time.
//
//go:norace
func publish(to []atomic.Uint32, verdicts []float32) {
	for x, verdict := range verdicts {
		*(*float32)(unsafe.Pointer(&to[x])) = verdict
	}
}
