package arm64

import (
	"fmt"
	"math/bits"
	"strconv"

	avo "github.com/mmcloughlin/avo/ir"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
)

// Dedicated names the registers of the class [mach.Dedicated]. They come first, so the nth is Rn.
var Dedicated = []string{"R0", "R1", "R2", "R3"}

// generals numbers the registers that may be allocated. R18 belongs to the system on darwin and
// windows, R27 to Go's assembler and R28 to the goroutine. R29 is the frame pointer, and R30 the link.
var generals = []int{4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 19, 20, 21, 22, 23, 24, 25, 26}

func numberOf(r mach.Register) int {
	if r.Class == mach.General {
		return generals[r.Number]
	}
	return r.Number
}

// A template is an instruction of Go's assembler with more to its operands than a mnemonic has.
// They are the arguments of its format.
type template struct {
	mnemonic
	format string
}

func (s *selector) Spell(code []mach.Instruction, offset func(mach.Address) string) []avo.Node {
	return target.Spell(joinBranches(code), func(i mach.Instruction) *avo.Instruction {
		if i.Op == mach.Move {
			i = move(i.Operands[0], i.Operands[1])
		}
		spelled := &avo.Instruction{Opcode: i.Op.String()}
		add := func(text string) { spelled.Operands = append(spelled.Operands, target.Text(text)) }
		switch op := i.Op.(type) {
		case encoding:
			registers := make([]int, len(i.Operands))
			for n, r := range i.Operands {
				registers[n] = numberOf(r.(mach.Register))
			}
			encoded, text := op.encode(registers)
			spelled.Opcode = "WORD"
			add(fmt.Sprintf("$0x%08x // %s", encoded, text))
		case template:
			var texts []any
			for _, operand := range i.Operands {
				texts = append(texts, spellOperand(operand, offset))
			}
			add(fmt.Sprintf(op.format, texts...))
		default:
			for _, operand := range i.Operands {
				add(spellOperand(operand, offset))
			}
		}
		return spelled
	})
}

func move(from, to mach.Operand) mach.Instruction {
	isVector := func(op mach.Operand) bool {
		r, isRegister := op.(mach.Register)
		return isRegister && r.Class == mach.Vector
	}
	switch {
	case isVector(from) && isVector(to):
		return mach.Instruction{Op: mov, Operands: []mach.Operand{to, from}}
	case isVector(from) || isVector(to):
		return mach.Instruction{Op: mnemonic("FMOVQ"), Operands: []mach.Operand{from, to}}
	}
	return mach.Instruction{Op: mnemonic("MOVD"), Operands: []mach.Operand{from, to}}
}

func spellOperand(op mach.Operand, offset func(mach.Address) string) string {
	switch op := op.(type) {
	case mach.Register:
		if op.Class == mach.Vector {
			return "F" + strconv.Itoa(op.Number)
		}
		return "R" + strconv.Itoa(numberOf(op))
	case mach.Address:
		base := "(" + spellOperand(op.Base, nil) + ")"
		switch op.Scale {
		case 0:
			return offset(op) + base
		case 1:
			return base + "(" + spellOperand(op.Index, nil) + ")"
		}
		return fmt.Sprintf("%s(%s<<%d)", base, spellOperand(op.Index, nil), size(op.Scale).code())
	case mach.Immediate:
		return "$" + strconv.Itoa(int(op))
	case mach.Label:
		return string(op)
	case mach.Remark:
	}
	panic("a remark is no operand")
}

// joinBranches makes one instruction of a test for zero, or of one bit, and the jump that follows.
// That must wait until now, since the allocator may put moves between the two.
func joinBranches(code []mach.Instruction) []mach.Instruction {
	joined := make([]mach.Instruction, 0, len(code))
	for _, i := range code {
		last := len(joined) - 1
		if last < 0 || i.Op != mnemonic("BEQ") && i.Op != mnemonic("BNE") || len(joined[last].Operands) != 2 {
			joined = append(joined, i)
			continue
		}
		test, ending := joined[last], mnemonic("Z")
		if i.Op == mnemonic("BNE") {
			ending = "NZ"
		}
		switch n, isConstant := test.Operands[0].(mach.Immediate); {
		case isConstant && test.Op == mnemonic("CMP") && n == 0:
			joined[last] = mach.Instruction{Op: "CB" + ending, Operands: []mach.Operand{test.Operands[1], i.Operands[0]}}
		case isConstant && test.Op == mnemonic("TST") && bits.OnesCount(uint(n)) == 1:
			joined[last] = mach.Instruction{Op: "TB" + ending, Operands: []mach.Operand{mach.Immediate(bits.TrailingZeros(uint(n))), test.Operands[1], i.Operands[0]}}
		default:
			joined = append(joined, i)
		}
	}
	return joined
}
