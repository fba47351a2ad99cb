package lower

import (
	"slices"

	"github.com/godiderot/diderot/lower/ir"
)

// remember has a loop run only once within loops that it does not depend on, as the mean
// does in max { |x - mean(s)| | x in s }. It still runs where it stands, when that is
// first reached, so that it cannot fail or take time in a run that would not have come there.
func remember(p *ir.Program) {
	for _, f := range p.EachFunc() {
		var loops, tables []*ir.Value
		f.Body.Walk(func(v *ir.Value) {
			if v.Op == ir.Loop {
				loops = append(loops, v)
			} else if v.Op == ir.SeqOf && len(v.Args) > maxSelected || v.Op == ir.Fact {
				tables = append(tables, v)
			}
		})
		for _, table := range tables {
			moveOutOfLoops(table)
		}
		// Decide for all loops before changing any. A remembered loop gets its results from the
		// parameters of the loop around it, so afterwards they would no longer look invariant.
		known, within := map[*ir.Value]*invariance{}, map[*ir.Value]*ir.Value{}
		for _, loop := range loops {
			for around := loop.Block.Region; around != nil && within[around] == nil; around = around.Block.Region {
				if around.Op != ir.Loop {
					continue
				}
				if known[around] == nil {
					known[around] = invarianceIn(around)
				}
				if !known[around].holds(loop) {
					break
				}
				within[loop] = around
			}
		}
		for _, loop := range loops {
			if around := within[loop]; around != nil {
				p.Remember(loop, around)
				// A reduction that runs in sections would compute it anew for each of them.
				for _, v := range around.Blocks[0].Values {
					if v.Op == ir.Member {
						v.N = 0
					}
				}
			}
		}
		if len(within) > 0 { // this drops what some regions now carry and nothing uses
			f.Body = p.NewRewriter().Rewrite(f.Body)
		}
	}
}

// moveOutOfLoops puts a value that cannot fail before the loops that compute none of its operands.
func moveOutOfLoops(v *ir.Value) {
	for around := v.Block.Region; around != nil; around = around.Block.Region {
		if slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return arg.Within(around) }) {
			return
		}
		if around.Op == ir.Loop {
			v.Block.Values = slices.DeleteFunc(v.Block.Values, func(other *ir.Value) bool { return other == v })
			v.Block = around.Block
			v.Block.Values = slices.Insert(v.Block.Values, slices.Index(v.Block.Values, around), v)
		}
	}
}

// An invariance tells which values are the same in every pass of a loop.
type invariance struct {
	loop    *ir.Value
	stored  map[*ir.Variable]bool
	endsAll bool
	known   map[*ir.Value]bool
}

func invarianceIn(loop *ir.Value) *invariance {
	in := &invariance{loop: loop, stored: map[*ir.Variable]bool{}, known: map[*ir.Value]bool{}}
	loop.Blocks[0].Walk(func(v *ir.Value) {
		if in.endsAll = in.endsAll || v.Op == ir.EndAll; v.Op == ir.Store {
			in.stored[v.Variable()] = true
		}
	})
	return in
}

func (in *invariance) holds(v *ir.Value) bool {
	if !v.Within(in.loop) {
		return true
	}
	if same, done := in.known[v]; done {
		return same
	}
	same := !slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return !in.holds(arg) })
	switch {
	case v.Op.IsRegion():
		same = same && in.holdsWithin(v)
	case v.Op == ir.Result:
		same = in.holds(v.Target)
	default:
		same = same && (v.Op.IsPure() || v.Op == ir.Rows || v.Op == ir.Load && in.repeats(v))
	}
	in.known[v] = same
	return same
}

// holdsWithin reports whether a region gives the same results each time, and does nothing else but fail.
func (in *invariance) holdsWithin(region *ir.Value) bool {
	same := !region.Escapes()
	for _, b := range region.Blocks {
		b.Walk(func(v *ir.Value) {
			same = same && in.repeats(v) && !slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return !arg.Within(region) && !in.holds(arg) })
		})
	}
	return same
}

// repeats reports whether v does the same whenever it has the same operands.
func (in *invariance) repeats(v *ir.Value) bool {
	//exhaustive:ignore // any other is judged by its class
	switch v.Op {
	case ir.Load, ir.Inspect, ir.Member:
		return !in.endsAll && (v.Op != ir.Load || !in.stored[v.Variable()])
	case ir.Check, ir.Search, ir.Advance, ir.Found, ir.Any, ir.Rows, ir.Param, ir.Result, ir.Exit, ir.Repeat, ir.Unreached:
		return true
	default:
		return v.Op.IsPure() || v.Op.IsRegion()
	}
}
