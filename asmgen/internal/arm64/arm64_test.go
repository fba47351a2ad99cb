package arm64_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	avo "github.com/mmcloughlin/avo/ir"

	"github.com/godiderot/diderot/asmgen/internal/arm64"
	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
	"github.com/godiderot/diderot/internal/armtest"
	"github.com/godiderot/diderot/rt/abi"
)

var memory = mach.Mem{Base: mach.NewDedicated(0)}

type pool struct{}

func (pool) Constant(uint64, func() string) mach.Mem { return memory }
func (pool) Table(string, []uint32) mach.Mem         { return memory }

// An exerciser asks for every operation. It keeps all results to the end, so that they fill all registers.
type exerciser struct {
	target.Target
	x, y, z *mach.Var // vectors
	n       *mach.Var // a general variable
	kept    []*mach.Var
}

func (e *exerciser) keep(vars ...*mach.Var) { e.kept = append(e.kept, vars...) }

func (e *exerciser) vectors() {
	x, y := e.x, e.y
	for op := target.Div; op <= target.Mul; op++ {
		e.keep(e.Binary(op, target.Real, x, y), e.Binary(op, target.Real, e.Real(1), y), e.Binary(op, target.Real, e.Unary(target.Sqrt, x), e.Real(1)))
	}
	for _, op := range []target.Op{target.Add, target.Sub, target.Mul, target.Div} {
		e.keep(e.Binary(op, target.Int, x, y))
	}
	e.keep(e.Binary(target.Min, target.Word, x, y), e.Binary(target.Max, target.Word, x, y))
	for f := target.Neg; f <= target.Trunc; f++ {
		e.keep(e.Unary(f, x))
	}
	for f := target.ProductPlus; f <= target.MinusProduct; f++ {
		e.keep(e.MulAdd(f, x, y, e.z))
	}
	for _, of := range []target.Element{target.Real, target.Word} {
		for bits := 1; bits < 8*e.BytesOf(of); bits++ {
			e.keep(e.Shift(target.ShiftLeft, of, x, bits), e.Shift(target.ShiftRight, of, x, bits))
		}
	}
	e.keep(e.LeastOfAll(x), e.ShiftWordsRight(x, y), e.ToReal(x), e.ToInt(x), e.ToIndex(x), e.LowTwice(x), e.ToDoubles(x), e.RepeatWord(e.n))
	e.keep(e.Broadcast(4, memory), e.Broadcast(8, memory), e.First(4, x), e.First(8, x), e.Gather(memory.Indexed(x, 4), y), e.Gather(memory.Indexed(x, 8), y))
}

func (e *exerciser) masks() {
	x, y := e.x, e.y
	for op := target.And; op <= target.Xor; op++ {
		e.keep(e.Logic(op, x, y))
	}
	for _, r := range []target.Relation{target.Equal, target.Less, target.AtMost} {
		e.keep(e.Compare(r, target.Real, x, y), e.Compare(r, target.Real, x, e.Real(0)), e.Compare(r, target.Real, e.Real(math.Copysign(0, -1)), y))
		e.keep(e.Compare(r, target.Int, x, y), e.Compare(r, target.Word, x, y))
	}
	e.keep(e.Choose(e.Not(x), x, y), e.Choose(x, e.Not(x), y), e.Choose(x, y, e.Not(x)), e.BitsOf(x), e.CountOf(x))
	e.If(target.Some(x), func() { e.Assign(e.z, x, y) })
}

func (e *exerciser) probes() {
	e.keep(e.Addresses(e.x, []*mach.Var{e.y}, []*mach.Var{e.z})...)
	for _, row := range e.Rows(e.n, 2)(memory) {
		e.Prefetch(row)
		for _, t := range abi.SampleTypes(e.Double) {
			for loaded := 1; loaded <= e.Reals(); loaded *= 2 {
				e.keep(e.LoadChunk(t, target.Chunk{Size: e.Reals(), Loaded: loaded}, []mach.Mem{row}))
			}
		}
	}
	for lane := range e.Reals() {
		weight := e.Spreader(e.Reals(), []*mach.Var{e.y}, nil)(target.Group{Leader: lane})(0)
		e.keep(weight(weight(nil, e.x), e.x))
	}
	inMemory := e.Spreader(e.Reals(), []*mach.Var{e.x, e.y, e.x}, func(int) mach.Mem { return memory })
	e.keep(inMemory(target.Group{Scaled: e.n})(2)(nil, e.x))
	e.keep(e.LoadColumns(e.Reals(), memory)...)
	e.keep(e.Pick(e.LoadChoices(memory), e.Places(e.x)), e.Pick([]*mach.Var{e.x}, e.y))
}

// TestEncodings holds the encoding of every operation against a disassembler, with many registers.
func TestEncodings(t *testing.T) {
	for _, precision := range []target.Precision{{}, {Double: true}, {LongInt: true}, {Double: true, LongInt: true}} {
		e := exerciser{Target: arm64.New(abi.NEON, precision, pool{})}
		for range 4 {
			e.x, e.y, e.z, e.n = e.LoadVector(memory), e.LoadVector(memory), e.LoadVector(memory), e.Load(8, memory)
			e.vectors()
			e.masks()
			e.probes()
		}
		for _, v := range e.kept {
			if v.Class() == mach.Vector {
				e.StoreVector(memory, v)
			} else {
				e.Store(8, memory, v)
			}
		}
		code, _, _ := e.Allocate(mach.Machine{VectorBytes: e.VectorBytes, Registers: e.Registers, Spills: memory, Kept: memory})
		var text strings.Builder
		for _, node := range e.Spell(code, func(mach.Address) string { return "" }) {
			if i, isInstruction := node.(*avo.Instruction); isInstruction && i.Opcode == "WORD" {
				fmt.Fprintln(&text, i.Opcode, i.Operands[0].Asm())
			}
		}
		if !strings.Contains(text.String(), "v31.") {
			t.Errorf("%+v: no instruction has the last register", precision)
		}
		armtest.CheckWords(t, []byte(text.String()))
	}
}
