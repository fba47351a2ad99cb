package lower

import (
	"slices"

	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// layOut gives each of a strand's variables its slots. They follow the status, and the scratch
// variables come last, so that moving a strand can leave those out.
func layOut(p *ir.Program) {
	if p.Funcs[ir.Init] == nil { // no New fills the parameters
		p.State = slices.DeleteFunc(p.State, func(v *ir.Variable) bool {
			return v.Scratch && !v.Type.Dynamic && slices.Contains(p.Params, v)
		})
		p.Params = nil
	}
	slices.SortStableFunc(p.State, func(a, b *ir.Variable) int { return rank(a) - rank(b) })
	slots, offsets := map[bool]int{false: abi.StatusSlot + 1}, map[bool]int{} // by whether the variable is dynamic
	for _, v := range p.State {
		n := v.Type.Width()
		if v.Type.Dynamic {
			n = 1
		}
		v.Slot, v.Offset = slots[v.Type.Dynamic], offsets[v.Type.Dynamic]
		slots[v.Type.Dynamic] += n
		if v.Shared {
			offsets[v.Type.Dynamic] += n
		}
	}
}

func rank(v *ir.Variable) int {
	if v.Scratch {
		return 1
	}
	return 0
}
