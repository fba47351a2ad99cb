package check

import (
	"slices"

	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
)

// tensor checks [a, b, …], which is a field if any row is.
func (c *checker) tensor(at syntax.Node, rows []typed.Expr) typed.Expr {
	if len(rows) < 2 {
		return c.errorf(at.Pos(), "a tensor has at least two rows; in one dimension, use a real")
	}
	if anyInvalid(rows...) {
		return invalid(at.Pos())
	}
	t := types.Tensor(append([]int{len(rows)}, rows[0].Type.Shape...)...)
	for i, row := range rows {
		switch r := row.Type; {
		case r.Kind != types.IntKind && r.Kind != types.TensorKind && r.Kind != types.FieldKind:
			return c.errorf(row.Pos, "a tensor's rows are numbers, tensors or fields, but this has the type %s", r)
		case !slices.Equal(r.Shape, rows[0].Type.Shape):
			return c.errorf(row.Pos, "this row has the type %s, but the first has %s", r, rows[0].Type)
		case r.Kind != types.FieldKind:
			rows[i] = c.convert(row, types.Tensor(r.Shape...), "a row")
		case t.Kind != types.FieldKind:
			t = types.Field(r.Continuity, r.Dim, t.Shape)
		case t.Dim != r.Dim:
			return c.errorf(row.Pos, "this field has %d dimensions, but one before it has %d", r.Dim, t.Dim)
		default:
			t = types.Field(min(t.Continuity, r.Continuity), t.Dim, t.Shape)
		}
	}
	return node(typed.Cons, c.sized(at, t), at.Pos(), rows...)
}

func (c *checker) sequence(e *syntax.Sequence) typed.Expr {
	elems := c.exprs(e.Elems)
	if len(elems) == 0 {
		return node(typed.Cons, types.Empty, e.Pos())
	}
	elem := elems[0].Type
	for _, x := range elems {
		joined := types.Join(elem, x.Type)
		if joined == nil {
			return c.errorf(x.Pos, "this element has the type %s, but those before it have %s", x.Type, elem)
		}
		elem = joined
	}
	return node(typed.Cons, c.seqOf(e, elem, len(elems)), e.Pos(), c.convertAll(elems, elem)...)
}

func (c *checker) index(e *syntax.Index) typed.Expr {
	if name, ok := e.X.(*syntax.Name); ok && c.scope.lookup(name.Text) == nil && reductions[name.Text] != nil && len(e.Indices) == 1 && e.Indices[0] != nil {
		seq := &syntax.Sequence{Elems: e.Indices} // sum{x} in 1.0
		seq.At = e.At
		return c.reduction(name, seq)
	}
	// ∇s[i] is ∇(s[i]) if s is a sequence of fields, as in ∇evals(T)[0].
	derivatives, operand := c.underDerivatives(e.X)
	x := c.expr(operand)
	isSequence := x.Type.Kind == types.SeqKind
	if isSequence {
		x = c.subscript(e, x)
		for i, op := range derivatives {
			whole := *op
			whole.Span, derivatives[i] = e.Span, &whole
		}
	}
	if x = c.differentiate(derivatives, x); isSequence {
		return x
	}
	return c.indexInto(e, x)
}

// indexInto applies e's indices to x.
func (c *checker) indexInto(e *syntax.Index, x typed.Expr) typed.Expr {
	switch t := x.Type; t.Kind {
	case types.InvalidKind:
		return x
	case types.SeqKind:
		return c.subscript(e, x)
	case types.ImageKind:
		return c.voxel(e, x)
	case types.TensorKind, types.FieldKind:
		if len(t.Shape) == 0 {
			return c.errorf(e.Pos(), "cannot index %s, which has no components", t)
		}
		if len(e.Indices) != len(t.Shape) {
			return c.errorf(e.Pos(), "the number of indices of %s is %d, not %d; write m[i,j] for an element of a matrix, and m[i,:] for a row", t, len(t.Shape), len(e.Indices))
		}
		return c.slice(e, x)
	case types.BoolKind, types.IntKind, types.StringKind, types.KernelKind, types.GridKind, types.StrandKind:
		return c.errorf(e.Pos(), "cannot index a value of type %s", t)
	}
	panic("check: unknown kind of type")
}

func (c *checker) slice(e *syntax.Index, x typed.Expr) typed.Expr {
	t := *x.Type
	t.Shape = nil
	result := node(typed.Slice, &t, e.Pos(), x)
	for axis, index := range e.Indices {
		size := x.Type.Shape[axis]
		if index == nil {
			t.Shape, result.Indices = append(t.Shape, size), append(result.Indices, typed.All)
			continue
		}
		what := "an index of " + x.Type.String()
		checked := c.exprAs(index, types.Int, what)
		switch i, known := c.intValue(checked); {
		case anyInvalid(checked):
			return checked
		case !known:
			result.Indices, result.Args = append(result.Indices, typed.Computed), append(result.Args, checked)
		case i < 0 || i >= int64(size):
			return c.errorf(index.Pos(), "%s must be from 0 to %d, not %d", what, size-1, i)
		default:
			result.Indices = append(result.Indices, int(i))
		}
	}
	return result
}

// voxel checks img[i, j, k] and img[p].
func (c *checker) voxel(e *syntax.Index, image typed.Expr) typed.Expr {
	t := image.Type
	example := "img[" + "i, j, k"[:3*t.Dim-2] + "]"
	if slices.Contains(e.Indices, nil) {
		return c.errorf(e.Pos(), "an image cannot be sliced with `:`; read one sample, as in %s, or sample a field on the plane that you want", example)
	}
	result, indices := types.Tensor(t.Shape...), c.exprs(e.Indices)
	switch {
	case anyInvalid(indices...):
		return invalid(e.Pos())
	case len(indices) == 1 && indices[0].Type.Equal(types.Seq(types.Int, t.Dim)):
		return node(typed.Voxel, result, e.Pos(), image, indices[0])
	case slices.ContainsFunc(indices, func(i typed.Expr) bool { return i.Type.Kind == types.TensorKind }):
		return c.errorf(e.Pos(), "the index of an image is made of ints, as in %s, but this has the type %s; for the sample nearest to a position, write (nearest ⊛ img)(x)", example, c.typeNames(indices))
	case len(indices) != t.Dim || indices[0].Type.Kind == types.SeqKind:
		return c.errorf(e.Pos(), "%s takes an index for each axis, as in %s, or one %s, but this has (%s)", t, example, types.Seq(types.Int, t.Dim), c.typeNames(indices))
	}
	return node(typed.Voxel, result, e.Pos(), image, node(typed.Cons, types.Seq(types.Int, t.Dim), e.Pos(), c.convertAll(indices, types.Int)...))
}

func (c *checker) subscript(e *syntax.Index, seq typed.Expr) typed.Expr {
	if len(e.Indices) != 1 || e.Indices[0] == nil {
		return c.errorf(e.Pos(), "a sequence takes one index, as in s[i]")
	}
	index := c.exprAs(e.Indices[0], types.Int, "an index")
	i, known := c.intValue(index)
	switch t := seq.Type; {
	case t.Elem == nil:
		return c.errorf(e.Pos(), "the empty sequence has no elements")
	case known && i < 0:
		return c.errorf(index.Pos, "the index %d is out of range; indices count from 0", i)
	case known && !t.IsDynamic() && i >= int64(t.Len):
		return c.errorf(index.Pos, "the index %d is out of range; %s has indices from 0 to %d", i, t, t.Len-1)
	}
	return node(typed.Subscript, seq.Type.Elem, e.Pos(), seq, index)
}
