package translate

import (
	"github.com/godiderot/diderot/frontend/simple"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// The surroundings of a stage are the global code that runs it.
type surroundings struct {
	*translator
	operands []*ir.Value             // of its Sweep, one for each of its inputs
	inputs   map[*ir.Value]*ir.Value // what stands in the stage for each of those
}

// Sample returns the handle of a field's samples on a grid, for builtins.
func (t *translator) Sample(field, grid *ir.Value) *ir.Value {
	result := types.Tensor(field.Type.Shape...)
	return t.sweep("sample", grid.Type, grid, types.Grid(grid.Type.Dim, false), result, nil, func(stage *translator, position *ir.Value) *ir.Value {
		return stage.probe(stage.imported(field, ""), position, maxSpecialized)
	})
}

// sampleFormula translates a sample that has a formula's function in place of a field.
func (t *translator) sampleFormula(e typed.Expr, grid *ir.Value) *ir.Value {
	if t.requireGlobalCode(e.Builtin.Name); t.inFormula && t.readsPosition(e.Function) {
		t.refuseMovingField()
	}
	handle := t.sweep("sample", grid.Type, grid, e.Args[0].Type, e.Function.Result, nil, func(stage *translator, position *ir.Value) *ir.Value {
		return stage.call(e.Function, []*ir.Value{position})
	})
	return t.Op(ir.ImageOf, TypeOf(e.Type), handle)
}

// requireGlobalCode refuses a stage inside another. The checker has refused those in strands.
func (t *translator) requireGlobalCode(stage string) {
	if t.role.IsMethod() {
		ir.Failf(t.Pos, "%s makes a whole image, so it cannot depend on the element of a grid; give its result to a variable first", stage)
	}
}

// reduce translates a reduction over a grid. It is a stage if it can be, and otherwise a loop.
func (t *translator) reduce(e typed.Expr, args []*ir.Value) *ir.Value {
	f := e.Function
	if t.role.IsMethod() || f.Body.HasEffects() || t.inFormula && t.readsPosition(f) {
		return t.value(e.Body)
	}
	result := TypeOf(e.Type)
	words := result
	words.Dynamic = true
	reduced := t.sweep(e.Text, words, args[0], e.Args[0].Type, f.Result, t.allPlain(args[1:], e.Text), func(stage *translator, element *ir.Value) *ir.Value {
		return stage.call(f, []*ir.Value{element})
	})
	if result.Dynamic {
		return reduced
	}
	return t.SeqAt(reduced, t.Int(0)) // the runtime gives it as a sequence of one element
}

// sweep emits a stage whose strands each have the value that compute gives for an element of a
// grid. The Sweep has the type result, and takes extra after the stage's inputs.
func (t *translator) sweep(builtin string, result ir.Type, grid *ir.Value, gridType, valueType *types.Type, extra []*ir.Value, compute func(stage *translator, element *ir.Value) *ir.Value) *ir.Value {
	stage, around := t.NewStage(builtin), &surroundings{translator: t, inputs: map[*ir.Value]*ir.Value{}}
	p := &program{Program: stage.Program, source: simple.Program{Program: &typed.Program{}}, consts: t.consts, main: t.main}

	place := p.newTranslator(ir.Place)
	place.around, place.Pos, place.depth = around, t.Pos, t.depth
	// The grid is an input by itself, since it needs no samples, even if it is that of an image.
	handle := place.newInput(grid, "grid")
	var iterators []*ir.Variable
	p.function(ir.Domain, func(domain *translator) { iterators = domain.gridAxes(handle) })
	value := p.stateVariable("value", TypeOf(valueType))
	p.Outputs = []*ir.Output{{Type: valueType, Var: value}}
	computed := compute(place, place.gridElement(gridType, handle, place.indexOf(iterators)))
	place.Emit(ir.Value{Op: ir.Return, Aux: &ir.Commit{Components: []ir.Component{whole(value)}, Status: abi.Stable}, Args: []*ir.Value{computed}})
	place.finish()

	t.BlameForTerms()
	return t.Emit(ir.Value{Op: ir.Sweep, Type: result, Aux: stage, Args: append(around.operands, extra...)})
}

// imported returns a value of the code around a stage as the stage has it. Name may be "".
func (t *translator) imported(x *ir.Value, name string) *ir.Value {
	return t.rebuild(x, func(capture *ir.Value) *ir.Value {
		switch {
		case capture.Type.IsStatic() || capture.Op == ir.Const && capture.Type.Kind != ir.Handle:
			return capture
		case isLiteral(capture):
			return t.Emit(*capture)
		case t.around.inputs[capture] != nil:
		case capture == x && name != "":
			t.around.inputs[capture] = t.newInput(capture, name)
		default:
			t.around.inputs[capture] = t.newInput(capture, capture.Label())
		}
		return t.around.inputs[capture]
	})
}

// newInput has a stage take a value of the code around it.
func (t *translator) newInput(x *ir.Value, name string) *ir.Value {
	v := t.NewGlobal(name, x.Type)
	t.Inputs, t.around.operands = append(t.Inputs, &ir.Input{Name: name, Var: v}), append(t.around.operands, x)
	return t.stored(v)
}
