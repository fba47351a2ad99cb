// Package builtin declares each operator and predefined function once: its name,
// its type, its description and its meaning. Most meanings are generic EIN
// operators (§4), which serve tensors and fields, under any derivative.
//
// It is not a stable API.
package builtin

import (
	"slices"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/frontend/types"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/lower/kernel"
)

// An Entry is one meaning of a name. It has a Body, a Prim or both; then the Body
// is for operands that vary with the position of a field's formula.
type Entry struct {
	types.Builtin
	Body Body
	Prim Prim

	// ByPosition means that the Prim itself takes operands that vary so.
	ByPosition bool
	// Branches means that the Prim takes long or may fail. So if an operand is one of two
	// images or kernels, it runs only for the one that is chosen.
	Branches bool
}

// A Body gives the component g.Out of an operator's result.
type Body func(g *Generic) ein.Expr

// A Prim emits an operation that EIN does not cover.
type Prim func(e Emitter, result ir.Type, args []*ir.Value) *ir.Value

// An Emitter is the translation in which a Prim is used.
type Emitter interface {
	IR() *ir.Builder
	Inside(position, field *ir.Value) *ir.Value
	Count(name string) *ir.Value
	Sample(field, grid *ir.Value) *ir.Value
}

// Table lists the builtins. Of those with one name, the first that fits is meant.
var Table = slices.Concat(scalars(), conversions(), algebra(), functions(), calculus(), borders(), geometry(), stages(), sequences())

// Universe is the table as the type checker needs it.
var Universe = &types.Universe{Builtins: map[string][]*types.Builtin{}, Kernels: map[string]int{}}

var entries = map[*types.Builtin]*Entry{}

func init() {
	for _, e := range Table {
		Universe.Builtins[e.Name] = append(Universe.Builtins[e.Name], &e.Builtin)
		entries[&e.Builtin] = e
	}
	for _, k := range kernel.All {
		Universe.Kernels[k.Name] = k.Continuity
		if !k.Overstated && k != kernel.Nearest {
			Universe.Advised = append(Universe.Advised, k.Name)
		}
	}
}

// Of returns the entry that the type checker chose.
func Of(b *types.Builtin) *Entry { return entries[b] }

func entry(name, scheme, doc string, body Body) *Entry {
	return &Entry{Builtin: types.Builtin{Name: name, Scheme: types.MustScheme(scheme), Doc: doc}, Body: body}
}

// lifted declares an operator on tensors that takes fields as well.
func lifted(name, scheme, doc string, body Body) *Entry {
	e := entry(name, scheme, doc, body)
	e.Lifted = true
	return e
}

func primitive(name, scheme, doc string, prim Prim) *Entry {
	e := entry(name, scheme, doc, nil)
	e.Prim = prim
	return e
}
