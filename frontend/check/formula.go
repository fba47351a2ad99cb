package check

import (
	"slices"

	"github.com/godiderot/diderot/frontend/typed"
)

// sampleFormulasDirectly finds the formulas that are only given to sample. Nothing differentiates
// or combines those, so they need not become fields. Each is called at the elements of the grid as
// a function would be, and so may loop, sort and index by what depends on the position.
func sampleFormulasDirectly(p *typed.Program) {
	var formulas []*typed.Declare
	samples, otherUses := map[*typed.Var][]typed.Expr{}, map[*typed.Var]int{}
	visitor := typed.Visitor{
		Stmt: func(s typed.Stmt) {
			if d, ok := s.(*typed.Declare); ok && d.Value != nil && d.Value.Op == typed.Formula {
				formulas = append(formulas, d)
			}
		},
		Expr: func(e typed.Expr) bool {
			if e.Op == typed.Use {
				otherUses[e.Var]++
			} else if e.Op == typed.Apply && e.Builtin.Name == "sample" && e.Args[0].Op == typed.Use {
				field := e.Args[0].Var
				samples[field] = append(samples[field], e)
				otherUses[field]--
			}
			return true
		},
	}
	for _, body := range p.Bodies() {
		visitor.Body(body)
	}
	for _, d := range formulas {
		if samples[d.Var] == nil || otherUses[d.Var] > 0 || d.Var.Assigned || !canRunLater(d.Value) {
			continue
		}
		for _, e := range samples[d.Var] {
			e.Function, e.Args = d.Value.Function, e.Args[len(e.Args)-1:]
		}
		d.Value = nil
	}
}

// canRunLater reports whether a formula gives the same in a stage as where it is declared.
func canRunLater(formula typed.Expr) bool {
	body := &typed.Body{Value: formula}
	free, _ := body.Variables()
	return !slices.ContainsFunc(free, func(v *typed.Var) bool { return v.Assigned }) && !body.HasEffects() && !body.Contains(typed.CoversGrid)
}
