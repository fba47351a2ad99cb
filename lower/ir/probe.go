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
	Image  *Image
	Kernel *kernel.Kernel
	Border abi.Border
	Site   *Site // if there is no border

	Masked bool     // taps beyond the image have no weight
	Orders int      // of the weights along each of y and z
	Sums   [][2]int // the orders of the derivatives along y and z
}

func (p *Probe) String() string {
	text := fmt.Sprintf("%s ⊛ %s", p.Image, p.Kernel)
	if p.Border != abi.NoBorder {
		text += " " + p.Border.String()
	}
	if p.Sums != nil {
		text += fmt.Sprint(" ", p.Sums)
	}
	return text
}

// Dim returns the image's dimension.
func (p *Probe) Dim() int { return p.Image.Type.Dim }

// Taps returns the number of voxels along each axis.
func (p *Probe) Taps() int { return 2 * p.Kernel.Reach() }

// Columns returns the number of samples in a row of voxels.
func (p *Probe) Columns() int { return p.Taps() * p.Image.Type.Width() }

// Weight returns which operand of Rows weights a tap along axis 1 or 2.
func (p *Probe) Weight(axis, order, tap int) int {
	return 1 + 3*p.Dim() + ((axis-1)*p.Orders+order)*p.Taps() + tap
}

// A Location says where a probe's voxels are. All but Fits are reals, one for each axis.
type Location struct {
	Fits     *Value   // if true, the voxels lie together in the image
	First    []*Value // and then these, truncated, are the index of the first
	Position []*Value // in index space
	Size     []*Value // of the image
}

// Operands returns l as the first operands of Rows.
func (l Location) Operands() []*Value {
	return slices.Concat([]*Value{l.Fits}, l.First, l.Position, l.Size)
}

// Location returns that of a Rows operation.
func (v *Value) Location() Location {
	d, axes := v.Aux.(*Probe).Dim(), v.Args[1:]
	return Location{v.Args[0], axes[:d], axes[d : 2*d], axes[2*d : 3*d]}
}
