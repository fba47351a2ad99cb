package builtin

import (
	"slices"

	"github.com/godiderot/diderot/lower/ir"
)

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
		primitive("reverse", "(T[n]) -> T[n]", "The elements in the opposite order. The sequence may be dynamic.", reverse),
		primitive("sort", "(int[n]) -> int[n]", "The elements in ascending order. The sequence may be dynamic.", sort),
		primitive("sort", "(real[n]) -> real[n]", "The same, with any NaN last.", sort),
		count("numActive", "The number of active strands."),
		count("numStable", "The number of stable strands."),
		count("numStrands", "The number of active and stable strands."),
	}
}

// maxWrittenOut is the most elements that reverse and sort handle without the runtime, and so in lanes.
const maxWrittenOut = 128

// rearranging returns the Prim that puts a sequence in another order. InPlace does that with
// the elements if their number is known, and otherwise the runtime does with the sequence.
func rearranging(inPlace func(b *ir.Builder, elements []*ir.Value), inRuntime func(b *ir.Builder, seq *ir.Value) *ir.Value) Prim {
	return func(e Emitter, result ir.Type, args []*ir.Value) *ir.Value {
		b, seq, dynamic := e.IR(), args[0], result.Elem()
		dynamic.Dynamic = true
		switch elements := elementsOf(b, seq); {
		case len(elements) > 0 && result.Dynamic:
			inPlace(b, elements)
			return b.Op(ir.SeqOf, result, elements...)
		case len(elements) > 0:
			inPlace(b, elements)
			return b.Stack(elements...)
		case result.Dynamic:
			return inRuntime(b, seq)
		}
		seq, elements := inRuntime(b, b.Op(ir.SeqOf, dynamic, seq)), make([]*ir.Value, result.Shape[0])
		for n := range elements {
			elements[n] = b.SeqAt(seq, b.Int(int64(n)))
		}
		return b.Stack(elements...)
	}
}

// elementsOf returns those of a short sequence whose length is known, and otherwise nil.
func elementsOf(b *ir.Builder, seq *ir.Value) (elements []*ir.Value) {
	pieces := []*ir.Value{seq}
	if seq.Op == ir.SeqOf {
		pieces = seq.Args
	} else if seq.Type.Dynamic {
		return nil
	}
	for _, piece := range pieces {
		if piece.Type.Equal(seq.Type.Elem()) {
			elements = append(elements, piece)
			continue
		}
		for n := range min(piece.Type.Shape[0], maxWrittenOut+1) {
			elements = append(elements, b.At(piece, n))
		}
	}
	if len(elements) > maxWrittenOut {
		return nil
	}
	return elements
}

var reverse = rearranging(
	func(_ *ir.Builder, elements []*ir.Value) { slices.Reverse(elements) },
	func(b *ir.Builder, seq *ir.Value) *ir.Value {
		return b.Ask(ir.Reverse, seq.Type, seq, b.Int(int64(seq.Type.Width())))
	})

var sort = rearranging(sortByNetwork, func(b *ir.Builder, seq *ir.Value) *ir.Value {
	return b.Ask(ir.Sort, seq.Type, seq, b.Bool(seq.Type.Kind == ir.Real))
})

// sortByNetwork is Batcher's odd-even merge sort, whose comparisons do not depend on the values.
func sortByNetwork(b *ir.Builder, xs []*ir.Value) {
	for run := 1; run < len(xs); run *= 2 {
		for gap := run; gap >= 1; gap /= 2 {
			for start := gap % run; start+gap < len(xs); start += 2 * gap {
				for i := start; i < min(start+gap, len(xs)-gap); i++ {
					if i/(2*run) == (i+gap)/(2*run) {
						xs[i], xs[i+gap] = inOrder(b, xs[i], xs[i+gap])
					}
				}
			}
		}
	}
}

// inOrder returns the lesser and the greater, where a NaN is greater than any number.
func inOrder(b *ir.Builder, x, y *ir.Value) (lesser, greater *ir.Value) {
	swaps := b.Less(y, x)
	if x.Type.Kind == ir.Real {
		swaps = b.Or(swaps, b.Not(b.Equal(x, x)))
	}
	return b.Select(swaps, y, x), b.Select(swaps, x, y)
}
