package translate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
	"github.com/godiderot/diderot/lower/builtin"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/lower/kernel"
	"github.com/godiderot/diderot/rt/abi"
)

func (t *translator) exprs(list []typed.Expr) []*ir.Value {
	values := make([]*ir.Value, len(list))
	for i, e := range list {
		values[i] = t.expr(e)
	}
	return values
}

// operands returns the values of e's operands.
func (t *translator) operands(e typed.Expr) []*ir.Value {
	if e.Op == typed.Subscript || e.Op == typed.Replace || e.Op == typed.Apply && e.Builtin.Name == "length" { // these keep no copy of a sequence
		return append([]*ir.Value{t.peek(e.Args[0].Var)}, t.exprs(e.Args[1:])...)
	}
	return t.exprs(e.Args)
}

// shownAt returns the place that messages give for the code at pos. Code of the library stays at
// its call, which is where the user can mend a fault.
func (t *translator) shownAt(pos source.Pos) source.Pos {
	if pos.InLibrary() {
		return t.Pos
	}
	return pos
}

// moveTo makes pos the place of what is emitted next.
func (t *translator) moveTo(pos source.Pos) { t.Pos = t.shownAt(pos) }

// maxDepth keeps the stack small.
const maxDepth = 20_000

// nest counts a level of code, and returns the function that leaves it.
func (t *translator) nest(pos source.Pos) func() {
	if t.depth++; t.depth > maxDepth {
		ir.Failf(pos, "this is nested more than %d deep once its functions are written out", maxDepth)
	}
	return func() { t.depth-- }
}

func (t *translator) expr(e typed.Expr) *ir.Value {
	if e.Op == typed.Use {
		return t.use(e.Var)
	}
	defer t.nest(e.Pos)()
	args, result := t.operands(e), TypeOf(e.Type)
	t.moveTo(e.Pos)
	for i, arg := range args {
		if e.Type.IsStatic() && !e.Args[i].Type.IsStatic() && arg.Type.IsStatic() {
			t.refuseMovingField()
		}
	}
	switch e.Op {
	case typed.Literal:
		return t.literal(e, result)
	case typed.Identity:
		return builtin.Identity(result.Shape[0]).Apply(t.Builder, result)
	case typed.Kernel:
		return t.Emit(ir.Value{Op: ir.KernelOf, Type: result, Aux: kernel.Named(e.Text)})
	case typed.Apply:
		if e.Function != nil {
			return t.sampleFormula(e, args[0])
		}
		entry := builtin.Of(e.Builtin)
		for _, arg := range args {
			if entry.Body == nil && !entry.ByPosition {
				t.plain(arg, entry.Name)
			}
		}
		return t.apply(entry, result, args)
	case typed.Call:
		return t.call(e.Function, args)
	case typed.Formula:
		return t.formula(e.Function, result)
	case typed.Probe:
		return t.probe(args[0], args[1], maxSpecialized)
	case typed.Convert:
		if from := e.Args[0].Type.Base(); from.Kind == types.IntKind && result.Kind == ir.Real && args[0].Type.IsStatic() && !result.Dynamic {
			return builtin.Body(builtin.ToReal).Apply(t.Builder, args[0].Type, args[0])
		}
		return t.convert(args[0], result)
	case typed.Cons:
		return t.cons(result, args)
	case typed.Slice:
		return t.slice(args[0], e.Indices, args[1:])
	case typed.Subscript:
		t.checkIndex(abi.BadIndex, args[1], t.length(args[0]))
		return t.element(args[0], args[1])
	case typed.Replace:
		return t.replace(e, args)
	case typed.Voxel:
		return t.voxel(args[0], args[1])
	case typed.Bins:
		return t.Ask(ir.Bins, result, t.allPlain(args, "histogram")...)
	case typed.Tally:
		return t.Ask(ir.Tally, result, t.allPlain(args, "histogram")...)
	case typed.Reduce:
		return t.reduce(e, args)
	case typed.Range:
		return t.Op(ir.SeqRange, result, t.plain(args[0], "a range"), t.plain(args[1], "a range"))
	case typed.Peer:
		home := t.homes[e.Var]
		if !t.role.IsMethod() {
			return t.Read(ir.Inspect, whole(home), args...)
		}
		home.Shared = true
		return t.Read(ir.Peer, whole(home), args...)
	case typed.Use, typed.Sphere, typed.Members, typed.Cond, typed.Let: // handled above, by Foreach, or gone from the Simple AST
	case typed.Invalid: // a program with errors is not translated
	}
	panic(fmt.Sprint("cannot translate an expression of kind ", e.Op))
}

func (t *translator) literal(e typed.Expr, result ir.Type) *ir.Value {
	//exhaustive:ignore // only these have literals
	switch e.Type.Kind {
	case types.BoolKind:
		return t.Bool(e.Int == 1)
	case types.IntKind:
		return t.Int(e.Int)
	case types.StringKind:
		return t.Int(int64(t.intern(e.Text)))
	case types.TensorKind:
		return t.Filled(result, e.Real)
	default:
		panic("a literal has the type " + e.Type.String())
	}
}

// varying returns the type of a result. In a field's formula, what the source
// calls a tensor is a field if an operand is.
func varying(result ir.Type, args []*ir.Value) ir.Type {
	for _, arg := range args {
		if arg.Type.Kind == ir.FieldKind && !result.IsStatic() {
			result.Kind, result.Dim = ir.FieldKind, arg.Type.Dim
		}
	}
	return result
}

// onlySampledHint ends the messages about what a field cannot do.
const onlySampledHint = "; that is allowed in a strand, and in a formula that only goes to sample and reads no variable that changes"

var formulaHints = map[string]string{
	"int":                   "; trunc(x) gives the same number as a real",
	"the index of an image": "; (nearest ⊛ img)(x) gives the sample at a position",
}

// plain returns x, which must not depend on the position in a field's formula.
func (t *translator) plain(x *ir.Value, user string) *ir.Value {
	if x.Type.Kind == ir.FieldKind {
		ir.Failf(t.Pos, "%s cannot take a value that depends on the position in a field's formula%s", user, cmp.Or(formulaHints[user], onlySampledHint))
	}
	return x
}

func (t *translator) allPlain(xs []*ir.Value, user string) []*ir.Value {
	for _, x := range xs {
		t.plain(x, user)
	}
	return xs
}

// refuseMovingField refuses a field that would depend on two positions, its own and
// that of the formula around it.
func (t *translator) refuseMovingField() {
	ir.Failf(t.Pos, "in a field's formula, another field cannot be made of what depends on the position; probe it first, as in x[0]*F(x)")
}

func (t *translator) apply(entry *builtin.Entry, result ir.Type, args []*ir.Value) *ir.Value {
	for i, arg := range args {
		if arg.Op == ir.Select && (arg.Type.Kind == ir.ImageKind || arg.Type.Kind == ir.KernelKind) {
			with := func(choice *ir.Value) *ir.Value {
				return t.apply(entry, result, slices.Replace(slices.Clone(args), i, i+1, choice))
			}
			if entry.Branches {
				return t.branch(arg.Args[0], func() *ir.Value { return with(arg.Args[1]) }, func() *ir.Value { return with(arg.Args[2]) })
			}
			return t.Select(arg.Args[0], with(arg.Args[1]), with(arg.Args[2]))
		}
	}
	if entry.Stage {
		t.requireGlobalCode(entry.Name)
	}
	lifted := varying(result, args)
	if entry.Prim != nil && (entry.Body == nil || lifted.Kind != ir.FieldKind) {
		return entry.Prim(t, result, args)
	}
	for i, arg := range args {
		if arg.Type.Kind == ir.Int || arg.Type.Kind == ir.Bool {
			args[i] = t.asStatic(arg, lifted.Dim)
		}
	}
	return entry.Body.Apply(t.Builder, lifted, args...)
}

func (t *translator) formula(f *typed.Function, result ir.Type) *ir.Value {
	position := result
	position.Shape = types.Position(result.Dim).Shape
	outer := t.inFormula
	if outer && t.readsPosition(f) {
		t.refuseMovingField()
	}
	t.inFormula = true
	value := t.call(f, []*ir.Value{builtin.Body(builtin.Position).Apply(t.Builder, position)})
	t.inFormula = outer
	return t.asStatic(value, result.Dim)
}

// readsPosition reports whether f reads a variable around it that depends on the position in a formula.
func (t *translator) readsPosition(f *typed.Function) bool {
	free, _ := f.Body.Variables()
	return slices.ContainsFunc(free, func(v *typed.Var) bool {
		value := t.local(v)
		return value != nil && value.Type.IsStatic() && !v.Type.IsStatic() && !slices.Contains(f.Params, v)
	})
}

func (t *translator) convert(x *ir.Value, want ir.Type) *ir.Value {
	switch {
	case x.Type.Dynamic: // it is {}
		return t.Zero(want)
	case x.Type.IsStatic() && want.Dynamic:
		ir.Failf(t.Pos, "a dynamic sequence cannot hold what depends on the position in a field's formula%s", onlySampledHint)
	case x.Type.Kind == ir.Int && want.Kind == ir.Real:
		x = t.ToReal(x)
	}
	if want.Dynamic {
		return t.Op(ir.SeqOf, want, x)
	}
	return x
}

func (t *translator) cons(result ir.Type, rows []*ir.Value) *ir.Value {
	if result.Dynamic {
		return t.Zero(result)
	}
	if result = varying(result, rows); result.Kind != ir.FieldKind {
		return t.Op(ir.Cons, result, rows...)
	}
	for i, row := range rows {
		rows[i] = t.asStatic(row, result.Dim)
	}
	return builtin.Body(builtin.Concat).Apply(t.Builder, result, rows...)
}
