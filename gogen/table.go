package gogen

import (
	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/lower/ir"
)

// Go's compiler takes a slice of constants as data, at almost no cost. A call or an
// assignment for each number of a colour map would take it gigabytes.

// minTable is the fewest numbers that are written as a table.
const minTable = 32

// runOf returns how many values from the first on each follow the one before.
func runOf(values []*ir.Value, follows func(before, v *ir.Value) bool) (n int) {
	for n = 1; n < len(values) && follows(values[n-1], values[n]); {
		n++
	}
	return n
}

func areConstants(a, b *ir.Value) bool { return a.Op == ir.Const && b.Op == ir.Const }

// areNeighbours reports whether two values read or store consecutive components of a global.
func areNeighbours(a, b *ir.Value) bool {
	return (a.Op == ir.Var || a.Op == ir.Store) && a.Op == b.Op && a.Aux == b.Aux && a.N+1 == b.N && a.Variable().Home == ir.InGlobals
}

func (w *writer) table(constants []*ir.Value) *jen.Statement {
	return jen.Index().Add(w.scalar(constants[0].Type.Kind), inLines(each(constants, w.constant), 8))
}

// span returns n components of a global, from the one that v reads or stores.
func (w *writer) span(v *ir.Value, n int) *jen.Statement {
	return jen.Id("g").Dot(w.fields[v.Variable()]).Index(jen.Lit(int(v.N)), jen.Lit(int(v.N)+n))
}

// words returns the arguments that give a variadic function these values as Words.
func (w *writer) words(values []*ir.Value) []jen.Code {
	var lists, single []jen.Code
	endSingle := func() {
		if single != nil {
			lists, single = append(lists, jen.Index().Add(engine("Word")).Values(single...)), nil
		}
	}
	for len(values) > 0 {
		constants, neighbours := runOf(values, areConstants), runOf(values, areNeighbours)
		n := max(constants, neighbours)
		switch {
		case n < minTable:
			single = append(single, w.packAll(values[:n])...)
		case n == constants:
			endSingle()
			lists = append(lists, engine("PackAll").Call(w.table(values[:n])))
		default:
			endSingle()
			lists = append(lists, engine("PackAll").Call(w.span(values[0], n)))
		}
		values = values[n:]
	}
	if lists == nil {
		return single
	}
	if endSingle(); len(lists) > 1 {
		lists = []jen.Code{jen.Qual("slices", "Concat").Call(lists...)}
	}
	return []jen.Code{jen.Add(lists[0]).Op("...")}
}

// storeTable returns one statement for the n stores of constants that values start with, if they are many.
func (w *writer) storeTable(values []*ir.Value) (code jen.Code, n int) {
	n = runOf(values, func(a, b *ir.Value) bool { return areNeighbours(a, b) && areConstants(a.Args[0], b.Args[0]) })
	if n < minTable {
		return nil, 0
	}
	constants := make([]*ir.Value, n)
	for i, store := range values[:n] {
		constants[i] = store.Args[0]
	}
	return jen.Copy(w.span(values[0], n), w.table(constants)), n
}
