package ir

import "github.com/godiderot/diderot/rt/abi"

// Layout returns where the runtime finds a strand's variables, once the pass layout has given them slots.
func (p *Program) Layout() abi.Layout {
	lasting, _ := slotsOf(p.State, func(v *Variable) bool { return !v.Scratch })
	all, seqs := slotsOf(p.State, nil)
	l := abi.Layout{Slots: 1 + len(all), Lasting: 1 + len(lasting), Seqs: len(seqs)} // with the status
	for _, v := range p.Iterators {
		l.Iterators = append(l.Iterators, abi.Iterator{Name: v.Name, Slot: v.Slot})
	}
	for _, v := range p.State {
		if v.Length != nil {
			l.Lengths = append(l.Lengths, abi.Length{Seq: v.Slot, Width: v.Type.Width(), Slot: v.Length.Slot})
		}
	}
	l.Params, l.SeqParams = slotsOf(p.Params, nil)
	if p.Position != nil {
		l.Shared, l.SharedSeqs = slotsOf(p.State, func(v *Variable) bool { return v.Shared })
		l.Pos, _ = slotsOf([]*Variable{p.Position}, nil)
		l.Self, l.Queries = p.Self.Slot, p.Queries
	}
	return l
}

// slotsOf returns the slots of the variables that pass a test, which may be nil, and the numbers of the dynamic ones.
func slotsOf(vars []*Variable, test func(*Variable) bool) (slots, seqs []int) {
	for _, v := range vars {
		switch {
		case test != nil && !test(v):
		case v.Type.Dynamic:
			seqs = append(seqs, v.Slot)
		default:
			for n := range v.Type.Width() {
				slots = append(slots, v.Slot+n)
			}
		}
	}
	return slots, seqs
}
