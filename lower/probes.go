package lower

import (
	"fmt"
	"slices"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/builtin"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/lower/kernel"
	"github.com/godiderot/diderot/lower/translate"
	"github.com/godiderot/diderot/rt/abi"
)

// expandProbes replaces each probe of a convolution by a transform to index space,
// a Sample, and a transform of its derivatives back to the world. Probes of one
// image at one position share a Sample.
func expandProbes(r *ir.Rewriter, _ *ir.Func) {
	samples := sampleTable{}
	onOperators(r, func(op *ein.Operator, o operands) *ein.Operator {
		return r.Program.Ein.ExpandProbes(op, func(site ein.ProbeSite) ein.Expr { return samples.expand(o, site) })
	})
}

type sampleKey struct {
	image, kernel, position *ir.Value
	component               string // with Slice off, each component is sampled apart
}

type sample struct {
	*ir.Value
	orders []int
}

type sampleTable map[sampleKey][]*sample

func (table sampleTable) expand(o operands, site ein.ProbeSite) ein.Expr {
	c, image := o.Program.Ein, o.values[site.Image]
	img := builtin.Unbordered(image).Aux.(*ir.Image)
	scale := o.Read(ir.Var, ir.Component{Var: img.Scale, N: ir.Whole})
	translation := o.Read(ir.Var, ir.Component{Var: img.Translation, N: ir.Whole})
	axis := c.Index(img.Type.Dim)
	row := func(column ein.Index) ein.Expr { return o.at(scale, axis, column) }
	position := o.apply(c.Operator([]ein.Index{axis}, translate.ToIndex(c, row, o.at(translation, axis), site.Coordinates)), 0)
	ir.Describe("index", position.Type, position)

	key := sampleKey{image, o.values[site.Kernel], position, ""}
	for slot, i := range site.Component {
		if n, fixed := i.Value(); fixed {
			key.component += fmt.Sprintf("%d=%d ", slot, n)
		}
	}
	order := len(site.Derivative)
	directions := slices.Repeat([]int{img.Type.Dim}, order)
	partials := o.Emit(ir.Value{
		Op: ir.Partials, Type: ir.Tensor(slices.Concat(img.Type.Shape, directions)...),
		N: int64(order), Args: []*ir.Value{table.sample(o, key, order)},
	})
	if img.Type.Dim == 1 {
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

// sample returns a Sample that gives derivatives of this order. An earlier Sample at the same
// position is extended to give them, but only if every strand that runs it comes here too.
// Otherwise strands that want only a value would pay for derivatives.
func (table sampleTable) sample(o operands, key sampleKey, order int) *ir.Value {
	for _, s := range table[key] {
		if s.Visible() && slices.Contains(s.orders, order) {
			return s.Value
		}
	}
	for _, s := range table[key] {
		if s.Block == o.Block() && !escapesSince(s.Value) {
			s.orders = append(s.orders, order)
			return s.Value
		}
	}
	probe := &ir.Probe{Image: builtin.Unbordered(key.image).Aux.(*ir.Image), Kernel: key.kernel.Aux.(*kernel.Kernel)}
	args := []*ir.Value{key.position}
	if key.image.Op == ir.Bordered {
		probe.Border, args = abi.Border(key.image.N), append(args, key.image.Args[1:]...)
	} else {
		probe.Site = o.Program.Site(abi.OutsideImage, o.Pos)
	}
	s := &sample{o.Emit(ir.Value{Op: ir.Sample, Aux: probe, Args: args}), []int{order}}
	table[key] = append(table[key], s)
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
