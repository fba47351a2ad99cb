package builtin

import (
	"slices"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/frontend/types"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/lower/kernel"
)

func geometry() []*Entry {
	onHandle := func(name, scheme, doc string, emit func(b *ir.Builder, handle *ir.Value, rest []*ir.Value) *ir.Value) *Entry {
		return primitive(name, scheme, doc, func(e Emitter, _ ir.Type, args []*ir.Value) *ir.Value {
			return emit(e.IR(), HandleOf(args[0]), args[1:])
		})
	}
	itself := func(_ *ir.Builder, handle *ir.Value, _ []*ir.Value) *ir.Value { return handle }
	regrid := func(b *ir.Builder, handle *ir.Value, step []*ir.Value) *ir.Value {
		return b.Ask(ir.Regrid, handle.Type, handle, forEachAxis(b, step[0], handle.Type.Dim))
	}
	byPosition := func(e *Entry) *Entry {
		e.ByPosition = true
		return e
	}
	label := byPosition(primitive("label", "(image(d)[], tensor[d]) -> int", "The nearest sample, which must be a whole number. It is exact even where a real would not be.", label))
	label.Branches = true
	return []*Entry{
		onHandle("size", "(image(d)[σ]) -> int[d]", "The number of samples along each axis.",
			func(b *ir.Builder, handle *ir.Value, _ []*ir.Value) *ir.Value { return b.Fact(ir.Size, handle) }),
		onHandle("spacing", "(image(d)[σ]) -> tensor[d]", "The length of a step along each axis.",
			func(b *ir.Builder, handle *ir.Value, _ []*ir.Value) *ir.Value {
				return AsPosition(b, b.Fact(ir.Spacing, handle))
			}),
		onHandle("bounds", "(image(d)[σ]) -> tensor[d][2]", "The least and the greatest corner of the box around the voxels' centres.",
			func(b *ir.Builder, handle *ir.Value, _ []*ir.Value) *ir.Value {
				return b.Stack(AsPosition(b, b.Fact(ir.Least, handle)), AsPosition(b, b.Fact(ir.Greatest, handle)))
			}),
		onHandle("anatomy", "(image(3)[σ]) -> tensor[3,3]", "Its rows point to the subject's right, front and top. An image with no anatomical frame is taken to be in LPS.",
			func(b *ir.Builder, handle *ir.Value, _ []*ir.Value) *ir.Value { return b.Fact(ir.Anatomy, handle) }),
		onHandle("toWorld", "(image(d)[σ], index(d)) -> tensor[d]", "The position of a voxel.",
			func(b *ir.Builder, handle *ir.Value, index []*ir.Value) *ir.Value {
				return GridPoint(b, handle, forEachAxis(b, index[0], 1), ir.MayStray)
			}),
		byPosition(onHandle("toWorld", "(image(d)[σ], tensor[d]) -> tensor[d]", "The position of an index that need not be whole.",
			func(b *ir.Builder, handle *ir.Value, index []*ir.Value) *ir.Value {
				return AsPosition(b, mapped(b, b.Fact(ir.Axes, handle), b.Fact(ir.Origin, handle), index[0]))
			})),
		byPosition(onHandle("toIndex", "(image(d)[σ], tensor[d]) -> tensor[d]", "The index of a position, which is the inverse of toWorld.",
			func(b *ir.Builder, handle *ir.Value, position []*ir.Value) *ir.Value {
				return AsPosition(b, IndexOf(b, handle, position[0]))
			})),
		label,
		onHandle("grid", "(image(d)[σ]) -> grid(d)", "The position of each voxel.", itself),
		onHandle("grid", "(image(d)[σ], real) -> grid(d)", "Positions from the first voxel along the same axes, a step apart, as many as fit.", regrid),
		onHandle("grid", "(image(d)[σ], tensor[d]) -> grid(d)", "The same, with a step for each axis.", regrid),
		onHandle("voxels", "(image(d)[σ]) -> voxels(d)", "The index of each voxel.", itself),
	}
}

func label(e Emitter, _ ir.Type, args []*ir.Value) *ir.Value {
	b, image, position := e.IR(), args[0], args[1]
	if !position.Type.IsStatic() {
		return b.Emit(ir.Value{Op: ir.Pick, Type: ir.IntType, Aux: kernel.Label, Args: args})
	}
	return composed(b, image, kernel.Label, position)
}

// composed returns the field of an image and a kernel at a position in a formula.
func composed(b *ir.Builder, image *ir.Value, k *kernel.Kernel, position *ir.Value) *ir.Value {
	h := b.Emit(ir.Value{Op: ir.KernelOf, Type: ir.Type{Kind: ir.KernelKind}, Aux: k})
	field := convolve(0, 1).Apply(b, ir.Type{Kind: ir.FieldKind, Dim: image.Type.Dim, Shape: image.Type.Shape}, image, h)
	return Body(Probe).Apply(b, ir.Type{Kind: ir.FieldKind, Dim: position.Type.Dim, Shape: image.Type.Shape}, field, position)
}

// AsPosition returns a vector with a component for each axis as the source has it, where in one
// dimension it is a number.
func AsPosition(b *ir.Builder, vector *ir.Value) *ir.Value {
	switch {
	case vector.Type.Shape[0] > 1:
		return vector
	case vector.Type.IsStatic():
		return Slice(0).Apply(b, vector.Type.Elem(), vector)
	}
	return b.At(vector, 0)
}

// GridPoint returns the position of an index in a grid. Mode is ir.MayStray or 0.
func GridPoint(b *ir.Builder, grid, index *ir.Value, mode int64) *ir.Value {
	t := ir.Tensor(types.Position(grid.Type.Dim).Shape...)
	return b.Emit(ir.Value{Op: ir.GridPoint, Type: t, N: mode, Args: []*ir.Value{grid, index}})
}

// Affine returns a row of matrix•x + offset. Probes and inside both use it, so that they round
// alike and share the work.
func Affine(c *ein.Context, row func(ein.Index) ein.Expr, offset ein.Expr, x []ein.Expr) ein.Expr {
	for axis, coordinate := range x {
		offset = c.Add(offset, c.Mul(row(ein.Fixed(axis)), coordinate))
	}
	return offset
}

// mapped returns matrix•x + offset as a vector, or in a formula as a field of vectors.
func mapped(b *ir.Builder, matrix, offset, x *ir.Value) *ir.Value {
	result := offset.Type
	if x.Type.IsStatic() {
		result.Kind, result.Dim = ir.FieldKind, x.Type.Dim
	}
	return Body(func(g *Generic) ein.Expr {
		coordinates := make([]ein.Expr, result.Shape[0])
		for axis := range coordinates {
			coordinates[axis] = g.At(0, slices.Repeat([]ein.Index{ein.Fixed(axis)}, len(g.Shape(0)))...)
		}
		row := func(axis ein.Index) ein.Expr { return g.At(1, g.Out[0], axis) }
		return Affine(g.Context, row, g.At(2, g.Out[0]), coordinates)
	}).Apply(b, result, x, matrix, offset)
}

// IndexOf returns a position in the index space of an image, as a vector.
func IndexOf(b *ir.Builder, handle, position *ir.Value) *ir.Value {
	if position.Op == ir.GridPoint {
		return PointOf(position).IndexIn(b, handle)
	}
	if dim := handle.Type.Dim; position.Type.IsStatic() {
		return composed(b, b.Op(ir.ImageOf, ir.Type{Kind: ir.ImageKind, Dim: dim, Shape: []int{dim}}, handle), kernel.Index, position)
	}
	return mapped(b, b.Fact(ir.Scale, handle), b.Fact(ir.Translation, handle), position)
}

// A Point is an element of a grid. Its place in an image is found from its index, and not by
// way of the world, so it is exact if the image is on that grid.
type Point struct {
	Grid, Index *ir.Value
	MayStray    bool
}

// PointOf returns what a GridPoint stands for.
func PointOf(v *ir.Value) Point { return Point{v.Args[0], v.Args[1], v.N == ir.MayStray} }

// World returns p's position.
func (p Point) World(b *ir.Builder) *ir.Value {
	return AsPosition(b, p.mapped(b, b.Fact(ir.Axes, p.Grid), b.Fact(ir.Origin, p.Grid)))
}

// IndexIn returns p's index in an image, as a vector.
func (p Point) IndexIn(b *ir.Builder, handle *ir.Value) *ir.Value {
	if p.Grid == handle {
		return b.ToReal(p.Index)
	}
	return p.mapped(b, b.Fact(ir.Step, p.Grid, handle), b.Fact(ir.Offset, p.Grid, handle))
}

func (p Point) mapped(b *ir.Builder, matrix, offset *ir.Value) *ir.Value {
	rows := make([]*ir.Value, p.Grid.Type.Dim)
	for i := range rows {
		rows[i] = b.At(offset, i)
		for axis := range rows {
			rows[i] = b.Add(rows[i], b.Mul(b.At(b.At(matrix, i), axis), b.ToReal(b.At(p.Index, axis))))
		}
	}
	return b.Stack(rows...)
}

// Holds returns whether p is within its grid, and that has the relation ir.Same or ir.Covers to an image.
func (p Point) Holds(b *ir.Builder, relation *ir.Geometry, handle *ir.Value) *ir.Value {
	holds := b.Bool(true)
	if p.Grid != handle {
		holds = b.Fact(relation, p.Grid, handle)
	}
	for axis := 0; p.MayStray && axis < p.Grid.Type.Dim; axis++ {
		i := b.At(p.Index, axis)
		holds = b.And(holds, b.And(b.LessEq(b.Int(0), i), b.Less(i, b.At(b.Fact(ir.Size, p.Grid), axis))))
	}
	return holds
}
