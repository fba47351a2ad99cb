package lower

import (
	"slices"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// A multiIndex counts the derivatives along x, y and z.
type multiIndex [3]int

// name returns scan_value for the value of an image, and scan_dxy for a derivative.
func (m multiIndex) name(img *ir.Image) string {
	if m == (multiIndex{}) {
		return img.Name + "_value"
	}
	return img.Name + "_d" + strings.Repeat("x", m[0]) + strings.Repeat("y", m[1]) + strings.Repeat("z", m[2])
}

// derivatives holds each component of some derivatives in index space.
type derivatives map[multiIndex][]*ir.Value

// tensor returns the components of the derivatives of one order, for a shape whose
// last axes are their directions.
func (d derivatives) tensor(shape []int, order int) []*ir.Value {
	directions := ir.Tensor(shape[len(shape)-order:]...)
	return each(ir.Tensor(shape...), func(n int) *ir.Value {
		var m multiIndex
		for _, axis := range indicesOf(n%directions.Width(), directions.Shape) {
			m[axis]++
		}
		return d[m][n/directions.Width()]
	})
}

// A window is the taps of a probe along one axis.
type window struct {
	weights [][]*ir.Value // by order and tap
	within  []*ir.Value   // whether each tap is in the image, if it matters
}

// reconstruct emits a probe at x in index space (§5.5). A Rows operation sums
// along y and z, where the back ends read memory. The sums along x follow here.
// If outside is given, it is the value of every voxel beyond the image.
func reconstruct(b *ir.Builder, sample *ir.Probe, orders []int, x, outside []*ir.Value) derivatives {
	p := *sample
	p.Orders, p.Masked = slices.Max(orders)+1, len(outside) > 0
	var wanted []multiIndex
	for _, order := range slices.Sorted(slices.Values(orders)) {
		for dz := range order + 1 {
			for dy := range order - dz + 1 {
				if (dy == 0 || p.Dim() > 1) && (dz == 0 || p.Dim() > 2) {
					wanted = append(wanted, multiIndex{order - dy - dz, dy, dz})
					if !slices.Contains(p.Sums, [2]int{dy, dz}) {
						p.Sums = append(p.Sums, [2]int{dy, dz})
					}
				}
			}
		}
	}
	at, windows := locate(b, &p, x), make([]window, p.Dim())
	ir.Describe("fits", ir.BoolType, at.Fits)
	args := at.Operands()
	for axis := 1; axis < p.Dim(); axis++ {
		windows[axis] = newWindow(b, &p, at, axis)
		args = append(args, slices.Concat(windows[axis].weights...)...)
	}
	rows := b.Emit(ir.Value{Op: ir.Rows, Aux: &p, Args: args})
	windows[0] = newWindow(b, &p, at, 0)
	result := derivatives{}
	for k, sum := range p.Sums {
		row := each(ir.Tensor(p.Columns()), func(column int) *ir.Value {
			return b.Emit(ir.Value{Op: ir.Result, Type: ir.RealType, Target: rows, N: int64(k*p.Columns() + column)})
		})
		for _, m := range wanted {
			if [2]int(m[1:]) == sum {
				result[m] = alongX(b, row, windows[0].weights[m[0]])
				ir.Describe(m.name(p.Image), p.Image.Type, result[m]...)
			}
		}
	}
	for _, m := range wanted {
		if p.Masked {
			fillOutside(b, result[m], m, windows, outside)
		} else if sum := result[m][0]; sum.Op == ir.Add || sum.Op == ir.Sub {
			sum.Partial = &ir.Partial{Probe: &p, Orders: m}
		}
	}
	return result
}

// locate tests a position just as inside does, so that the two share the work.
func locate(b *ir.Builder, p *ir.Probe, position []*ir.Value) ir.Location {
	at, reach := ir.Location{Fits: b.Bool(true), Position: position}, p.Kernel.Reach()
	for axis, x := range position {
		size := b.Read(ir.Var, ir.Component{Var: p.Image.Size, N: axis})
		period, low := b.ToReal(size), b.Const(float64(reach-1))
		if p.Border == abi.Wrap {
			// Bring the voxel into the image by whole periods. If rounding gets their number wrong,
			// the result is outside, so it does not fit and takes the slow way. Below the limit,
			// the rest of this is exact.
			const limit = 1 << 22
			at.Fits = b.And(at.Fits, b.Less(b.Abs(x), b.Const(limit)))
			x = b.Add(b.Apply(ein.Floor, x), b.Const(0.5))
			x = b.Sub(x, b.Mul(b.Apply(ein.Floor, b.Mul(x, b.Div(b.Const(1), period))), period))
		}
		at.Fits = b.And(at.Fits, b.Less(low, x))
		at.Fits = b.And(at.Fits, b.Less(x, b.ToReal(b.Sub(size, b.Int(int64(reach))))))
		at.First, at.Size = append(at.First, b.Sub(x, low)), append(at.Size, period)
	}
	return at
}

func newWindow(b *ir.Builder, p *ir.Probe, at ir.Location, axis int) window {
	x, size, letter := at.Position[axis], at.Size[axis], "xyz"[axis:axis+1]
	w := window{weights: make([][]*ir.Value, p.Orders)}
	whole := b.Apply(ein.Floor, x)
	fraction := b.Sub(x, whole)
	ir.Describe("f"+letter, ir.RealType, fraction)
	for tap := range p.Taps() {
		for order := range w.weights {
			w.weights[order] = append(w.weights[order], b.Polynomial(fraction, p.Kernel.Weight(tap, order)))
		}
		if p.Masked {
			index := b.Add(whole, b.Const(float64(tap-p.Kernel.Reach()+1)))
			w.within = append(w.within, b.And(b.LessEq(b.Const(0), index), b.Less(index, size)))
			for _, weights := range w.weights {
				weights[tap] = b.Select(w.within[tap], weights[tap], b.Const(0))
			}
		}
	}
	for order, weights := range w.weights { // wx1 weights the second tap along x, and dwx1 is its derivative
		for tap, weight := range weights {
			ir.Describe(strings.Repeat("d", order)+"w"+letter+strconv.Itoa(tap), ir.RealType, weight)
		}
	}
	return w
}

func alongX(b *ir.Builder, row, weights []*ir.Value) []*ir.Value {
	components := len(row) / len(weights)
	return each(ir.Tensor(components), func(c int) *ir.Value {
		sum := b.Mul(row[c], weights[0])
		for tap := 1; tap < len(weights); tap++ {
			sum = b.Add(sum, b.Mul(row[tap*components+c], weights[tap]))
		}
		return sum
	})
}

// fillOutside adds what the taps beyond the image contribute. The weights of a
// value sum to 1 and those of a derivative to 0, so the weight of those taps is what the
// taps inside leave of that.
func fillOutside(b *ir.Builder, sums []*ir.Value, m multiIndex, windows []window, outside []*ir.Value) {
	total := b.Const(0)
	if m == (multiIndex{}) {
		total = b.Const(1)
	}
	kept, all, some := b.Const(1), b.Bool(true), b.Bool(true)
	for axis, w := range windows {
		sum, someHere := b.Const(0), b.Bool(false)
		for tap, within := range w.within {
			sum, all, someHere = b.Add(sum, w.weights[m[axis]][tap]), b.And(all, within), b.Or(someHere, within)
		}
		kept, some = b.Mul(kept, sum), b.And(some, someHere)
	}
	for c, sum := range sums { // selects, so that a NaN on either side stays there
		mixed := b.Add(sum, b.Mul(outside[c], b.Sub(total, kept)))
		sums[c] = b.Select(all, sum, b.Select(some, mixed, b.Mul(outside[c], total)))
	}
}
