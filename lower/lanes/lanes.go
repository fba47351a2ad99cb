// Package lanes rewrites a program's methods as vector code runs them, one strand in each lane.
// It is not a stable API.
package lanes

import (
	"slices"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/lower/lanes/vecmath"
	"github.com/godiderot/diderot/rt/abi"
)

// Add gives p the lane form of each method, and what their routines need.
// With logs, lanes print, make strands and add to sequences by themselves.
func Add(p *ir.Program, logs bool) {
	for _, f := range p.EachFunc() {
		if f.Role.IsMethod() {
			var e deedPlan
			if logs {
				e = planDeeds(p, f)
			}
			p.Lanes = append(p.Lanes, laneForm(p, f, e))
		}
	}
	p.Routines = slices.DeleteFunc(slices.Clone(p.Lanes), func(f *ir.Func) bool { return !f.Completes() })
	p.Uniforms = uniformsOf(p.Routines)
	addTrail(p)
}

// laneForm writes a method's math functions out, and makes a Bail of whatever lanes cannot
// do. The strand's state is then untouched, and the portable code runs its step again.
func laneForm(p *ir.Program, f *ir.Func, e deedPlan) *ir.Func {
	r := p.NewRewriter()
	// A sequence or a handle that is not a global has no value in lanes. What needs one bails.
	r.Carried = func(old *ir.Value) []*ir.Value {
		if old.Type.IsReference() {
			return nil
		}
		return r.New(old)
	}
	// Go cannot interrupt assembly, so a loop must not run for long. A sphere query makes a pass
	// for each neighbour of any lane, and a lane pays only for its own.
	spend := func(pass *ir.Block, onlyIf ...*ir.Value) {
		r.BailUnless(r.Emit(ir.Value{Op: ir.Spend, Type: ir.BoolType, N: int64(pass.Cost()), Args: onlyIf}), "a loop runs for very long")
	}
	r.EnterLoop = func(old *ir.Value) {
		if pass := old.Blocks[0]; !slices.ContainsFunc(pass.Values, func(v *ir.Value) bool { return v.Op == ir.Advance }) {
			spend(pass)
		}
	}
	advances := map[int64]*ir.Value{} // of the queries that are under way
	r.Visit = func(old *ir.Value) []*ir.Value {
		switch reason := obstacle(r, old); {
		case old.Op == ir.Check: // it stops only the lanes that fail it
			if old.Aux.(*ir.Site).Fault == abi.OutsideImage {
				reason = "a probe is outside the domain of the field that is chosen"
			}
			r.BailUnless(r.One(old.Args[0]), reason)
			return nil
		case e.deeds[old] != nil:
			for _, d := range e.deeds[old] {
				if old.IsInLoop() {
					r.BailUnless(r.Emit(ir.Value{Op: ir.Reserve, Type: ir.BoolType, N: int64(1 + len(d.operands))}), "a loop logs very much")
				}
				r.Emit(ir.Value{Op: ir.Log, Aux: d.Deed, Args: r.All(d.operands)})
			}
			return nil
		case e.lengths[old] != nil:
			return []*ir.Value{r.Read(ir.Current, ir.Component{Var: lengthOf(p, e.lengths[old])})}
		case old.Type.IsReference() && (old.Op != ir.SeqJoin || e.joins[old]) && old.Op != ir.Ask && (old.Op != ir.Var || old.Variable().Home != ir.InGlobals):
			return nil // it has no value, and only a path that uses it bails
		case reason != "":
			r.Emit(ir.Value{Op: ir.Bail, Aux: reason})
			return nil
		case old.Op == ir.Advance:
			advances[old.N] = old
		case old.Op == ir.Found: // after the test for the query's end, which a bail must not sway
			spend(advances[old.N].Block, r.One(advances[old.N]))
		case old.Op == ir.Call:
			return []*ir.Value{vecmath.Expand(r.Builder, old.Aux.(*ein.Func), r.All(old.Args))}
		case p.LongInt && (old.Op == ir.ToReal || old.Op == ir.Hash || old.Type.Kind == ir.Int && (old.Op == ir.Div || old.Op == ir.Rem)):
			const limit = 1 << 31
			for _, x := range r.All(old.Args) {
				r.BailUnless(r.And(r.Less(r.Int(-limit), x), r.Less(x, r.Int(limit))), "an int that is divided, made real or given to random needs more than 32 bits")
			}
		case p.LongInt && old.Op == ir.ToInt:
			r.BailUnless(r.Less(r.Abs(r.One(old.Args[0])), r.Const(1<<31)), "an int that is made of a real needs more than 32 bits")
		}
		return r.Copy(old)
	}
	return &ir.Func{Role: f.Role, Body: fuse(p, r.Rewrite(f.Body))}
}

// fuse makes a MulAdd of each sum with a product that nothing else uses. From here on a value's
// operands say exactly how it is rounded, so a copy of it has the same bits.
func fuse(p *ir.Program, body *ir.Block) *ir.Block {
	r, uses := p.NewRewriter(), body.UseCounts()
	r.Visit = func(old *ir.Value) []*ir.Value {
		n := old.FusedOperand(uses)
		if n < 0 {
			return r.Copy(old)
		}
		x, y, z := r.One(old.Args[n].Args[0]), r.One(old.Args[n].Args[1]), r.One(old.Args[1-n])
		if old.Op == ir.Sub && n == 0 {
			z = r.Neg(z)
		} else if old.Op == ir.Sub {
			x = r.Neg(x)
		}
		return []*ir.Value{r.Emit(ir.Value{Op: ir.MulAdd, Type: ir.RealType, Args: []*ir.Value{x, y, z}, Partial: old.Partial})}
	}
	return r.Rewrite(body)
}

// maxComponents bounds the code for one probe, which is written out.
const maxComponents = 81

// obstacle returns why lanes cannot do old, or "".
func obstacle(r *ir.Rewriter, old *ir.Value) ir.Reason {
	hasNoValue := func(arg *ir.Value) bool { return len(r.New(arg)) == 0 }
	switch {
	case old.Op == ir.Ask:
		return old.Aux.(*ir.Service).Obstacle
	case (old.Op == ir.Print || old.Op == ir.New) && slices.ContainsFunc(old.Args, func(arg *ir.Value) bool { return arg.Type.Dynamic }):
		return old.Op.Obstacle() + " with a sequence"
	case old.Op.Obstacle() != "":
		return old.Op.Obstacle()
	case (old.Op == ir.SeqLen || old.Op == ir.SeqAt) && slices.ContainsFunc(old.Args, hasNoValue):
		return "it reads a sequence that is not a global"
	case old.Op == ir.Rows && old.Aux.(*ir.Probe).Image.Width() > maxComponents:
		return "it probes an image with very large voxels"
	case old.Op == ir.Call && !vecmath.Has(old.Aux.(*ein.Func)):
		return ir.Reason("it calls " + old.Aux.String())
	}
	return ""
}

// uniformsOf returns the globals that some routines read.
func uniformsOf(routines []*ir.Func) (uniforms []ir.Component) {
	listed := map[ir.Component]bool{}
	add := func(c ir.Component) {
		if !listed[c] {
			listed[c], uniforms = true, append(uniforms, c)
		}
	}
	for _, f := range routines {
		f.Body.Walk(func(v *ir.Value) {
			for _, arg := range v.Args {
				if arg.Op != ir.Var || arg.Variable().Home == ir.InStrand || arg.Type.Kind == ir.Handle {
					continue
				}
				if add(arg.Component()); arg.Type.Dynamic {
					add(ir.Component{Var: arg.Variable(), N: 1})
				}
			}
		})
	}
	return uniforms
}

// addTrail gives the strands a slot in which an update routine that probes can leave notes for its next step.
func addTrail(p *ir.Program) {
	readsRows := func(v *ir.Value) bool { return v.Op == ir.Rows && v.Aux.(*ir.Probe).Dim() > 1 }
	if slices.ContainsFunc(p.Routines, func(f *ir.Func) bool { return f.Role == ir.Update && f.Contains(readsRows) }) {
		p.Trail = &ir.Variable{Name: "trail", Type: ir.IntType, Home: ir.InStrand, Scratch: true}
		p.State = append(p.State, p.Trail)
	}
}
