package builtin

import (
	"slices"

	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/lower/kernel"
	"github.com/godiderot/diderot/rt/abi"
)

func borders() []*Entry {
	const control = "(image(d)[σ]) -> image(d)[σ]"
	return []*Entry{
		primitive("clamp", control, "Outside the image, probes read the nearest sample.", border(abi.Clamp)),
		primitive("mirror", control, "Outside the image, probes read its reflection.", border(abi.Mirror)),
		primitive("wrap", control, "Outside the image, probes read it again from its other side.", border(abi.Wrap)),
		primitive("border", "(image(d)[σ], tensor[σ]) -> image(d)[σ]", "Outside the image, probes read the given value.", border(abi.Clamp)),
	}
}

func border(b abi.Border) Prim {
	return func(e Emitter, _ ir.Type, args []*ir.Value) *ir.Value {
		return WithBorder(e.IR(), args[0], b, args[1:]...)
	}
}

// WithBorder returns an image with a border control, and perhaps a value for all voxels beyond it.
func WithBorder(b *ir.Builder, image *ir.Value, border abi.Border, outside ...*ir.Value) *ir.Value {
	if border == abi.NoBorder {
		return image
	}
	return b.Emit(ir.Value{Op: ir.Bordered, Type: image.Type, N: int64(border), Args: append([]*ir.Value{image}, outside...)})
}

// BorderOf returns what WithBorder was given.
func BorderOf(image *ir.Value) (border abi.Border, outside []*ir.Value) {
	if image.Op != ir.Bordered {
		return abi.NoBorder, nil
	}
	return abi.Border(image.N), image.Args[1:]
}

// HandleOf returns the handle of an image that is not a choice between two.
func HandleOf(image *ir.Value) *ir.Value {
	if image.Op == ir.Bordered {
		image = image.Args[0]
	}
	return image.Args[0]
}

func stages() []*Entry {
	stage := func(name, scheme, doc string, prim Prim) *Entry {
		e := primitive(name, scheme, doc, prim)
		e.Stage, e.Branches, e.ByPosition = true, true, true
		return e
	}
	return []*Entry{
		stage("sample", "(field(d)[σ], grid(d)) -> image(d)[σ]", "The image of the field's values on the grid.",
			func(e Emitter, result ir.Type, args []*ir.Value) *ir.Value {
				return e.IR().Op(ir.ImageOf, result, e.Sample(args[0], args[1]))
			}),
		stage("blur", "(image(d)[σ], real) -> image(d)[σ]", "A Gaussian blur, whose deviation is in world units.", blur),
		stage("blur", "(image(d)[σ], tensor[d]) -> image(d)[σ]", "The same, with a deviation for each of the image's axes.", blur),
		stage("prefilter", "(image(d)[σ], kernel) -> image(d)[σ]", "The image whose field under bspln3 or bspln5 passes through the samples.", prefilter),
	}
}

// forEachAxis returns a value for each axis, given one for all or a vector of them.
func forEachAxis(b *ir.Builder, x *ir.Value, dim int) *ir.Value {
	if len(x.Type.Shape) > 0 {
		return x
	}
	return b.Stack(slices.Repeat([]*ir.Value{x}, dim)...)
}

func blur(e Emitter, result ir.Type, args []*ir.Value) *ir.Value {
	b, handle := e.IR(), HandleOf(args[0])
	border, outside := BorderOf(args[0])
	blurred := b.Ask(ir.Blur, handle.Type, append([]*ir.Value{handle, b.Int(int64(border)), forEachAxis(b, args[1], result.Dim)}, outside...)...)
	return WithBorder(b, b.Op(ir.ImageOf, result, blurred), border, outside...)
}

func prefilter(e Emitter, result ir.Type, args []*ir.Value) *ir.Value {
	b, handle, h := e.IR(), HandleOf(args[0]), args[1].Aux.(*kernel.Kernel)
	degree := map[string]int64{"bspln3": 3, "bspln5": 5}[h.Name]
	switch {
	case h.Interpolates():
		ir.Failf(b.Pos, "prefilter is for bspln3 and bspln5; %s passes through the samples as they are", h)
	case degree == 0:
		ir.Failf(b.Pos, "prefilter is for bspln3 and bspln5, and not for %s", h)
	}
	return WithBorder(b, b.Op(ir.ImageOf, result, b.Ask(ir.Prefilter, handle.Type, handle, b.Int(degree))), abi.Mirror)
}
