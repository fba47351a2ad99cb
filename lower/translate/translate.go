// Package translate turns the Simple AST into HighIR. Functions are inlined, and
// fields become EIN operators that are not yet fused.
//
// It is not a stable API.
package translate

import (
	"slices"
	"strconv"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/frontend/simple"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
	"github.com/godiderot/diderot/lower/ir"
)

// A program is a translation, as far as all its functions share it.
type program struct {
	*ir.Program
	source simple.Program

	homes    map[*typed.Var]*ir.Variable
	inputs   map[*typed.Var]*ir.Input // but for images
	known    map[*typed.Var]*ir.Value // globals that are constants, images, kernels or fields
	captured map[*ir.Value]*ir.Variable
	consts   map[*typed.Var]*typed.Body
	strings  map[string]int
	counts   map[string]*ir.Variable
	births   bool // a New has been emitted

	box    map[*typed.Iterator]*side      // if the first strands fill one
	onGrid map[*typed.Var]*typed.Iterator // state that is the element of a grid, and stays so
	owners map[*typed.Var]*typed.Var      // see [translator.ownerOf]
	main   *program                       // itself, or the program that it is a stage of
}

// A translator translates one function.
type translator struct {
	*program
	*ir.Builder
	role ir.Role

	fixed         map[*typed.Var]*ir.Value // variables that are never assigned
	env           environment
	calling       *inlining
	looping       *looping
	around        *surroundings // of a stage
	queries       int           // sphere queries around this point
	memberLoops   int           // loops over strands around this point
	choices       int           // by the position in a formula, around this point
	unrolled      int           // copies being made of this code
	inFormula     bool          // of a field
	depth, visits int           // against their limits
}

// Program returns the HighIR of p. It panics with an [*ir.Error] if p asks for
// what cannot be compiled.
func Program(p simple.Program, double, longInt bool) *ir.Program {
	prog := &program{
		Program:  &ir.Program{Strand: p.Name, Double: double, LongInt: longInt, Array: p.Array, Ein: ein.NewContext()},
		source:   p,
		homes:    map[*typed.Var]*ir.Variable{},
		inputs:   map[*typed.Var]*ir.Input{},
		known:    map[*typed.Var]*ir.Value{},
		captured: map[*ir.Value]*ir.Variable{},
		consts:   map[*typed.Var]*typed.Body{},
		strings:  map[string]int{},
		counts:   map[string]*ir.Variable{},
	}
	prog.main, prog.onGrid, prog.owners = prog, map[*typed.Var]*typed.Iterator{}, map[*typed.Var]*typed.Var{}
	prog.intern("") // so that the zero value of a string is the empty one
	for _, c := range p.Consts {
		prog.consts[c.Var] = c.Value
	}
	prog.declareVariables()
	prog.function(ir.Defaults, (*translator).defaults)
	prog.function(ir.Setup, (*translator).setup)
	if p.Name != "" {
		prog.function(ir.Domain, (*translator).domain)
	}
	prog.body(ir.GlobalStart, p.Start)
	prog.body(ir.GlobalUpdate, p.Update)
	prog.body(ir.Start, p.StartMethod)
	prog.body(ir.Update, p.UpdateMethod)
	prog.body(ir.Stabilize, p.Stabilize)
	if prog.Iterators != nil {
		prog.function(ir.Place, (*translator).place)
	}
	if prog.births {
		prog.function(ir.Init, (*translator).initialize)
	}
	prog.ListStages()
	for _, stage := range prog.Stages {
		stage.GridEscapes = stage.GridEscapes || prog.GridEscapes
	}
	return prog.Program
}

// TypeOf returns how the IR holds a source type.
func TypeOf(t *types.Type) ir.Type {
	base := t.Base()
	if base.Kind == types.GridKind {
		return ir.HandleType(t.Dim)
	}
	kind := map[types.Kind]ir.Kind{
		types.BoolKind: ir.Bool, types.IntKind: ir.Int, types.StringKind: ir.Int, types.StrandKind: ir.Int,
		types.TensorKind: ir.Real, types.ImageKind: ir.ImageKind, types.KernelKind: ir.KernelKind, types.FieldKind: ir.FieldKind,
	}[base.Kind]
	return ir.Type{Kind: kind, Dynamic: t.IsDynamic() || t.Equal(types.Empty), Shape: t.Axes(), Dim: base.Dim}
}

func (p *program) intern(s string) int {
	p = p.main
	if _, ok := p.strings[s]; !ok {
		p.strings[s] = len(p.Strings)
		p.Strings = append(p.Strings, s)
	}
	return p.strings[s]
}

func (p *program) declareVariables() {
	for _, in := range p.source.Inputs {
		p.declareInput(in)
	}
	for _, v := range p.source.Globals {
		if !v.Type.IsStatic() {
			p.homes[v] = p.NewGlobal(v.Name, TypeOf(v.Type))
		}
	}
	for _, v := range slices.Concat(p.source.State, p.source.Params) {
		home := p.stateVariable(v.Name, TypeOf(v.Type))
		home.Scratch, p.homes[v] = v.Role == typed.Param && !v.Kept, home
		if v.Role == typed.Param {
			p.Params = append(p.Params, home)
		}
		if v.Output {
			p.Outputs = append(p.Outputs, &ir.Output{Type: v.Type, Var: home})
		}
	}
	for _, v := range p.source.Globals {
		if v.Output && v.Type.IsStatic() {
			p.Outputs = append(p.Outputs, &ir.Output{Type: v.Type, Var: p.NewGlobal(v.Name, ir.HandleType(v.Type.Dim))})
		} else if v.Output {
			p.Outputs = append(p.Outputs, &ir.Output{Type: v.Type, Var: p.homes[v]})
		}
	}
}

func (p *program) stateVariable(name string, t ir.Type) *ir.Variable {
	v := &ir.Variable{Name: name, Type: t, Home: ir.InStrand}
	p.State = append(p.State, v)
	return v
}

func (p *program) function(role ir.Role, translate func(*translator)) {
	t := p.newTranslator(role)
	t.bindOwners()
	if translate(t); !t.Ended() {
		t.leave(typed.Continue)
	}
	t.finish()
}

func (p *program) newTranslator(role ir.Role) *translator {
	t := &translator{program: p, Builder: p.NewBuilder(), role: role, fixed: map[*typed.Var]*ir.Value{}, unrolled: 1}
	t.BlameForTerms()
	return t
}

// finish adds the function, which must have ended, to its program.
func (t *translator) finish() {
	body := ir.Prune(t.Finish())
	t.Funcs[t.role] = &ir.Func{Role: t.role, Body: body}
	t.noteEscapes(body)
}

func (p *program) body(role ir.Role, body *typed.Body) {
	if body == nil {
		return
	}
	p.function(role, func(t *translator) {
		for _, v := range slices.Concat(p.source.State, p.source.Params) {
			if it := p.onGrid[v]; it != nil && role.IsMethod() {
				t.bind(v, t.iterated(it))
			} else if home := p.homes[v]; role.IsMethod() && !home.Scratch && !home.Type.Dynamic {
				t.bind(v, t.stored(home))
			}
		}
		t.stmts(body.Stmts)
	})
}

// IR returns the builder, for builtins.
func (t *translator) IR() *ir.Builder { return t.Builder }

// setup computes the globals, and stores what their fields capture.
func (t *translator) setup() {
	for _, in := range t.source.Inputs {
		if in.Var.Assigned && in.Var.Type.IsStatic() && in.Computed == nil {
			t.bind(in.Var, t.use(in.Var))
		}
	}
	t.stmts(t.source.Setup.Stmts)
	vars := slices.Clone(t.source.Globals)
	for _, in := range t.source.Inputs {
		vars = append(vars, in.Var)
	}
	if t.Ended() { // a loop never ends, so what follows is only for the other functions to refer to
		defer func(ended *ir.Builder) { t.Builder = ended }(t.Builder)
		t.Builder = t.NewBuilder()
	}
	for _, v := range vars {
		if value := t.local(v); value != nil && (value.Type.IsStatic() || value.Op == ir.Const) {
			t.publish(v, value)
		}
	}
}

// publish lets the other functions build a global's value, by storing what it captures.
func (t *translator) publish(v *typed.Var, value *ir.Value) {
	t.known[v], t.Pos = value, v.Pos
	if i := slices.IndexFunc(t.Outputs, func(out *ir.Output) bool { return out.Var.Name == v.Name }); v.Output && value.Type.IsStatic() {
		t.Store(whole(t.Outputs[i].Var), t.apart(value).handle)
	}
	t.eachCapture(value, func(x *ir.Value) {
		if x.Block != nil && t.captured[x] == nil {
			name := v.Name + "_" + strconv.Itoa(len(t.captured))
			if x.Type.Kind == ir.Handle {
				name = x.Label()
			}
			t.captured[x] = t.NewGlobal(name, x.Type)
			t.Store(whole(t.captured[x]), x)
		}
	})
}
