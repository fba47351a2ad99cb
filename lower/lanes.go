package lower

import (
	"slices"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/lower/lanes/vecmath"
)

// ForLanes returns a method as vector code runs it, one strand to a lane. Math
// functions are written out, and whatever lanes cannot do becomes a Bail: the
// strand's state is then untouched, and the portable code runs its step again.
func ForLanes(p *ir.Program, f *ir.Func) (lanes *ir.Func, err error) {
	defer func() {
		if r := recover(); r != nil {
			failure, ok := r.(*ir.Error)
			if !ok {
				panic(r)
			}
			err = failure
		}
	}()
	r := p.NewRewriter()
	// A sequence that is not a global has no value in lanes. What needs one bails.
	r.Carried = func(old *ir.Value) []*ir.Value {
		if old.Type.Dynamic {
			return nil
		}
		return r.New(old)
	}
	r.EnterLoop = func(old *ir.Value) { // Go cannot interrupt assembly
		r.BailUnless(r.Emit(ir.Value{Op: ir.Spend, Type: ir.BoolType, N: int64(Cost(old.Blocks[0]))}), "a loop runs for very long")
	}
	r.Visit = func(old *ir.Value) []*ir.Value {
		if reason := obstacle(r, old); reason != "" {
			r.Emit(ir.Value{Op: ir.Bail, Aux: reason})
			return nil
		}
		switch {
		case old.Type.Dynamic && (old.Op != ir.Var || old.Variable().Home != ir.InGlobals):
			return nil
		case old.Op == ir.Check && old.Aux.(*ir.Site).Fault == ir.OutsideImage:
			r.BailUnless(r.One(old.Args[0]), "a probe is outside the domain of the field that is chosen")
			return nil
		case old.Op == ir.Check:
			r.BailUnless(r.One(old.Args[0]), "the run fails")
			return nil
		case old.Op == ir.Call:
			return []*ir.Value{vecmath.Expand(r.Builder, old.Aux.(*ein.Func), r.All(old.Args))}
		case p.LongInt && (old.Op == ir.ToReal || old.Type.Kind == ir.Int && (old.Op == ir.Div || old.Op == ir.Rem)):
			const limit = 1 << 31
			for _, x := range r.All(old.Args) {
				r.BailUnless(r.And(r.Less(r.Int(-limit), x), r.Less(x, r.Int(limit))), "an int that is divided or made real needs more than 32 bits")
			}
		}
		return r.Copy(old)
	}
	return &ir.Func{Role: f.Role, Body: r.Rewrite(f.Body)}, nil
}

// maxComponents bounds the code for one probe, which is written out.
const maxComponents = 81

// obstacle returns why lanes cannot do old, or "".
func obstacle(r *ir.Rewriter, old *ir.Value) ir.Reason {
	switch old.Op {
	case ir.Print:
		return "it prints"
	case ir.New:
		return "it makes a strand"
	case ir.Store, ir.SeqJoin:
		return "it builds a sequence"
	case ir.SeqLen, ir.SeqAt:
		if slices.ContainsFunc(old.Args, func(arg *ir.Value) bool { return len(r.New(arg)) == 0 }) {
			return "it reads a sequence that is not a global"
		}
	case ir.Rows:
		if old.Aux.(*ir.Probe).Image.Type.Width() > maxComponents {
			return "it probes an image with very large voxels"
		}
	case ir.Call:
		if f := old.Aux.(*ein.Func); !vecmath.Has(f) {
			return ir.Reason("it calls " + f.Name)
		}
	default:
	}
	return ""
}

// Completes reports whether any path through a method's lane form avoids a Bail.
func Completes(lanes *ir.Func) bool {
	return lanes.Contains(func(v *ir.Value) bool { return v.Op == ir.Return })
}
