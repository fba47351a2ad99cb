package amd64

import (
	"fmt"
	"strconv"

	avo "github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
)

// Dedicated names the registers of the class [mach.Dedicated].
var Dedicated = []string{"SI", "DX", "DI", "R15"}

var (
	generals      = []reg.Register{reg.RAX, reg.RCX, reg.RBX, reg.R8, reg.R9, reg.R10, reg.R11, reg.R12, reg.R13, reg.R14} // BP is the frame pointer
	maskRegisters = []reg.Register{reg.K1, reg.K2, reg.K3, reg.K4, reg.K5, reg.K6, reg.K7}                                 // K0 cannot mask
	moves         = [...]mnemonic{mach.Vector: "VMOVUPS", mach.Mask: "KMOVW", mach.General: "MOVQ", mach.Dedicated: "MOVQ"}
)

// loadArgument has only its destination as an operand.
const loadArgument mnemonic = "MOVQ call"

func (s *selector) Spell(code []mach.Instruction, offset func(mach.Address) string) []avo.Node {
	return target.Spell(code, func(i mach.Instruction) *avo.Instruction {
		spelled := &avo.Instruction{Opcode: i.Op.String()}
		if i.Op == loadArgument {
			spelled.Opcode, spelled.Operands = "MOVQ", []operand.Op{operand.NewParamAddr("call", 0)}
		}
		for _, op := range i.Operands {
			if r, isRegister := op.(mach.Register); isRegister && i.Op == mach.Move {
				spelled.Opcode = string(moves[r.Class])
			}
			spelled.Operands = append(spelled.Operands, target.Text(s.spellOperand(op, offset)))
		}
		return spelled
	})
}

func (s *selector) spellOperand(op mach.Operand, offset func(mach.Address) string) string {
	switch op := op.(type) {
	case mach.Register:
		return s.nameOf(op)
	case mach.Address:
		switch {
		case op.Table != "":
			return fmt.Sprintf("%s<>+%d(SB)", op.Table, op.Disp)
		case op.Scale == 0:
			return offset(op) + "(" + s.nameOf(op.Base) + ")"
		}
		return fmt.Sprintf("%s(%s)(%s*%d)", offset(op), s.nameOf(op.Base), s.nameOf(op.Index), op.Scale)
	case mach.Immediate:
		return "$" + strconv.Itoa(int(op))
	case mach.Label:
		return string(op)
	case mach.Remark:
	}
	panic("a remark is no operand")
}

func (s *selector) nameOf(r mach.Register) string {
	switch r.Class {
	case mach.General:
		return generals[r.Number].Asm()
	case mach.Dedicated:
		return Dedicated[r.Number]
	case mach.Mask:
		return maskRegisters[r.Number].Asm()
	case mach.Vector:
	}
	if r.Bytes == 0 {
		r.Bytes = s.VectorBytes
	}
	return [...]string{"X", "Y", "Z"}[r.Bytes/32] + strconv.Itoa(r.Number)
}
