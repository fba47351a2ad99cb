package lower

import (
	"fmt"
	"slices"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/builtin"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/lower/kernel"
	"github.com/godiderot/diderot/rt/abi"
)

// expandProbes replaces each probe of a convolution by a transform to index space,
// a Sample, and a transform of its derivatives back to the world. Probes of one
// image at one position share a Sample.
func expandProbes(r *ir.Rewriter, _ *ir.Func) {
	e := &expander{samples: map[sampleKey][]*sample{}, points: map[*ir.Value]builtin.Point{}}
	onOperators(r, func(op *ein.Operator, o operands) *ein.Operator {
		return r.Program.Ein.ExpandProbes(op, func(site ein.ProbeSite) ein.Expr { return e.expand(o, site) })
	})
	others := r.Visit
	r.Visit = func(old *ir.Value) []*ir.Value {
		//exhaustive:ignore // no other is a probe or gives its position
		switch old.Op {
		case ir.GridPoint:
			point := builtin.PointOf(old)
			point.Grid, point.Index = r.One(point.Grid), r.One(point.Index)
			position := point.World(r.Builder)
			e.points[position] = point
			return []*ir.Value{position}
		case ir.Pick:
			return []*ir.Value{e.pick(operands{r, map[ein.Param]*ir.Value{}}, old)}
		}
		return others(old)
	}
}

// An expander expands the probes of one function.
type expander struct {
	samples map[sampleKey][]*sample
	points  map[*ir.Value]builtin.Point // the positions that are elements of grids
}

type sampleKey struct {
	image                     *ir.Value
	kernel                    *kernel.Kernel
	position, onSample, warns *ir.Value
	component                 string // with Slice off, each component is sampled apart
}

type sample struct {
	*ir.Value
	orders []int
}

// pick expands a Pick.
func (e *expander) pick(o operands, old *ir.Value) *ir.Value {
	image, position := o.One(old.Args[0]), o.One(old.Args[1])
	spot := ir.Spot{Position: position, OnSample: o.Bool(false), Warns: o.Bool(true)}
	if old.N != ir.InIndexSpace {
		coordinates := make([]ein.Expr, image.Type.Dim)
		for axis := range coordinates {
			coordinates[axis] = o.at(position, []ein.Index{ein.Fixed(axis)}[:len(position.Type.Shape)]...)
		}
		spot = e.locate(o, builtin.HandleOf(image), ein.ProbeSite{Coordinates: coordinates})
	}
	key := sampleKey{image, old.Aux.(*kernel.Kernel), spot.Position, spot.OnSample, spot.Warns, ""}
	return o.Emit(ir.Value{Op: ir.Partials, Type: old.Type, Args: []*ir.Value{e.sample(o, key, 0)}})
}

// locate returns where in an image a probe is.
func (e *expander) locate(o operands, handle *ir.Value, site ein.ProbeSite) ir.Spot {
	var world *ir.Value
	if p, ok := site.Position(); ok {
		world = o.values[p]
	}
	if point, ok := e.points[world]; ok {
		return ir.Spot{Position: point.IndexIn(o.Builder, handle), OnSample: point.Holds(o.Builder, ir.Same, handle), Warns: o.Not(point.Holds(o.Builder, ir.Covers, handle))}
	}
	c := o.Program.Ein
	axis := c.Index(handle.Type.Dim)
	row := func(column ein.Index) ein.Expr { return o.at(o.Fact(ir.Scale, handle), axis, column) }
	position := o.apply(c.Operator([]ein.Index{axis}, builtin.Affine(c, row, o.at(o.Fact(ir.Translation, handle), axis), site.Coordinates)), 0)
	ir.Describe("index", position.Type, position)
	if o.Program.GridEscapes && world != nil && slices.Contains(passOn, world.Op) {
		return snapped(o.Builder, handle, position)
	}
	return ir.Spot{Position: position, OnSample: o.Bool(false), Warns: o.Bool(true)}
}

// passOn lists the operations whose result may be the element of a grid, though it is no GridPoint.
var passOn = []ir.Op{ir.Var, ir.Load, ir.Param, ir.Result, ir.Select, ir.SeqAt, ir.Element, ir.Peer, ir.Inspect}

// snapped puts a position on the nearest voxel, if only rounding can have moved it from there.
func snapped(b *ir.Builder, handle, position *ir.Value) ir.Spot {
	nearest, onSample := make([]*ir.Value, handle.Type.Dim), b.Bool(true)
	for axis := range nearest {
		x, size := b.At(position, axis), b.ToReal(b.At(b.Fact(ir.Size, handle), axis))
		nearest[axis] = b.Max(b.Min(b.Apply(ein.Floor, b.Add(x, b.Const(0.5))), b.Sub(size, b.Const(1))), b.Const(0))
		onSample = b.And(onSample, b.LessEq(b.Abs(b.Sub(x, nearest[axis])), b.Fact(ir.Slack, handle)))
	}
	return ir.Spot{Position: b.Select(onSample, b.Stack(nearest...), position), OnSample: onSample, Warns: b.Not(onSample)}
}

func (e *expander) expand(o operands, site ein.ProbeSite) ein.Expr {
	c, image := o.Program.Ein, o.values[site.Image]
	handle, dim := builtin.HandleOf(image), image.Type.Dim
	spot, scale := e.locate(o, handle, site), o.Fact(ir.Scale, handle)
	key := sampleKey{image, o.values[site.Kernel].Aux.(*kernel.Kernel), spot.Position, spot.OnSample, spot.Warns, ""}
	if key.kernel == kernel.Index {
		return index(o, spot.Position, scale, site)
	}
	for slot, i := range site.Component {
		if n, fixed := i.Value(); fixed {
			key.component += fmt.Sprintf("%d=%d ", slot, n)
		}
	}
	order := len(site.Derivative)
	directions := slices.Repeat([]int{dim}, order)
	partials := o.Emit(ir.Value{
		Op: ir.Partials, Type: ir.Tensor(slices.Concat(image.Type.Shape, directions)...),
		N: int64(order), Args: []*ir.Value{e.sample(o, key, order)},
	})
	if dim == 1 && order > 0 {
		return c.Mul(o.at(partials, slices.Concat(site.Component, site.Derivative)...), c.Power(o.at(scale, ein.Fixed(0), ein.Fixed(0)), order))
	}
	// ∂/∂pᵢ = Σⱼ Scaleⱼᵢ ∂/∂xⱼ, for one index at a time.
	inIndex, inWorld := c.Indices(directions), c.Indices(directions)
	term := o.at(partials, slices.Concat(site.Component, inIndex)...)
	if c.NoShift { // or all at once, as the paper's probes are before Shift
		for k, j := range inIndex {
			term = c.Mul(term, o.at(scale, j, inWorld[k]))
		}
		return c.Rename(c.Symmetric(c.Sums(inIndex, term), inWorld...), inWorld, site.Derivative)
	}
	for k, j := range inIndex {
		term = c.Sum(j, c.Mul(term, o.at(scale, j, inWorld[k])))
		term = c.Symmetric(c.Symmetric(term, inIndex[k+1:]...), inWorld[:k+1]...)
	}
	return c.Rename(term, inWorld, site.Derivative)
}

// index expands a probe of [kernel.Index].
func index(o operands, position, scale *ir.Value, site ein.ProbeSite) ein.Expr {
	switch len(site.Derivative) {
	case 0:
		return o.at(position, site.Component...)
	case 1:
		return o.at(scale, site.Component[0], site.Derivative[0])
	}
	return o.Program.Ein.Const(0)
}

// sample returns a Sample that gives derivatives of this order. An earlier Sample at the same
// position is extended to give them, but only if every strand that runs it comes here too.
// Otherwise strands that want only a value would pay for derivatives.
func (e *expander) sample(o operands, key sampleKey, order int) *ir.Value {
	for _, s := range e.samples[key] {
		if s.Visible() && slices.Contains(s.orders, order) {
			return s.Value
		}
	}
	for _, s := range e.samples[key] {
		if s.Block == o.Block() && !escapesSince(s.Value) {
			s.orders = append(s.orders, order)
			return s.Value
		}
	}
	spot := ir.Spot{Handle: builtin.HandleOf(key.image), Position: key.position, OnSample: key.onSample, Warns: key.warns}
	probe := &ir.Probe{Name: spot.Handle.Label(), Image: key.image.Type, Kernel: key.kernel}
	if probe.Border, spot.Outside = builtin.BorderOf(key.image); probe.Border == abi.NoBorder {
		probe.Site = o.Program.Site(abi.OutsideImage, o.Pos)
	} else {
		spot.Warns = o.Bool(true) // it has no meaning, and a constant needs no computing
	}
	s := &sample{o.Emit(ir.Value{Op: ir.Sample, Aux: probe, Args: spot.Operands()}), []int{order}}
	e.samples[key] = append(e.samples[key], s)
	return s.Value
}

func escapesSince(v *ir.Value) bool {
	for _, later := range slices.Backward(v.Block.Values) {
		if later == v {
			break
		}
		if later.Op.IsRegion() && later.Escapes() {
			return true
		}
	}
	return false
}
