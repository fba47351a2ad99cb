package translate

import (
	"slices"

	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/lower/builtin"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// An environment holds the present values of the assignable variables in scope,
// oldest first. One that has no value yet has nil.
type environment []binding

type binding struct {
	v       *typed.Var
	value   *ir.Value
	isOwner bool // see [translator.ownerOf]
}

func (e environment) find(v *typed.Var) int {
	for i := len(e) - 1; i >= 0; i-- {
		if e[i].v == v {
			return i
		}
	}
	return -1
}

func whole(v *ir.Variable) ir.Component { return ir.Component{Var: v, N: ir.Whole} }

// stored returns the value that a variable has when the function starts.
func (t *translator) stored(v *ir.Variable) *ir.Value { return t.Read(ir.Var, whole(v)) }

// inMemory reports whether each use of v reads or writes its home. A strand's
// sequences do, so that a path that leaves them alone can run in vector lanes.
func (t *translator) inMemory(v *typed.Var) bool {
	home := t.homes[v]
	switch {
	case home == nil:
		return false
	case v.Role == typed.Global:
		return v.Assigned && !t.role.IsMethod()
	}
	return home.Type.Dynamic
}

// name calls a value after a variable that holds it. The value may be nil.
func name(value *ir.Value, v *typed.Var) {
	if value != nil && value.Type.Kind == ir.ImageKind && value.Op != ir.Select {
		value = builtin.HandleOf(value) // which is all that is left of it when the program runs
	}
	ir.Name{Text: v.Name, InSource: true}.Give(ir.Type{}, value)
}

// bind brings v into scope. Its value may be nil.
func (t *translator) bind(v *typed.Var, value *ir.Value) {
	name(value, v)
	t.bindOwner(v)
	if value != nil && (t.inMemory(v) || v.Role == typed.Global && t.homes[v] != nil) {
		t.Pos = v.Pos
		t.Store(whole(t.homes[v]), value)
	}
	switch {
	case t.inMemory(v):
	case v.Assigned:
		t.env = append(t.env, binding{v: v, value: value})
	default:
		t.fixed[v] = value
	}
}

func (t *translator) assign(v *typed.Var, value *ir.Value) {
	name(value, v)
	t.setOwned(v, false)
	if t.inMemory(v) {
		t.Store(whole(t.homes[v]), value)
		return
	}
	t.env[t.env.find(v)].value = value
}

// local returns v's value if this function has bound it, or else nil.
func (t *translator) local(v *typed.Var) *ir.Value {
	if i := t.env.find(v); i >= 0 {
		return t.env[i].value
	}
	return t.fixed[v]
}

// use returns v's value, which the caller may keep.
func (t *translator) use(v *typed.Var) *ir.Value {
	t.setOwned(v, false)
	return t.peek(v)
}

// peek returns v's value, for a caller that only reads it at once.
func (t *translator) peek(v *typed.Var) *ir.Value {
	if in := t.inputs[v]; in != nil && (t.role == ir.Setup || t.role == ir.GlobalStart) {
		in.Fixed = true
	}
	if value := t.local(v); value != nil && value.Visible() {
		return value
	}
	switch {
	case t.inMemory(v):
		return t.Read(ir.Load, whole(t.homes[v]))
	case v.Role == typed.Constant:
		pos := t.Pos
		t.fixed[v] = t.value(t.consts[v])
		t.Pos = pos
	case t.around != nil:
		t.fixed[v] = t.imported(t.around.use(v), v.Name)
	case t.known[v] != nil:
		t.fixed[v] = t.clone(t.known[v], func(x *ir.Value) *ir.Value { return t.stored(t.captured[x]) })
	case t.homes[v] != nil:
		return t.stored(t.homes[v])
	case v.Type.IsStatic():
		ir.Failf(v.Pos, "%s never gets a value, since a loop before that never ends", v.Name)
	default: // it has no value, so no run gets here
		return t.Zero(TypeOf(v.Type))
	}
	return t.fixed[v]
}

// leave ends the function, and stores the state that has changed.
func (t *translator) leave(fate typed.Fate) {
	commit := &ir.Commit{Status: t.statusAfter(fate)}
	var values []*ir.Value
	for _, v := range slices.Concat(t.source.State, t.source.Params) {
		home, value := t.homes[v], t.local(v)
		if t.onGrid[v] != nil && t.role != ir.Place {
			continue
		}
		if value != nil && fate != typed.Die && !home.Scratch && value != t.stored(home) {
			commit.Components, values = append(commit.Components, whole(home)), append(values, value)
		}
	}
	t.Emit(ir.Value{Op: ir.Return, Aux: commit, Args: values})
}

func (t *translator) statusAfter(fate typed.Fate) abi.Status {
	switch {
	case fate == typed.Die:
		return abi.Dead
	case fate == typed.Stabilize && t.source.Stabilize != nil:
		return abi.Stabilizing
	case fate == typed.Stabilize || t.role == ir.Stabilize:
		return abi.Stable
	case t.role.Runs() == abi.Fresh && t.source.StartMethod != nil:
		return abi.Starting
	}
	return abi.Active
}

// Count returns one of the counts of strands, for builtins.
func (t *translator) Count(name string) *ir.Value {
	if t.role == ir.Domain {
		ir.Failf(t.Pos, "%s() is not known until all the first strands are listed; call it in the strand's state instead", name)
	}
	if t.counts[name] == nil {
		t.counts[name] = &ir.Variable{Name: name, Type: ir.IntType, Home: ir.InEngine}
	}
	if t.role.IsMethod() {
		return t.stored(t.counts[name])
	}
	return t.Read(ir.Load, whole(t.counts[name]))
}
