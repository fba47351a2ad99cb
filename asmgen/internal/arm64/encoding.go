package arm64

import (
	"fmt"
	"math/bits"
	"strconv"
	"strings"
)

// An encoding is an instruction without its registers. Its operands are in Arm's order, with the
// destination first. The encodings are those of the Arm Architecture Reference Manual, A64.
type encoding struct {
	bits uint32
	// syntax is the instruction in GNU's assembler, with a letter for the number of each operand's
	// register, in the order of the operands. The letter says where its bits go: D from bit 0, N from
	// bit 5, M from bit 16, and B both where those of N and of M go. F is a register that follows
	// another, and has no bits, and W is such a one within a range, which has no text either.
	syntax string
}

func (e encoding) String() string { return e.syntax }

// encode returns e with some registers, and its text.
func (e encoding) encode(registers []int) (encoded uint32, text string) {
	var spelled strings.Builder
	encoded = e.bits
	for _, c := range e.syntax {
		switch c {
		case 'D':
			encoded |= uint32(registers[0])
		case 'N':
			encoded |= uint32(registers[0]) << 5
		case 'M':
			encoded |= uint32(registers[0]) << 16
		case 'B':
			encoded |= uint32(registers[0])<<5 | uint32(registers[0])<<16
		case 'F':
		case 'W':
			registers = registers[1:]
			continue
		default:
			spelled.WriteRune(c)
			continue
		}
		spelled.WriteString(strconv.Itoa(registers[0]))
		registers = registers[1:]
	}
	return encoded, spelled.String()
}

// A size is that of a vector's elements, in bytes.
type size int

// code returns the two bits that most instructions have for it.
func (z size) code() uint32 { return uint32(bits.TrailingZeros(uint(z))) }

// letter names a register, or an element, of this size.
func (z size) letter() string { return "bhsdq"[z.code():][:1] }

// whole and half name the arrangements of 16 bytes, and of the low 8.
func (z size) whole() string { return strconv.Itoa(16/int(z)) + z.letter() }
func (z size) half() string  { return strconv.Itoa(8/int(z)) + z.letter() }

// upper is the bit that makes an instruction take whole vectors, or the upper half of one.
const upper = 1 << 30

// An opcode is an instruction that has an encoding for each size of element.
type opcode struct {
	name string
	bits uint32
}

// These take reals.
var (
	fadd   = opcode{"fadd", 0x4e20d400}
	fsub   = opcode{"fsub", 0x4ea0d400}
	fmul   = opcode{"fmul", 0x6e20dc00}
	fdiv   = opcode{"fdiv", 0x6e20fc00}
	fmla   = opcode{"fmla", 0x4e20cc00}
	fmls   = opcode{"fmls", 0x4ea0cc00}
	fmin   = opcode{"fmin", 0x4ea0f400}
	fmax   = opcode{"fmax", 0x4e20f400}
	fminnm = opcode{"fminnm", 0x4ea0c400}
	fmaxnm = opcode{"fmaxnm", 0x4e20c400}
	fminp  = opcode{"fminp", 0x6ea0f400}
	fcmeq  = opcode{"fcmeq", 0x4e20e400}
	fcmge  = opcode{"fcmge", 0x6e20e400}
	fcmgt  = opcode{"fcmgt", 0x6ea0e400}

	fneg   = opcode{"fneg", 0x6ea0f800}
	fabs   = opcode{"fabs", 0x4ea0f800}
	fsqrt  = opcode{"fsqrt", 0x6ea1f800}
	frintm = opcode{"frintm", 0x4e219800}
	frintp = opcode{"frintp", 0x4ea18800}
	frintz = opcode{"frintz", 0x4ea19800}
	fcvtzs = opcode{"fcvtzs", 0x4ea1b800}
	scvtf  = opcode{"scvtf", 0x4e21d800}

	fcmeqZero = opcode{"fcmeq", 0x4ea0d800}
	fcmgeZero = opcode{"fcmge", 0x6ea0c800}
	fcmgtZero = opcode{"fcmgt", 0x4ea0c800}
	fcmleZero = opcode{"fcmle", 0x6ea0d800}
	fcmltZero = opcode{"fcmlt", 0x4ea0e800}

	fmulByLane = opcode{"fmul", 0x4f809000}
	fmlaByLane = opcode{"fmla", 0x4f801000}
)

// ofReals returns the encoding for some sources, which are reals of 4 or 8 bytes.
func (o opcode) ofReals(z size, sources int) encoding {
	return encoding{o.bits | z.code()&1<<22, o.name + sameOperands(z, sources)}
}

func sameOperands(z size, sources int) string {
	a := z.whole()
	if sources == 1 {
		return " vD." + a + ", vN." + a
	}
	return " vD." + a + ", vN." + a + ", vM." + a
}

// withZero returns the encoding that compares reals with zero.
func (o opcode) withZero(z size) encoding {
	e := o.ofReals(z, 1)
	e.syntax += ", #0"
	return e
}

// byLane returns the encoding whose second source is one real of a vector.
func (o opcode) byLane(z size, lane int) encoding {
	e, words := o.ofReals(z, 1), uint32(lane*int(z)/4)
	return encoding{e.bits | words>>1<<11 | words&1<<21, fmt.Sprintf("%s, vM.%s[%d]", e.syntax, z.letter(), lane)}
}

// These take ints.
var (
	add   = opcode{"add", 0x4e208400}
	sub   = opcode{"sub", 0x6e208400}
	mul   = opcode{"mul", 0x4e209c00}
	mla   = opcode{"mla", 0x4e209400}
	smin  = opcode{"smin", 0x4e206c00}
	smax  = opcode{"smax", 0x4e206400}
	umaxp = opcode{"umaxp", 0x6e20a400}
	cmeq  = opcode{"cmeq", 0x6e208c00}
	cmge  = opcode{"cmge", 0x4e203c00}
	cmgt  = opcode{"cmgt", 0x4e203400}
	ushl  = opcode{"ushl", 0x6e204400}
	trn1  = opcode{"trn1", 0x4e002800}
	uzp1  = opcode{"uzp1", 0x4e001800}
	neg   = opcode{"neg", 0x6e20b800}
	rev64 = opcode{"rev64", 0x4e200800}

	shl  = opcode{"shl", 0x4f005400}
	ushr = opcode{"ushr", 0x6f000400}
	sshr = opcode{"sshr", 0x4f000400}

	sxtl  = opcode{"sxtl", 0x0f00a400}
	uxtl  = opcode{"uxtl", 0x2f00a400}
	saddw = opcode{"saddw", 0x0e201000}
	uaddw = opcode{"uaddw", 0x2e201000}
)

// ofInts returns the encoding for some sources.
func (o opcode) ofInts(z size, sources int) encoding {
	return encoding{o.bits | z.code()<<22, o.name + sameOperands(z, sources)}
}

// by returns the encoding that shifts by some bits, which are not 0.
func (o opcode) by(z size, bits int) encoding {
	field := 16*int(z) - bits
	if o == shl {
		field = 8*int(z) + bits
	}
	return encoding{o.bits | uint32(field)<<16, fmt.Sprintf("%s%s, #%d", o.name, sameOperands(z, 1), bits)}
}

// extending returns the encoding that doubles the size of the ints in the lower or the upper half.
func (o opcode) extending(from size, half int) encoding {
	if half == 1 {
		return encoding{o.bits | upper | uint32(8*from)<<16, o.name + "2 vD." + (2 * from).whole() + ", vN." + from.whole()}
	}
	return encoding{o.bits | uint32(8*from)<<16, o.name + " vD." + (2 * from).whole() + ", vN." + from.half()}
}

// addingNarrow returns the encoding that adds the ints in a lower half to others of twice their size.
func (o opcode) addingNarrow(from size) encoding {
	return encoding{o.bits | from.code()<<22, o.name + sameOperands(2*from, 1) + ", vM." + from.half()}
}

// These have one size.
var (
	and = encoding{0x4e201c00, "and vD.16b, vN.16b, vM.16b"}
	bic = encoding{0x4e601c00, "bic vD.16b, vN.16b, vM.16b"}
	orr = encoding{0x4ea01c00, "orr vD.16b, vN.16b, vM.16b"}
	eor = encoding{0x6e201c00, "eor vD.16b, vN.16b, vM.16b"}
	mov = encoding{0x4ea01c00, "mov vD.16b, vB.16b"}
	mvn = encoding{0x6e205800, "mvn vD.16b, vN.16b"}
	bsl = encoding{0x6e601c00, "bsl vD.16b, vN.16b, vM.16b"} // N where D is set, and M elsewhere
	bit = encoding{0x6ea01c00, "bit vD.16b, vN.16b, vM.16b"} // N where M is set, and D elsewhere
	bif = encoding{0x6ee01c00, "bif vD.16b, vN.16b, vM.16b"} // D where M is set, and N elsewhere

	tbl1 = encoding{0x4e000000, "tbl vD.16b, {vN.16b}, vM.16b"}
	tbl2 = encoding{0x4e002000, "tbl vD.16b, {vN.16b, vF.16b}, vM.16b"}

	fcvtl        = encoding{0x0e617800, "fcvtl vD.2d, vN.2s"}
	narrowWords  = encoding{0x0e612800, "xtn vD.4h, vN.4s"}
	narrowLongs  = encoding{0x0ea12800, "xtn vD.2s, vN.2d"}
	addPairs     = encoding{0x6ea02800, "uaddlp vD.2d, vN.4s"}
	addLowHalves = encoding{0x0e71b800, "addv hD, vN.4h"}
	umlal        = encoding{0x2ea08000, "umlal vD.2d, vN.2s, vM.2s"}
	// umlalByFirst has an encoding for each half of N.
	umlalByFirst = [2]encoding{{0x2f802000, "umlal vD.2d, vN.2s, vM.s[0]"}, {0x6f802000, "umlal2 vD.2d, vN.4s, vM.s[0]"}}

	repeatWord    = encoding{0x4e040c00, "dup vD.4s, wN"}
	longToGeneral = encoding{0x9e660000, "fmov xD, dN"}

	prefetchIndexed = encoding{0xf8a06800, "prfm pldl1keep, [xN,xM]"}
	loadTwo         = encoding{0x4c40a000, "ld1 {vD.16b, vF.16b}, [xN]"}
	// With these, memory has a vector for each lane, and the registers one for each element of those.
	loadTransposedWords  = encoding{0x4c400800, "ld4 {vD.4s-WWvF.4s}, [xN]"}
	loadTransposedLongs  = encoding{0x4c408c00, "ld2 {vD.2d, vF.2d}, [xN]"}
	storeTransposedWords = encoding{0x4c000800, "st4 {vD.4s-WWvF.4s}, [xN]"}
	storeTransposedLongs = encoding{0x4c008c00, "st2 {vD.2d, vF.2d}, [xN]"}
)

// wordToGeneral returns the instruction that moves some 32 bits of a vector to a general register.
func wordToGeneral(element int) encoding {
	if element == 0 {
		return encoding{0x1e260000, "fmov wD, sN"}
	}
	return encoding{0x0e003c00 | uint32(8*element+4)<<16, fmt.Sprintf("mov wD, vN.s[%d]", element)}
}

// The loads fill the low bytes of a vector, up to 16, and clear the others.
func loadBits(z size) uint32 { return z.code()&3<<30 | z.code()>>2<<23 }

func loadAt(z size) encoding {
	return encoding{0x3d400000 | loadBits(z), "ldr " + z.letter() + "D, [xN]"}
}

func loadIndexed(z size) encoding {
	return encoding{0x3c606800 | loadBits(z), "ldr " + z.letter() + "D, [xN,xM]"}
}

// loadRepeated returns the encoding that loads one element into all.
func loadRepeated(z size) encoding {
	return encoding{0x4d40c000 | z.code()<<10, "ld1r {vD." + z.whole() + "}, [xN]"}
}

// loadElement returns the encoding that loads one element of 4 or 8 bytes, and leaves the others.
func loadElement(z size, element int) encoding {
	words := uint32(element * int(z) / 4)
	return encoding{0x0d408000 | words>>1<<30 | words&1<<12 | z.code()&1<<10, fmt.Sprintf("ld1 {vD.%s}[%d], [xN]", z.letter(), element)}
}
