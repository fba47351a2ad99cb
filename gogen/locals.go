package gogen

import (
	"cmp"
	"go/token"
	"go/types"
	"path"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/lower/ir"
)

// This file decides which values get a variable of their own, and what it is called.

// maxInlined bounds the operations in one Go expression, and maxWidth roughly its letters.
const maxInlined, maxWidth = 8, 112

// inlinable returns the values that are written where their one use is. A value that has
// a name gets a variable, so that the reader can find it.
func (w *writer) inlinable(body *ir.Block) map[*ir.Value]bool {
	type size struct{ operations, width int }
	uses, inlined, sizes := body.UseCounts(), map[*ir.Value]bool{}, map[*ir.Value]size{}
	changesSequences := false // then an element must be read where it stands
	body.Walk(func(v *ir.Value) { changesSequences = changesSequences || v.Aux == ir.SetElement })
	body.Walk(func(v *ir.Value) {
		own := size{1, punctuation(v)}
		if w.rounded[v] {
			own.width += len("float32()")
		}
		for _, arg := range v.Args {
			own.width += operandWidth(arg)
		}
		for _, arg := range v.Args {
			movable := arg.Op.IsPure() && (!arg.Type.Dynamic || arg.Op == ir.SeqOf) && !w.isShared(arg) && !deservesVariable(arg, v)
			if !movable || arg.Op == ir.SeqAt && changesSequences || uses[arg] != 1 || arg.Block != v.Block {
				continue
			}
			joined := size{own.operations + sizes[arg].operations, own.width + sizes[arg].width - operandWidth(arg)}
			if joined.operations <= maxInlined && joined.width <= maxWidth || !v.Op.IsPure() {
				inlined[arg], own = true, joined
			}
		}
		sizes[v] = own
	})
	return inlined
}

// deservesVariable reports whether v has a name that its user would not show anyway.
func deservesVariable(v, user *ir.Value) bool {
	return v.Name.Text != "" && v.Name != user.Name && user.Op != ir.Store && user.Op != ir.Return && user.Op != ir.Exit && user.Op != ir.Repeat
}

// operandWidth and punctuation estimate the letters that a value takes as an operand, and between its own.
func operandWidth(v *ir.Value) int {
	if v.Op == ir.Var && v.Variable().Home == ir.InStrand {
		return len(v.Label()) + len("s.[lane]")
	}
	return len(v.Label()) + 1
}

func punctuation(v *ir.Value) int {
	if _, isInfix := infix[v.Op]; isInfix {
		return len(" + ")
	}
	return len("engine.Choose()")
}

func (w *writer) name(v *ir.Value) *jen.Statement {
	if n, ok := w.shared[v]; ok {
		return jen.Id(sharedArrays[v.Type.Kind]).Index(jen.Lit(n))
	}
	if w.names[v] == "" {
		w.names[v] = w.claimLocal(v.LabelFor(w.goals[v]))
	}
	return jen.Id(w.names[v])
}

// goalsOf returns, for each value that has no name, the name of the first value that it helps to compute.
func goalsOf(body *ir.Block) map[*ir.Value]string {
	var values []*ir.Value
	body.Walk(func(v *ir.Value) { values = append(values, v) })
	goals := map[*ir.Value]string{}
	for _, v := range slices.Backward(values) {
		for _, arg := range v.Args {
			if goal := cmp.Or(v.Name.Text, goals[v]); goal != "" {
				goals[arg] = goal
			}
		}
	}
	return goals
}

// claimLocal returns a name for a variable of a function, which hides nothing that the function may use.
func (w *writer) claimLocal(label string) string {
	return w.locals.claimUnless(unexported(label), func(name string) bool {
		return token.IsKeyword(name) || types.Universe.Lookup(name) != nil || w.Names.isPrivate(name)
	})
}

// newLocals returns the names that every function has a use for.
func newLocals() namespace {
	ns := newNamespace(append([]string{"g", "w", "s", "lane"}, sharedArrays[:]...)...)
	for _, p := range imported {
		ns[path.Base(p)] = 1
	}
	return ns
}
