package ir

import (
	"fmt"
	"slices"

	"github.com/godiderot/diderot/lower/kernel"
	"github.com/godiderot/diderot/rt/abi"
)

// A Probe is one pass over the voxels around a position.
//
// In LowIR it is a Rows operation, which weights and sums the voxels along y and
// z, and leaves a row along x for each of Sums. Its operands are a [Location] and
// then the weights; see [Probe.Weight]. Its Result number k*Columns() + c is column
// c of row k.
type Probe struct {
	Name   string // of the image
	Image  Type   // likewise
	Kernel *kernel.Kernel
	Border abi.Border
	Site   *Site // if there is no border

	IsPacked bool     // it reads a copy of the image, whose samples are reals; see [abi.PackedPlace]
	Masked   bool     // taps beyond the image have no weight
	Orders   int      // of the weights along each of y and z
	Sums     [][2]int // the orders of the derivatives along y and z
}

func (p *Probe) String() string {
	text := fmt.Sprintf("%s ⊛ %s", p.Name, p.Kernel)
	if p.Border != abi.NoBorder {
		text += " " + p.Border.String()
	}
	if p.Sums != nil {
		text += fmt.Sprint(" ", p.Sums)
	}
	return text
}

// Dim returns the image's dimension.
func (p *Probe) Dim() int { return p.Image.Dim }

// Taps returns the number of voxels along each axis.
func (p *Probe) Taps() int { return p.Kernel.Taps() }

// Columns returns the number of samples in a row of voxels.
func (p *Probe) Columns() int { return p.Taps() * p.Image.Width() }

// Results returns how many a Rows operation has.
func (p *Probe) Results() int { return len(p.Sums) * p.Columns() }

// MayBeCulled reports whether the runtime can bound p by the samples nearby.
func (p *Probe) MayBeCulled() bool { return p.Dim() == 3 && p.Image.Width() <= 9 }

// Weight returns which operand of Rows weights a tap along axis 1 or 2.
func (p *Probe) Weight(axis, order, tap int) int {
	return 3 + 3*p.Dim() + ((axis-1)*p.Orders+order)*p.Taps() + tap
}

// A Spot is the operands of a Sample.
type Spot struct {
	Handle   *Value
	Position *Value   // in index space
	OnSample *Value   // if true, the position is known to be that of a voxel
	Warns    *Value   // as in a [Location]
	Outside  []*Value // the value of every voxel beyond the image, if the border gives one
}

// Operands returns s as those of a Sample.
func (s Spot) Operands() []*Value {
	return append([]*Value{s.Handle, s.Position, s.OnSample, s.Warns}, s.Outside...)
}

// Spot returns that of a Sample operation.
func (v *Value) Spot() Spot { return Spot{v.Args[0], v.Args[1], v.Args[2], v.Args[3], v.Args[4:]} }

// A Location says where a probe's voxels are. Each list has a real for each axis.
type Location struct {
	Handle   *Value
	Warns    *Value   // if false, the probe may be outside its domain though it has no border
	Fits     *Value   // if true, the voxels lie together in the image
	First    []*Value // and then these, truncated, are the index of the first
	Position []*Value // in index space
	Size     []*Value // of the image
}

// Operands returns l as the first operands of Rows.
func (l Location) Operands() []*Value {
	return slices.Concat([]*Value{l.Handle, l.Warns, l.Fits}, l.First, l.Position, l.Size)
}

// Cube returns the operands of a Verdict on l.
func (l Location) Cube() []*Value { return append([]*Value{l.Fits}, l.First...) }

// Location returns that of a Rows operation.
func (v *Value) Location() Location {
	d, axes := v.Aux.(*Probe).Dim(), v.Args[3:]
	return Location{v.Args[0], v.Args[1], v.Args[2], axes[:d], axes[d : 2*d], axes[2*d : 3*d]}
}
