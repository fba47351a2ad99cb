package check

import (
	"maps"
	"slices"

	"github.com/godiderot/diderot/frontend/typed"
)

// noteWhatDefaultsFollow gives each computed default the inputs that its value depends on, through
// any globals and other defaults. Nothing is assigned among the globals, so their declarations tell.
func noteWhatDefaultsFollow(p *typed.Program) {
	follows := map[*typed.Var]map[int]bool{}
	for i, in := range p.Inputs {
		follows[in.Var] = map[int]bool{i: true}
	}
	for _, s := range p.Setup.Stmts {
		d, ok := s.(*typed.Declare)
		if !ok {
			break // the initialize block has begun
		}
		inputs := map[int]bool{}
		free, _ := (&typed.Body{Value: d.Value}).Variables()
		for _, v := range free {
			maps.Copy(inputs, follows[v])
		}
		if i := slices.IndexFunc(p.Inputs, func(in *typed.Input) bool { return in.Var == d.Var }); i >= 0 {
			p.Inputs[i].Computed.Follows = slices.Sorted(maps.Keys(inputs))
			inputs[i] = true
		}
		follows[d.Var] = inputs
	}
}
