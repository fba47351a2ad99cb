// Package cull knows where in a volume a probe need not be made, since the samples nearby
// already tell all that the program wants of it.
//
// The volume is cut into cells, and a probe belongs to the cell that has its first voxel. A cell
// gets a [abi.Verdict] from the range of all samples that its probes can read. Cells are judged a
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
	Leaps  bool // verdicts must give a clearance

	Settles      func([]bounds.Interval) bool
	Bounds, Kept func([]bounds.Interval) bounds.Interval
}

// A Table holds the verdicts on the cells of one volume, for one Test.
type Table struct {
	Test
	samples *probe.Samples

	shift    uint            // a cell's edge has 1<<shift voxels
	cells    [3]int          // along each axis
	bricks   [3]int          // likewise
	verdicts []atomic.Uint32 // for each cell
	marks    []atomic.Pointer[marks]
	memory   []atomic.Pointer[ranges] // what outlasts the run, or nil; see [Table.Recall]
	sides    sides
}

// A brick has so many cells along each axis. It is longest along x, where the voxels lie together.
const (
	brickX, brickY, brickZ = 16, 8, 8
	brickRows              = brickY * brickZ
)

var brickCells = [3]int{brickX, brickY, brickZ}

// A table has at most maxCells entries, which take 16 MiB. To stay within that, a large volume
// has larger cells. One that is too large even so is not culled.
const (
	maxCells           = 1 << 22
	minShift, maxShift = 2, 5
)

// New returns a table in which nothing is judged yet.
func New(samples *probe.Samples, test Test) *Table {
	t := &Table{Test: test, samples: samples}
	mayFit := !probe.IsEmpty(samples) && slices.Min(samples.Grid.Size[:]) >= test.Taps
	for t.shift = minShift; t.shift <= maxShift && mayFit; t.shift++ {
		for axis, size := range samples.Grid.Size {
			t.cells[axis] = (size-1)>>t.shift + 1
			t.bricks[axis] = (t.cells[axis]-1)/brickCells[axis] + 1
		}
		if n := int64(t.cells[0]) * int64(t.cells[1]) * int64(t.cells[2]); n <= maxCells {
			t.verdicts = make([]atomic.Uint32, n+1) // one spare, since a 64-bit lane loads two entries
			t.marks = make([]atomic.Pointer[marks], t.bricks[0]*t.bricks[1]*t.bricks[2])
			return t
		}
	}
	t.shift, t.verdicts = 31, make([]atomic.Uint32, 2) // all voxels are in one cell, which is open
	t.verdicts[0].Store(uint32(abi.Open))
	return t
}

// Facts returns what vector routines need to read t. Pack gives a real of the program.
func (t *Table) Facts(pack func(float64) word.Word) [abi.FactsPerCull]word.Word {
	facts := [abi.FactsPerCull]word.Word{
		abi.CullVerdicts: word.Word(uintptr(unsafe.Pointer(&t.verdicts[0]))),
		abi.CullRow:      word.Pack(int32(t.cells[0])),
		abi.CullPlane:    word.Pack(int32(t.cells[0] * t.cells[1])),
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

// apron returns how many voxels beyond its own probes a cell is judged for. With one, even a cell
// next to an open one has some clearance. That matters where only a leap can use the verdicts.
func (t *Table) apron() int {
	if t.Kind == abi.SideCull {
		return 1
	}
	return 0
}

// Cell returns the number of the cell that has the voxel (x, y, z).
func (t *Table) Cell(x, y, z int) int {
	shift := t.shift & 31
	return x>>shift + (y>>shift+z>>shift*t.cells[1])*t.cells[0]
}

// Verdict returns the verdict on a cell.
func (t *Table) Verdict(cell int) abi.Verdict { return abi.Verdict(t.verdicts[cell].Load()) }

// Forget drops the verdicts. Call it when an input that the test may read has changed.
func (t *Table) Forget() {
	if t.marks != nil {
		clear(t.verdicts)
		clear(t.marks)
	}
}

// A brick is named by its place among the others, along each axis.
type brick [3]int

func (t *Table) brickOf(cell int) brick {
	return brick{cell % t.cells[0] / brickX, cell / t.cells[0] % t.cells[1] / brickY, cell / t.cells[0] / t.cells[1] / brickZ}
}

func (t *Table) number(b brick) int { return b[0] + t.bricks[0]*(b[1]+t.bricks[1]*b[2]) }

// cellsIn returns how many cells a brick has along each axis. At the volume's far ends it has fewer.
func (t *Table) cellsIn(b brick) (cells [3]int) {
	for axis, most := range brickCells {
		cells[axis] = min(most, t.cells[axis]-b[axis]*most)
	}
	return cells
}

// give sets the verdicts of a brick. Row fills in those of the cells at y and z, whose row is y + brickY*z.
func (t *Table) give(b brick, row func(number int, verdicts *[brickX]float32)) {
	var verdicts [brickX]float32
	cells := t.cellsIn(b)
	for z := range cells[2] {
		for y := range cells[1] {
			row(y+brickY*z, &verdicts)
			publish(t.verdicts[b[0]*brickX+t.cells[0]*(b[1]*brickY+y+t.cells[1]*(b[2]*brickZ+z)):], verdicts[:cells[0]])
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
