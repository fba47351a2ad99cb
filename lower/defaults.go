package lower

import (
	"slices"

	"github.com/godiderot/diderot/lower/ir"
)

// settleDefaults takes the constants that the inputs' defaults have folded to, and drops the function that gave them.
func settleDefaults(p *ir.Program) {
	if p.Funcs[ir.Defaults] == nil { // a stage has none
		return
	}
	body := p.Funcs[ir.Defaults].Body
	p.Funcs[ir.Defaults] = nil
	body.Walk(func(v *ir.Value) {
		if v.Op == ir.Check {
			ir.Failf(v.Pos, "this default cannot be computed: it divides by zero, or an index or an int is out of range")
		}
	})
	b := p.NewBuilder()
	for i, c := range body.Last().Aux.(*ir.Commit).Components {
		in := p.Inputs[slices.IndexFunc(p.Inputs, func(in *ir.Input) bool { return in.Var == c.Var })]
		in.Default = append(in.Default, constants(b, body.Last().Args[i])...)
	}
}

// maxDefaultRange limits a range that is an input's default, which is written out.
const maxDefaultRange = 1 << 16

// constants returns the components of a value that depends on nothing.
func constants(b *ir.Builder, v *ir.Value) (components []*ir.Value) {
	for _, arg := range v.Args {
		components = append(components, constants(b, arg)...)
	}
	//exhaustive:ignore // all others are refused
	switch v.Op {
	case ir.Const:
		return []*ir.Value{v}
	case ir.SeqOf, ir.SeqJoin:
		return components
	case ir.SeqRange:
		lo, hi := components[0].N, components[1].N
		if float64(hi)-float64(lo) < maxDefaultRange {
			components = nil
			for n := int64(0); lo <= hi && n <= hi-lo; n++ {
				components = append(components, b.Int(lo+n))
			}
			return components
		}
	}
	ir.Failf(v.Pos, "this default is too hard to compute when compiling; give it to a global above, and make that the default")
	return nil
}
