package asmgen

import (
	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
)

// Where each operation must wait for the one before, as in an eigensystem, the CPU has little to
// do, and cannot look as far ahead as the next block. So the coroutines take turns there too, and
// it works on two such chains at once. These lengths are in cycles.
const (
	longChain = 320 // is worth that
	chainTurn = 130
)

// turnsIn returns the values of some pure code after which to pause.
func turnsIn(values []*ir.Value) map[*ir.Value]bool {
	ready, longest := map[*ir.Value]int{}, 0
	for _, v := range values {
		for _, arg := range v.Args {
			ready[v] = max(ready[v], ready[arg])
		}
		if ready[v] += 4; v.Op == ir.Div || v.Op == ir.Call && v.Aux == ein.Sqrt {
			ready[v] += 14
		}
		longest = max(longest, ready[v])
	}
	if longest < longChain {
		return nil
	}
	turns, next := map[*ir.Value]bool{}, chainTurn
	for _, v := range values {
		if ready[v] >= next && ready[v]+chainTurn/2 <= longest {
			turns[v], next = true, ready[v]+chainTurn
		}
	}
	return turns
}
