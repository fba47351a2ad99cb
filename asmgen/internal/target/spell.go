package target

import (
	avo "github.com/mmcloughlin/avo/ir"

	"github.com/godiderot/diderot/asmgen/internal/mach"
)

// A Text is an operand that is already spelled.
type Text string

// Asm makes it one of avo's.
func (t Text) Asm() string { return string(t) }

// Spell writes the labels and the remarks of some code, and leaves its instructions to a function.
func Spell(code []mach.Instruction, instruction func(mach.Instruction) *avo.Instruction) []avo.Node {
	nodes := make([]avo.Node, len(code))
	for n, i := range code {
		switch i.Op {
		case mach.Mark:
			nodes[n] = avo.Label(i.Operands[0].(mach.Label))
		case mach.Note:
			nodes[n] = avo.NewComment(string(i.Operands[0].(mach.Remark)))
		default:
			nodes[n] = instruction(i)
		}
	}
	return nodes
}
