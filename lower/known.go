package lower

import (
	"maps"
	"slices"

	"github.com/godiderot/diderot/lower/ir"
)

// foldKnown replaces each bool whose truth is known from an If around it, or before it, by a
// constant. Above all, a probe under `if (inside(x, F))` then needs no code for the image's edge.
func foldKnown(p *ir.Program) {
	for _, f := range p.EachFunc() {
		if !f.Role.IsMethod() {
			continue
		}
		r := p.NewRewriter()
		if replaceKnown(r.Builder, f.Body, truths{}) {
			f.Body = r.Rewrite(f.Body)
		}
	}
}

// truths holds the bools that are known at some place.
type truths map[*ir.Value]bool

// with returns what is known if a bool has some truth too.
func (old truths) with(cond *ir.Value, truth bool) truths {
	known := maps.Clone(old)
	var learn func(v *ir.Value, truth bool)
	learn = func(v *ir.Value, truth bool) {
		if _, isKnown := known[v]; isKnown || v.Op == ir.Const {
			return
		}
		if known[v] = truth; v.Op == ir.Not {
			learn(v.Args[0], !truth)
		} else if v.Op == ir.And && truth || v.Op == ir.Or && !truth {
			learn(v.Args[0], truth)
			learn(v.Args[1], truth)
		}
	}
	learn(cond, truth)
	return known
}

// maxKnown keeps a long series of Ifs from taking a time that grows with its square.
const maxKnown = 256

// replaceKnown edits a block in place, and reports whether it has replaced anything.
func replaceKnown(constants *ir.Builder, b *ir.Block, known truths) (hasReplaced bool) {
	for _, v := range b.Values {
		for n, arg := range v.Args {
			if truth, isKnown := known[arg]; isKnown {
				v.Args = slices.Clone(v.Args) // which may be shared
				v.Args[n], hasReplaced = constants.Bool(truth), true
			}
		}
		learns := v.Op == ir.If && len(known) < maxKnown
		before := known
		for arm, inner := range v.Blocks {
			inArm := before
			if learns {
				inArm = before.with(v.Args[0], arm == 0)
			}
			hasReplaced = replaceKnown(constants, inner, inArm) || hasReplaced
			if learns && !slices.ContainsFunc(v.Exits(), func(exit *ir.Value) bool { return !exit.IsIn(inner) }) {
				known = inArm // only this arm comes to the end of the If
			}
		}
	}
	return hasReplaced
}
