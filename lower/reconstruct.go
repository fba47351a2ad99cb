package lower

import (
	"slices"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/lower/kernel"
	"github.com/godiderot/diderot/rt/abi"
)

// A multiIndex counts the derivatives along x, y and z.
type multiIndex [3]int

// name returns scan_value for the value of an image, and scan_dxy for a derivative.
func (m multiIndex) name(image string) string {
	if m == (multiIndex{}) {
		return image + "_value"
	}
	return image + "_d" + strings.Repeat("x", m[0]) + strings.Repeat("y", m[1]) + strings.Repeat("z", m[2])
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

// A spot is an [ir.Spot] with a value for each component.
type spot struct {
	handle, onSample, warns *ir.Value
	position, outside       []*ir.Value
}

// reconstruct emits the derivatives of some orders that a Sample gives.
func reconstruct(b *ir.Builder, p *ir.Probe, orders []int, at spot) derivatives {
	switch {
	case p.Kernel == kernel.Label:
		return derivatives{{}: {label(b, p, at)}}
	case p.Kernel == kernel.Nearest || !p.Kernel.Interpolates() || !slices.Contains(orders, 0):
		return weigh(b, p, orders, at)
	}
	// On a sample the other taps have no weight, but a NaN among them would still spread.
	result := derivatives{}
	between := func() []*ir.Value { return weigh(b, p, orders, at)[multiIndex{}] }
	if len(orders) > 1 {
		result = weigh(b, p, orders, at)
		between = func() []*ir.Value { return result[multiIndex{}] }
	}
	nearest := *p
	nearest.Kernel = kernel.Nearest
	result[multiIndex{}] = b.Results(b.If(at.onSample,
		func(region *ir.Value) { b.Jump(ir.Exit, region, weigh(b, &nearest, []int{0}, at)[multiIndex{}]...) },
		func(region *ir.Value) { b.Jump(ir.Exit, region, between()...) }))
	return result
}

// label returns the nearest sample as an int. Where the real that a probe reads may not be that
// sample exactly, the runtime looks at the image's own samples.
func label(b *ir.Builder, p *ir.Probe, at spot) *ir.Value {
	x, index, exists := weigh(b, p, []int{0}, at)[multiIndex{}][0], rounded(b, at.position), b.Bool(true)
	isExact := b.And(b.Less(b.Abs(x), b.FactAt(ir.Exact, 0, at.handle)), b.Equal(b.Apply(ein.Trunc, x), x))
	return b.Branch(isExact, func() *ir.Value { return b.ToInt(x) }, func() *ir.Value {
		for axis := 0; len(at.outside) > 0 && axis < len(index); axis++ {
			exists = b.And(exists, b.And(b.LessEq(b.Const(0), index[axis]), b.Less(index[axis], b.ToReal(b.FactAt(ir.Size, axis, at.handle)))))
		}
		return b.Ask(ir.Label, ir.IntType, append([]*ir.Value{at.handle, b.Int(int64(p.Border)), exists, x}, index...)...)
	})
}

// rounded returns the index of the voxel that is nearest to a position.
func rounded(b *ir.Builder, position []*ir.Value) []*ir.Value {
	return each(ir.Tensor(len(position)), func(axis int) *ir.Value {
		if x := position[axis]; x.Op != ir.ToReal {
			return b.Apply(ein.Floor, b.Add(x, b.Const(0.5)))
		}
		return position[axis]
	})
}

// weigh emits a probe in index space (§5.5). A Rows operation sums along y and z, where the
// back ends read memory. The sums along x follow here.
func weigh(b *ir.Builder, sample *ir.Probe, orders []int, where spot) derivatives {
	p, outside := *sample, where.outside
	if p.Taps() == 1 {
		where.position = rounded(b, where.position)
	}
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
	at, windows := locate(b, &p, where), make([]window, p.Dim())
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
				ir.Describe(m.name(p.Name), p.Image, result[m]...)
			}
		}
	}
	for _, m := range wanted {
		if p.Masked {
			fillOutside(b, result[m], m, windows, outside)
			continue
		}
		for component, sum := range result[m] {
			if p.Taps() > 1 && (sum.Op == ir.Add || sum.Op == ir.Sub) {
				sum.Partial = &ir.Partial{Probe: &p, Component: component, Orders: m}
			}
		}
	}
	return result
}

// locate tests a position just as inside does, so that the two share the work.
func locate(b *ir.Builder, p *ir.Probe, where spot) ir.Location {
	at, reach := ir.Location{Handle: where.handle, Warns: where.warns, Fits: b.Bool(true), Position: where.position}, p.Kernel.Reach()
	for axis, x := range where.position {
		size := b.FactAt(ir.Size, axis, where.handle)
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
		if p.Taps() == 1 {
			at.Fits = b.And(at.Fits, b.And(b.LessEq(low, x), b.Less(x, period)))
		} else {
			at.Fits = b.And(at.Fits, b.Less(low, x))
			at.Fits = b.And(at.Fits, b.Less(x, b.ToReal(b.Sub(size, b.Int(int64(reach))))))
		}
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
