package gogen

import (
	"math"
	"slices"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
)

// On some CPUs Go fuses a product with a sum, and so rounds once where others round twice. It does
// that across statements, variables, stores and inlined calls. Only a conversion around the product
// forbids it.

// fusable returns the products that need such a conversion.
func (g *generator) fusable(body *ir.Block) map[*ir.Value]bool {
	products, known := map[*ir.Value]bool{}, foreseeable{}
	body.Walk(func(v *ir.Value) {
		known.note(v)
		if !g.mayAdd(v) {
			return
		}
		for _, arg := range v.Args {
			for arg.Op == ir.Neg {
				arg = arg.Args[0]
			}
			if known.isProduct(arg) {
				products[arg] = true
			}
		}
	})
	return products
}

// foreseeable has the values that Go may find to be constants, as real(k) is under if (k == 2).
type foreseeable map[*ir.Value]bool

func (f foreseeable) note(v *ir.Value) {
	isOpen := func(arg *ir.Value) bool { return arg.Op != ir.Const && !f[arg] }
	//exhaustive:ignore // any other is known only if its operands are
	switch v.Op {
	case ir.ToReal, ir.Param, ir.Result, ir.Load, ir.Select, ir.SeqAt:
		f[v] = true
	default:
		f[v] = len(v.Args) > 0 && !slices.ContainsFunc(v.Args, isOpen)
	}
}

// isProduct reports whether Go may compute v by multiplying reals, as it does to divide by a power of two.
func (f foreseeable) isProduct(v *ir.Value) bool {
	switch {
	case v.Type.Kind != ir.Real:
		return false
	case v.Op != ir.Div:
		return v.Op == ir.Mul
	case v.Args[1].Op != ir.Const:
		return f[v.Args[1]]
	}
	fraction, _ := math.Frexp(v.Args[1].Real())
	return math.Abs(fraction) == 0.5
}

// mayAdd reports whether v may add an operand to something, or pass it on to what does.
func (g *generator) mayAdd(v *ir.Value) bool {
	//exhaustive:ignore // any other may
	switch v.Op {
	case ir.Mul: // Go makes x + x of 2*x. Fusing that changes no bit, but TestNothingIsFused cannot tell
		return v.Args[1].IsReal(2) || v.Args[1].IsReal(-2)
	case ir.Call: // a float32 is converted on its way in
		path, _ := v.Aux.(*ein.Func).GoFunc()
		return g.Double && path == realmathPath
	case ir.Neg: // its users decide
		return false
	case ir.Div, ir.Abs, ir.Less, ir.LessEq, ir.Equal, ir.ToInt, ir.Rows, ir.Check, ir.Print, ir.Return:
		return false
	}
	return true
}
