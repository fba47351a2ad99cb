package check

import (
	"slices"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/frontend/types"
)

var simpleTypes = map[string]*types.Type{
	"bool": types.Bool, "int": types.Int, "string": types.String, "real": types.Real,
	"vec2": types.Tensor(2), "vec3": types.Tensor(3), "vec4": types.Tensor(4),
	"mat2": types.Tensor(2, 2), "mat3": types.Tensor(3, 3), "mat4": types.Tensor(4, 4),
}

var otherTypes = []string{"tensor", "image", "kernel", "field"}

func (c *checker) typ(t *syntax.Type) *types.Type {
	if c.strand != nil && t.Name == c.strand.Name {
		c.noteStrand(t.Pos())
		return c.strand
	}
	if simple := simpleTypes[t.Name]; simple != nil {
		return simple
	}
	result, ok := &types.Type{Continuity: types.Smooth}, true
	switch t.Name {
	case "":
		return c.seqType(t)
	case "tensor":
		result = types.Tensor()
	case "image":
		result = types.Image(0, nil)
	case "kernel":
		result.Kind = types.KernelKind
	case "field":
		result.Kind = types.FieldKind
	case "float", "double":
		c.errorf(t.Pos(), "%s is not a type; write real, which --double makes 64 bits wide", t.Name)
		return types.Invalid
	default:
		c.errorf(t.Pos(), "%s is not a type%s", t.Name, source.Suggestion(t.Name, slices.Concat(keys(simpleTypes), otherTypes, syntax.LeadingWords)))
		return types.Invalid
	}
	if t.Continuity != nil {
		result.Continuity, ok = c.intIn(t.Continuity, "a continuity", 0, types.Smooth-1)
	}
	if t.Dim != nil && ok {
		result.Dim, ok = c.intIn(t.Dim, "a dimension", 1, 3)
	}
	if ok {
		result.Shape, ok = c.shape(t.Shape)
	}
	if !ok {
		return types.Invalid
	}
	return c.sized(t, result)
}

func (c *checker) shape(sizes []syntax.Expr) (shape []int, ok bool) {
	shape = make([]int, len(sizes))
	for i, size := range sizes {
		if shape[i], ok = c.intIn(size, "the size of a tensor's axis", 2, types.MaxNumbers); !ok {
			return nil, false
		}
	}
	return shape, true
}

func (c *checker) seqType(t *syntax.Type) *types.Type {
	elem, n, ok := c.typ(t.Elem), types.Dynamic, true
	if t.Len != nil {
		n, ok = c.intIn(t.Len, "a sequence's length", 1, types.MaxNumbers)
	}
	if !ok || elem.Kind == types.InvalidKind {
		return types.Invalid
	}
	return c.seqOf(t, elem, n)
}

func (c *checker) seqOf(at syntax.Node, elem *types.Type, n int) *types.Type {
	switch {
	case elem.Kind == types.InvalidKind:
	case elem.IsDynamic() || elem.Equal(types.Empty):
		c.errorf(at.Pos(), "a sequence's elements cannot be dynamic sequences; give them a fixed length")
	case elem.IsStatic() && (n == types.Dynamic || elem.Kind != types.FieldKind):
		c.errorf(at.Pos(), "a sequence cannot hold elements of type %s", elem)
	default:
		return c.sized(at, types.Seq(elem, n))
	}
	return types.Invalid
}

func (c *checker) sized(at syntax.Node, t *types.Type) *types.Type {
	if t.TooLarge() {
		c.errorf(at.Pos(), "%s has more than the limit of %d numbers", t, types.MaxNumbers)
		return types.Invalid
	}
	return t
}

func (c *checker) valueType(t *syntax.Type, what string) *types.Type {
	result := c.typ(t)
	if !result.IsValue() {
		c.errorf(t.Pos(), "%s cannot have the type %s; it holds bools, ints, strings, tensors or sequences of them", what, result)
		return types.Invalid
	}
	return result
}
