package gogen

import (
	"slices"
	"strconv"

	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/lower/ir"
)

func (w *writer) terminator(v *ir.Value) (code []jen.Code) {
	//exhaustive:ignore // these are the terminators of LowIR
	switch v.Op {
	case ir.Return:
		return w.commit(v)
	case ir.Unreached:
		return nil
	case ir.Exit, ir.Repeat:
		return w.jump(v)
	}
	panic("portable code has no statement for " + v.Op.String())
}

// jump sets the results of a region, or the parameters of a loop, and goes there.
func (w *writer) jump(v *ir.Value) (code []jen.Code) {
	var targets, values []jen.Code
	for i, target := range w.carried[carrier{v.Target, v.Op}] {
		if v.Args[i] != target {
			targets, values = append(targets, w.name(target)), append(values, w.operand(v.Args[i], 0))
		}
	}
	if v.Op == ir.Exit { // the values cannot read the region's results, so the order is free
		code = w.assignments(targets, values, len(targets))
	} else {
		code = w.assignments(targets, values, 0)
	}
	switch {
	case v.Block.Region == v.Target && (v.Op == ir.Repeat) == (v.Target.Op == ir.Loop):
		return code
	case v.Op == ir.Repeat:
		return append(code, jen.Continue())
	case v.Target == innermostLoop(v):
		return append(code, jen.Break())
	case w.labels[v.Target] == "":
		w.labels[v.Target] = "done" + strconv.Itoa(len(w.labels)+1)
	}
	return append(code, jen.Goto().Id(w.labels[v.Target]))
}

func innermostLoop(v *ir.Value) *ir.Value {
	region := v.Block.Region
	for region != nil && region.Op != ir.Loop {
		region = region.Block.Region
	}
	return region
}

func (w *writer) commit(v *ir.Value) (code []jen.Code) {
	commit, oneByOne := v.Aux.(*ir.Commit), w.firstOverwritten(v)
	var targets, values []jen.Code
	for i, p := range commit.Components {
		value := w.operand(v.Args[i], 0)
		if w.isPacked(p.Var.Type.Kind) {
			if value = w.pack(v.Args[i]); !w.IsWide() {
				value = jen.Int32().Call(value)
			}
		}
		target := w.home(p)
		if w.inlined[v.Args[i]] && i <= oneByOne { // it is computed here, at the start of a statement
			if mark := w.markLine(v.Args[i]); mark != nil {
				target = jen.Add(mark...).Line().Add(target)
			}
		}
		targets, values = append(targets, target), append(values, value)
	}
	code = w.assignments(targets, values, oneByOne)
	if w.role.IsMethod() {
		return append(code, jen.Return(enum(commit.Status)))
	}
	if v.Block.Region != nil {
		return append(code, jen.Return())
	}
	return code
}

// assignments sets the first n targets one by one, and then the rest at once.
func (w *writer) assignments(targets, values []jen.Code, n int) (code []jen.Code) {
	for i := range n {
		code = append(code, jen.Add(targets[i]).Op("=").Add(values[i]))
	}
	if code = w.inPieces(code); n < len(targets) {
		code = append(code, jen.List(targets[n:]...).Op("=").List(values[n:]...))
	}
	return code
}

// firstOverwritten returns how many components of a Return can be assigned one by one. From
// there on, the expression for a later one reads an earlier one, as in a swap, so the rest must
// be assigned at once.
func (w *writer) firstOverwritten(v *ir.Value) int {
	components, read := v.Aux.(*ir.Commit).Components, map[ir.Component]bool{}
	var note func(v *ir.Value)
	note = func(v *ir.Value) {
		if v.Op == ir.Var {
			read[v.Component()] = true
		} else if w.inlined[v] {
			for _, arg := range v.Args {
				note(arg)
			}
		}
	}
	first := len(components)
	for i, p := range slices.Backward(components) {
		if read[p] {
			first = i
		}
		note(v.Args[i])
	}
	return first
}
