package lower

import (
	"slices"

	"github.com/godiderot/diderot/lower/ir"
)

// nest turns `if (a && b) s` into `if (a) { if (b) s }`. What b computes is then at hand in s, so a
// probe in the condition is not made again in the body, and s knows that a holds.
func nest(p *ir.Program) {
	for _, f := range p.EachFunc() {
		if f.Role.IsMethod() {
			nestIn(p, f, f.Body, f.Body.UseCounts())
		}
	}
}

func nestIn(p *ir.Program, f *ir.Func, b *ir.Block, uses map[*ir.Value]int) {
	for at := 0; at < len(b.Values); at++ {
		for nestAt(p, b, at, uses) {
			f.Nested = append(f.Nested, b.Values[at].Pos)
		}
		for _, inner := range b.Values[at].Blocks {
			nestIn(p, f, inner, uses)
		}
	}
}

// nestAt looks for an If whose one result is false in its second arm, and decides only the next If,
// whose second arm only leaves it. It moves that into the first arm, and reports whether it has.
func nestAt(p *ir.Program, b *ir.Block, at int, uses map[*ir.Value]int) bool {
	if at+2 >= len(b.Values) {
		return false
	}
	outer, result, inner := b.Values[at], b.Values[at+1], b.Values[at+2]
	onlyLeaves := func(region *ir.Value) bool {
		return region.Op == ir.If && len(region.Blocks[1].Values) == 1 && slices.Contains(region.Exits(), region.Blocks[1].Last())
	}
	if !onlyLeaves(outer) || !onlyLeaves(inner) || result.Target != outer || inner.Args[0] != result || uses[result] != 1 || len(outer.Jumps) != 2 {
		return false
	}
	first, tested, skipped := outer.Blocks[0], outer.Blocks[0].Last(), outer.Blocks[1].Last()
	if tested.Target != outer || !skipped.Args[result.N].IsBool(false) {
		return false
	}
	inner.Args, skipped.Args, tested.Args = []*ir.Value{tested.Args[result.N]}, slices.Clone(inner.Blocks[1].Last().Args), nil
	first.Values = first.Values[:len(first.Values)-1]
	first.Adopt(inner)
	b.Values = slices.Delete(b.Values, at+1, at+3)

	// The inner If's results are now the outer one's. Any that it has no Result for are the same on all its exits.
	tested.Args = slices.Clone(skipped.Args)
	for _, old := range b.Values[at+1:] {
		if old.Op != ir.Result || old.Target != inner {
			break
		}
		tested.Args[old.N], old.Target = p.Append(first, *old), outer
		uses[tested.Args[old.N]] = 1
	}
	first.Adopt(tested)
	return true
}
