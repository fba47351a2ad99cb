package asmgen

import (
	"strconv"

	avo "github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/rt/abi"
)

// A probe's loads must wait for a long chain of arithmetic that gives their addresses, and
// the CPU would have little to do meanwhile. So a routine runs as two coroutines that take
// turns, each with a block and scratch memory of its own. One pauses when it has begun that
// chain, and the other goes on with addresses that are ready by now. Both run the same code:
// a pause only changes coroutineReg and blockReg, and jumps to where the other had paused.

// The fields of a coroutine.
const (
	coroutineOther = 8 * iota // the address of the other's fields
	coroutineBlock            // where blockReg pointed when it paused
	coroutinePause            // the number of the pause that it is in, or 0
	coroutineBudget
	coroutineRowBytes
	coroutinePlaneBytes
	coroutineQueries
)

var coroutineFields = []field{
	{coroutineOther, "other"}, {coroutineBlock, "block"}, {coroutinePause, "pause"}, {coroutineBudget, "budget"},
	{coroutineRowBytes, "rowBytes"}, {coroutinePlaneBytes, "planeBytes"},
}

// ownScratch returns where a coroutine's scratch memory starts, and sharedScratch that which both use.
func (u *unit) ownScratch() operand.Mem {
	return inCoroutine(wholeSlots(coroutineQueries + u.Queries*queryBytes))
}

func (u *unit) sharedScratch() operand.Mem { return inCall(wholeSlots(abi.FlagsOffset + len(u.Sites))) }

func inCoroutine(offset int) operand.Mem { return operand.Mem{Base: coroutineReg, Disp: offset} }

// An arena is scratch memory that each operation uses anew.
type arena struct {
	next operand.Mem
	end  *operand.Mem // of all that has been taken
}

func newArena(start operand.Mem) arena { return arena{start, &start} }

// fresh returns a copy of a. What is taken from the copy is free again for the next operation.
func (a arena) fresh() *arena { return &a }

func (a *arena) take(bytes int) operand.Mem {
	taken := a.next
	a.next.Disp += wholeSlots(bytes)
	a.end.Disp = max(a.end.Disp, a.next.Disp)
	return taken
}

// A late is an immediate operand that is known only when registers have been allocated.
type late struct{ n int }

func (l *late) Asm() string { return imm(l.n).Asm() }

// assemble adds the routine's code to f, and returns the bytes that its Call needs.
func (k *routine) assemble(f *avo.Function) int {
	first, coroutineBytes := &late{}, &late{}
	k.scalar("MOVQ", operand.NewParamAddr("call", 0), callReg)
	k.scalar("MOVQ", inCall(callUniforms), uniformsReg)
	k.Comment("the memory of the two coroutines follows that which they share")
	k.scalar("MOVQ", callReg, coroutineReg)
	k.scalar("ADDQ", first, coroutineReg)
	k.scalar("MOVQ", inCall(callBlocks), blockReg)
	k.scalar("MOVQ", coroutineReg, reg.RAX)
	k.scalar("ADDQ", coroutineBytes, reg.RAX)
	k.scalar("MOVQ", reg.RAX, inCoroutine(coroutineOther))
	k.scalar("MOVQ", coroutineReg, operand.Mem{Base: reg.RAX, Disp: coroutineOther})
	k.scalar("MOVQ", imm(0), operand.Mem{Base: reg.RAX, Disp: coroutinePause})
	k.Label("block")
	k.step()
	k.Flush()
	k.Comment("go on to the next strands")
	k.takeBlock()
	k.scalar("VZEROUPPER")
	k.scalar("RET")
	spills, kept := k.Allocate(mach.Machine{VectorBytes: k.bytes, Vectors: k.registers(), Spills: *k.shared.end, Kept: *k.own.end}, f)
	first.n, coroutineBytes.n = wholeSlots(k.shared.end.Disp+spills), wholeSlots(k.own.end.Disp+kept)
	return first.n + 2*coroutineBytes.n
}

func (k *routine) goTo(jump, label string) { k.scalar(jump, operand.LabelRef(label)) }

func resumption(pause int) string { return "resume" + strconv.Itoa(pause) }

// maxPauses bounds the tests that find where a coroutine resumes.
const maxPauses = 8

// pause lets the other coroutine run.
func (k *routine) pause() {
	if k.pauses == maxPauses {
		return
	}
	k.pauses++
	k.Comment("let the other coroutine run")
	k.Flush()
	k.scalar("MOVQ", blockReg, inCoroutine(coroutineBlock))
	k.scalar("MOVQ", imm(k.pauses), inCoroutine(coroutinePause))
	k.scalar("MOVQ", inCoroutine(coroutineOther), coroutineReg)
	k.scalar("CMPQ", inCoroutine(coroutinePause), imm(k.pauses))
	k.goTo("JNE", "dispatch")
	k.Label(resumption(k.pauses))
	k.scalar("MOVQ", inCoroutine(coroutineBlock), blockReg)
}

// takeBlock moves on to the lanes after the last that were taken, until no coroutine has work.
func (k *routine) takeBlock() {
	if k.pauses > 0 {
		k.Label("take")
		k.scalar("MOVQ", inCall(callBlocks), blockReg)
	}
	k.nextLanes()
	k.scalar("CMPQ", blockReg, inCall(callEnd))
	if k.pauses == 0 {
		k.goTo("JCS", "block")
		return
	}
	k.scalar("MOVQ", blockReg, inCall(callBlocks))
	k.goTo("JCS", "block")
	k.scalar("MOVQ", imm(0), inCoroutine(coroutinePause))
	k.scalar("MOVQ", inCoroutine(coroutineOther), coroutineReg)
	k.scalar("CMPQ", inCoroutine(coroutinePause), imm(0))
	k.goTo("JEQ", "done")
	k.Label("dispatch")
	for pause := 1; pause <= k.pauses; pause++ {
		k.scalar("CMPQ", inCoroutine(coroutinePause), imm(pause))
		k.goTo("JEQ", resumption(pause))
	}
	k.goTo("JMP", "take")
	k.Label("done")
}

// nextLanes moves on to the next block or, with AVX2, to the next half of one.
func (k *routine) nextLanes() {
	slots := k.layout.Slots
	if k.isAVX512() {
		k.scalar("ADDQ", imm(slots*abi.SlotBytes), blockReg)
		return
	}
	// Blocks are aligned, so one bit of the address tells a second half from a first.
	k.scalar("LEAQ", inBlock(slots).Offset(-k.bytes), reg.RAX)
	k.scalar("TESTQ", imm(k.bytes), blockReg)
	k.scalar("LEAQ", inBlock(0).Offset(k.bytes), blockReg)
	k.scalar("CMOVQNE", reg.RAX, blockReg)
}
