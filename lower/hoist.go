package lower

import (
	"slices"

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
			if isStored := old.Op == ir.Store || old.Op == ir.SeqJoin; isStored && slices.ContainsFunc(old.Args, isShortList) {
				for i, arg := range old.Args { // lanes can add elements to a sequence, but not those of a global one
					if isShortList(arg) {
						v.Args[i] = r.Copy(arg)[0]
					}
				}
				return []*ir.Value{r.Emit(v)}
			}
			if old.Block == nil || !v.MaySpeculate() || v.Type.Kind == ir.Handle || slices.ContainsFunc(v.Args, (*ir.Value).VariesByStrand) {
				return r.Copy(old)
			}
			for i, arg := range v.Args {
				if arg.Op == ir.Var && prepared[arg.Variable()] != nil {
					v.Args[i] = prepared[arg.Variable()]
				}
			}
			prepare.Pos = old.Pos
			x := prepare.Emit(v)
			old.Name.Give(old.Type, x)
			if x.Block == nil {
				return []*ir.Value{x}
			}
			if homes[x] == nil {
				homes[x] = &ir.Variable{Type: x.Type}
				prepared[homes[x]] = x
			}
			return []*ir.Value{r.Read(ir.Var, ir.Component{Var: homes[x]})}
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
	for _, home := range used {
		home.Name, prepare.Pos = prepared[home].LabelFromAfar(), prepared[home].Pos
		prepare.Store(ir.Component{Var: home}, prepared[home])
	}
	prepare.Emit(ir.Value{Op: ir.Return, Aux: &ir.Commit{}})
	p.Globals = append(p.Globals, used...)
	p.Funcs[ir.Prepare] = &ir.Func{Role: ir.Prepare, Body: ir.Prune(prepare.Finish())}
}

func isShortList(v *ir.Value) bool { return v.Op == ir.SeqOf && len(v.Args) <= 16 }
