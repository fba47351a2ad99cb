package lower

import (
	"slices"
	"strconv"

	"github.com/godiderot/diderot/lower/ir"
)

// hoist moves what is the same for all strands out of the methods, into a Prepare
// function that stores it in globals.
func hoist(p *ir.Program) {
	prepare := p.NewBuilder()
	homes := map[*ir.Value]*ir.Variable{}
	prepared := map[*ir.Variable]*ir.Value{}
	var used []*ir.Variable
	isUsed := map[*ir.Variable]bool{}
	for _, f := range p.EachFunc() {
		if !f.Role.IsMethod() {
			continue
		}
		r := p.NewRewriter()
		r.Visit = func(old *ir.Value) []*ir.Value {
			v := *old
			v.Args = r.All(old.Args)
			if old.Block == nil || !cannotFail(&v) || slices.ContainsFunc(v.Args, variesByStrand) {
				return r.Copy(old)
			}
			for i, arg := range v.Args {
				if arg.Op == ir.Var && prepared[arg.Variable()] != nil {
					v.Args[i] = prepared[arg.Variable()]
				}
			}
			prepare.Pos = old.Pos
			x := prepare.Emit(v)
			if x.Block == nil {
				return []*ir.Value{x}
			}
			if homes[x] == nil {
				homes[x] = &ir.Variable{Type: x.Type}
				prepared[homes[x]] = x
			}
			return []*ir.Value{r.Read(ir.Var, ir.Part{Var: homes[x]})}
		}
		f.Body = r.Rewrite(f.Body)
		f.Body.Walk(func(v *ir.Value) {
			for _, arg := range v.Args {
				if arg.Op == ir.Var && prepared[arg.Variable()] != nil && !isUsed[arg.Variable()] {
					isUsed[arg.Variable()], used = true, append(used, arg.Variable())
				}
			}
		})
	}
	if len(used) == 0 {
		return
	}
	for i, home := range used {
		home.Name, prepare.Pos = "common"+strconv.Itoa(i), prepared[home].Pos
		prepare.Store(ir.Part{Var: home}, prepared[home])
	}
	prepare.Emit(ir.Value{Op: ir.Return, Aux: &ir.Commit{}})
	p.Globals = append(p.Globals, used...)
	p.Funcs[ir.Prepare] = &ir.Func{Role: ir.Prepare, Body: ir.Prune(prepare.Finish())}
}

func variesByStrand(v *ir.Value) bool {
	return v.Block != nil || v.Op == ir.Var && v.Variable().Home == ir.InStrand
}

// cannotFail reports whether v is safe to compute where no strand would have.
func cannotFail(v *ir.Value) bool {
	switch v.Op {
	case ir.SeqAt, ir.SeqJoin, ir.SeqRange, ir.Peer:
		return false
	case ir.Div, ir.Rem:
		return v.Type.Kind == ir.Real || v.Args[1].Op == ir.Const && v.Args[1].N != 0
	default:
		return v.Op.IsPure()
	}
}
