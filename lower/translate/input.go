package translate

import (
	"slices"
	"strconv"

	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/lower/ir"
)

func (p *program) declareInput(in *typed.Input) {
	name, t := in.Var.Name, TypeOf(in.Var.Type)
	if in.Hidden {
		name = "loaded" + strconv.Itoa(len(p.Inputs))
	}
	input := &ir.Input{Name: name, Doc: in.Doc, Type: in.Var.Type, File: in.File, Hidden: in.Hidden, Serves: in.Serves, HasDefault: in.Default != nil}
	p.Inputs = append(p.Inputs, input)
	given := in.Var
	if c := in.Computed; c != nil {
		input.Formula, input.Follows, input.IsGiven = c.Formula, c.Follows, p.NewGlobal(name+"_is_given", ir.BoolType)
		given, p.homes[c.IsGiven] = c.Given, input.IsGiven
	}
	if t.Kind != ir.ImageKind {
		// A computed default goes where the caller's value would be, so the rest of the run knows no difference.
		input.Var = p.NewGlobal(name, t)
		p.homes[given], p.homes[in.Var], p.inputs[in.Var] = input.Var, input.Var, input
		return
	}
	input.Var = p.NewGlobal(name, ir.HandleType(t.Dim))
	b := p.NewBuilder()
	p.known[given] = b.Op(ir.ImageOf, t, b.Read(ir.Var, whole(input.Var)))
	b.Finish() // so that each function makes its own copy
}

// defaults returns the inputs' defaults, which later passes fold to constants.
func (t *translator) defaults() {
	commit := &ir.Commit{}
	var values []*ir.Value
	for i, in := range t.source.Inputs {
		if in.Default != nil {
			values = append(values, t.value(in.Default))
			commit.Components = append(commit.Components, whole(t.Inputs[i].Var))
		}
	}
	t.Emit(ir.Value{Op: ir.Return, Aux: commit, Args: values})
}

// noteDefault tells the runtime the first value of a variable, if that is an input with a computed default.
func (t *translator) noteDefault(v *typed.Var, value *ir.Value) {
	in := t.inputs[v]
	if in == nil {
		return
	}
	service := ir.NoteDefault
	if value.Type.Dynamic {
		service = ir.NoteDefaultSeq
	}
	t.Tell(service, t.Int(int64(slices.Index(t.Inputs, in))), value)
}
