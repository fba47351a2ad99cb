package gogen

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/frontend/types"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

func (g *generator) scalar(k ir.Kind) *jen.Statement {
	switch {
	case k == ir.Bool:
		return jen.Bool()
	case k == ir.Int && g.LongInt:
		return jen.Int64()
	case k == ir.Int:
		return jen.Int32()
	case g.Double:
		return jen.Float64()
	}
	return jen.Float32()
}

func (g *generator) real() *jen.Statement { return g.scalar(ir.Real) }

// generic returns a name of package engine for the program's reals and ints.
func (g *generator) generic(name string) *jen.Statement {
	return engine(name).Types(g.real(), g.scalar(ir.Int))
}

// valueType returns the Go type of a LowIR value.
func (g *generator) valueType(t ir.Type) *jen.Statement {
	if t.Dynamic {
		return engine("Seq")
	}
	if t.Kind == ir.Handle {
		return g.generic("Image")
	}
	return g.scalar(t.Kind)
}

func array(elem jen.Code, sizes ...int) *jen.Statement {
	t := jen.Null()
	for _, size := range sizes {
		t.Index(jen.Lit(size))
	}
	return t.Add(elem)
}

// elemType returns the Go type that the API gives a value, or an element of a
// dynamic sequence.
func (g *generator) elemType(t *types.Type) *jen.Statement {
	elem := map[abi.Kind]jen.Code{abi.Bool: jen.Bool(), abi.Int: g.scalar(ir.Int), abi.Real: g.real(), abi.String: jen.String()}
	return array(elem[kindOf(t)], t.Axes()...)
}

// apiType returns the Go type that the API gives a source type.
func (g *generator) apiType(t *types.Type) *jen.Statement {
	switch {
	case t.Kind == types.ImageKind:
		return jen.Op("*").Qual(rtPath, "Image")
	case t.IsDynamic():
		return jen.Index().Add(g.elemType(t))
	}
	return g.elemType(t)
}

// constantText returns a constant as the source would write it.
func (g *generator) constantText(v *ir.Value) string {
	switch {
	case v.Type.Kind == ir.Bool:
		return strconv.FormatBool(v.N == 1)
	case v.Type.Kind == ir.Int:
		return strconv.FormatInt(v.N, 10)
	case g.Double:
		return strconv.FormatFloat(v.Real(), 'g', -1, 64)
	}
	return strconv.FormatFloat(v.Real(), 'g', -1, 32)
}

// constant returns a constant, which has no type unless Go lacks a literal for it.
func (g *generator) constant(v *ir.Value) *jen.Statement {
	if v.Type.Kind == ir.Handle {
		return g.generic("Image").Values()
	}
	if v.Type.Kind == ir.Real {
		switch x := v.Real(); {
		case math.IsNaN(x):
			return g.real().Call(jen.Qual("math", "NaN").Call())
		case math.IsInf(x, 0):
			return g.real().Call(jen.Qual("math", "Inf").Call(jen.Lit(int(math.Copysign(1, x)))))
		case x == 0 && math.Signbit(x):
			return g.real().Call(jen.Qual("math", "Copysign").Call(jen.Lit(0), jen.Lit(-1)))
		}
	}
	return jen.Id(g.constantText(v))
}

// defaultValue returns an input's default as Go code and as text.
func (g *generator) defaultValue(in *ir.Input) (*jen.Statement, string) {
	axes := in.Type.Axes()
	if in.Type.IsDynamic() {
		axes = slices.Insert(axes, 0, len(in.Default)/in.Var.Type.Width())
	}
	code, text := g.nested(in.Default, axes, in.Type.Base().Kind == types.StringKind)
	if len(axes) > 0 {
		code = g.apiType(in.Type).Add(code)
	}
	return code, text
}

func (g *generator) nested(components []*ir.Value, axes []int, areStrings bool) (*jen.Statement, string) {
	switch {
	case len(axes) == 0 && areStrings:
		return jen.Lit(g.Strings[components[0].N]), strconv.Quote(g.Strings[components[0].N])
	case len(axes) == 0:
		return g.constant(components[0]), g.constantText(components[0])
	}
	rows, texts := make([]jen.Code, axes[0]), make([]string, axes[0])
	for i := range rows {
		n := len(components) / axes[0]
		rows[i], texts[i] = g.nested(components[i*n:][:n], axes[1:], areStrings)
	}
	return jen.Values(rows...), "{" + strings.Join(texts, ", ") + "}"
}
