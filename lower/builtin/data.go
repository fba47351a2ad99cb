package builtin

import (
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

func images() []*Entry {
	const control = "(image(d)[σ]) -> image(d)[σ]"
	return []*Entry{
		primitive("clamp", control, "Outside the image, probes read the nearest sample.", border(abi.Clamp)),
		primitive("mirror", control, "Outside the image, probes read its reflection.", border(abi.Mirror)),
		primitive("wrap", control, "Outside the image, probes read it again from its other side.", border(abi.Wrap)),
		primitive("border", "(image(d)[σ], tensor[σ]) -> image(d)[σ]", "Outside the image, probes read the given value.", border(abi.Clamp)),
		primitive("size", "(image(d)[σ]) -> int[d]", "The number of samples along each axis.",
			func(e Emitter, _ ir.Type, args []*ir.Value) *ir.Value {
				return e.IR().Read(ir.Var, ir.Component{Var: Unbordered(args[0]).Aux.(*ir.Image).Size, N: ir.Whole})
			}),
	}
}

// Unbordered returns an image without its border control.
func Unbordered(image *ir.Value) *ir.Value {
	if image.Op == ir.Bordered {
		return image.Args[0]
	}
	return image
}

func border(b abi.Border) Prim {
	return func(e Emitter, result ir.Type, args []*ir.Value) *ir.Value {
		return e.IR().Emit(ir.Value{Op: ir.Bordered, Type: result, N: int64(b), Args: args})
	}
}

func sequences() []*Entry {
	join := func(e Emitter, result ir.Type, args []*ir.Value) *ir.Value {
		for i, arg := range args {
			if !arg.Type.Dynamic {
				args[i] = e.IR().Op(ir.SeqOf, result, arg)
			}
		}
		return e.IR().Op(ir.SeqJoin, result, args...)
	}
	count := func(name, doc string) *Entry {
		e := primitive(name, "() -> int", doc, func(e Emitter, _ ir.Type, _ []*ir.Value) *ir.Value { return e.Count(name) })
		e.Varies = true
		return e
	}
	return []*Entry{
		primitive("@", "(T[], T[]) -> T[]", "Joins two sequences.", join),
		primitive("@", "(T[], T) -> T[]", "Adds an element at the end.", join),
		primitive("@", "(T, T[]) -> T[]", "Adds an element at the front.", join),
		primitive("length", "(T[]) -> int", "The number of elements.", operation(ir.SeqLen)),
		count("numActive", "The number of active strands."),
		count("numStable", "The number of stable strands."),
		count("numStrands", "The number of active and stable strands."),
	}
}
