package lanes

import (
	"slices"

	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// A deedPlan says how lanes do a method's printing, make its new strands, and use the strand's own
// sequences. For whatever it leaves out, they bail.
type deedPlan struct {
	deeds   map[*ir.Value][]deed       // for a Print, a New or a Store
	lengths map[*ir.Value]*ir.Variable // for a SeqLen, the sequence
	joins   map[*ir.Value]bool         // those that deeds stand for
}

// A deed has the operands that it has in the portable code.
type deed struct {
	*ir.Deed
	operands []*ir.Value
}

func planDeeds(p *ir.Program, f *ir.Func) deedPlan {
	e := deedPlan{map[*ir.Value][]deed{}, map[*ir.Value]*ir.Variable{}, map[*ir.Value]bool{}}
	f.Body.Walk(func(v *ir.Value) {
		takesNumbers := !slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return arg.Type.IsReference() })
		switch {
		case v.Op == ir.Print && takesNumbers:
			e.deeds[v] = []deed{{&ir.Deed{Kind: abi.Print, Format: v.Aux.(ir.Format)}, v.Args}}
		case v.Op == ir.New && takesNumbers:
			e.deeds[v] = []deed{{&ir.Deed{Kind: abi.New}, v.Args}}
		case v.Op == ir.Store && v.Variable().Home == ir.InStrand:
			if deeds, ok := building(v, v.Args[0]); ok {
				e.deeds[v] = deeds
				e.noteJoins(v.Args[0])
			}
		case v.Op == ir.SeqLen && isCurrent(v.Args[0], v) && !slices.Contains(p.Params, v.Args[0].Variable()):
			e.lengths[v] = v.Args[0].Variable()
		}
	})
	return e
}

func (e deedPlan) noteJoins(v *ir.Value) {
	if v.Op == ir.SeqJoin {
		e.joins[v] = true
		e.noteJoins(v.Args[0])
		e.noteJoins(v.Args[1])
	}
}

// building returns the deeds that give the variable of a Store some value, if that only adds
// elements to what it has, or to none.
func building(store, value *ir.Value) (deeds []deed, ok bool) {
	seq := store.Variable()
	switch {
	case value.Op == ir.SeqOf:
		return []deed{{&ir.Deed{Kind: abi.Replace, Seq: seq}, value.Args}}, true
	case value.Op == ir.SeqJoin && value.Args[1].Op == ir.SeqOf:
		deeds, ok = building(store, value.Args[0])
		return append(deeds, deed{&ir.Deed{Kind: abi.Append, Seq: seq}, value.Args[1].Args}), ok
	case value.Op == ir.SeqJoin && value.Args[0].Op == ir.SeqOf:
		deeds, ok = building(store, value.Args[1])
		return append(deeds, deed{&ir.Deed{Kind: abi.Prepend, Seq: seq}, value.Args[0].Args}), ok
	}
	return []deed{}, isCurrent(value, store) && value.Variable() == seq
}

// isCurrent reports whether a value is a Load of one of the strand's sequences, and no Store has
// changed that sequence by the time of a later value.
func isCurrent(load, later *ir.Value) bool {
	if load.Op != ir.Load || load.Variable().Home != ir.InStrand || load.Block != later.Block {
		return false
	}
	values := load.Block.Values
	between := values[slices.Index(values, load):slices.Index(values, later)]
	return !ir.Contains(between, func(v *ir.Value) bool { return v.Op == ir.Store && v.Variable() == load.Variable() })
}

// lengthOf returns the variable that holds the length of one of the strand's sequences.
func lengthOf(p *ir.Program, seq *ir.Variable) *ir.Variable {
	if seq.Length == nil {
		seq.Length = &ir.Variable{Name: seq.Name + "_length", Type: ir.IntType, Home: ir.InStrand}
		p.State = append(p.State, seq.Length)
	}
	return seq.Length
}
