package translate

import (
	"slices"

	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
	"github.com/godiderot/diderot/lower/ir"
)

// A dynamic sequence is a value, so assigning one of its elements must leave its copies alone.
// To copy it each time would make a loop over its elements quadratic. So a variable whose
// elements are assigned has a hidden bool beside it, which says that it owns its sequence:
// nothing else refers to that. An assignment to an element makes the bool true, after it has
// copied the sequence if need be. Any use that may keep the sequence makes it false.

// ownerOf returns that bool, or nil if v needs none.
func (t *translator) ownerOf(v *typed.Var) *typed.Var {
	if !v.Patched || !v.Type.IsDynamic() {
		return nil
	}
	if t.main.owners[v] == nil {
		t.main.owners[v] = &typed.Var{Name: "owns_" + v.Name, Type: types.Bool, Assigned: true}
	}
	return t.main.owners[v]
}

func (t *translator) bindOwner(v *typed.Var) {
	if owner := t.ownerOf(v); owner != nil {
		t.env = append(t.env, binding{v: owner, value: t.Bool(false), isOwner: true})
	}
}

// bindOwners starts a function. Other code may have kept the sequences that outlive it.
func (t *translator) bindOwners() {
	for _, in := range t.source.Inputs {
		t.bindOwner(in.Var)
	}
	for _, v := range slices.Concat(t.source.Globals, t.source.State, t.source.Params) {
		t.bindOwner(v)
	}
}

func (t *translator) isOwned(v *typed.Var) *ir.Value { return t.local(t.ownerOf(v)) }

func (t *translator) setOwned(v *typed.Var, owned bool) {
	if owner := t.ownerOf(v); owner != nil && t.env.find(owner) >= 0 {
		t.env[t.env.find(owner)].value = t.Bool(owned)
	}
}

func (t *translator) disownAll() {
	for i, b := range t.env {
		if b.isOwner {
			t.env[i].value = t.Bool(false)
		}
	}
}
