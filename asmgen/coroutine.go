package asmgen

import (
	"strconv"

	avo "github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/lower/ir"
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
func (r *routine) assemble(f *avo.Function) int {
	first, coroutineBytes := &late{}, &late{}
	r.scalar("MOVQ", operand.NewParamAddr("call", 0), callReg)
	r.scalar("MOVQ", inCall(callUniforms), uniformsReg)
	r.Comment("the memory of the two coroutines follows that which they share")
	r.scalar("MOVQ", callReg, coroutineReg)
	r.scalar("ADDQ", first, coroutineReg)
	r.scalar("MOVQ", inCall(callBlocks), blockReg)
	r.scalar("MOVQ", coroutineReg, reg.RAX)
	r.scalar("ADDQ", coroutineBytes, reg.RAX)
	r.scalar("MOVQ", reg.RAX, inCoroutine(coroutineOther))
	r.scalar("MOVQ", coroutineReg, operand.Mem{Base: reg.RAX, Disp: coroutineOther})
	r.scalar("MOVQ", imm(0), operand.Mem{Base: reg.RAX, Disp: coroutinePause})
	r.forgetLines()
	r.Label("block")
	r.step()
	r.Flush()
	r.Comment("go on to the next strands")
	r.takeBlock()
	r.scalar("VZEROUPPER")
	r.scalar("RET")
	spills, kept := r.Allocate(mach.Machine{VectorBytes: r.bytes, Vectors: r.registers(), Spills: *r.shared.end, Kept: *r.own.end}, f)
	first.n, coroutineBytes.n = wholeSlots(r.shared.end.Disp+spills), wholeSlots(r.own.end.Disp+kept)
	return first.n + 2*coroutineBytes.n
}

func (r *routine) goTo(jump, label string) { r.scalar(jump, operand.LabelRef(label)) }

func resumption(pause int) string { return "resume" + strconv.Itoa(pause) }

// maxPauses bounds the tests that find where a coroutine resumes.
const maxPauses = 8

// mayPauseBefore reports whether the pure code before v may pause. A probe keeps things in memory
// that the coroutines share, and a sprint is laid out to overlap by itself.
func (r *routine) mayPauseBefore(v *ir.Value) bool {
	return r.openLinks == 0 && v.Op != ir.Rows && v.Op != ir.Result && r.method.Role != ir.Leap
}

// pause lets the other coroutine run.
func (r *routine) pause() {
	if r.pauses == maxPauses {
		return
	}
	r.pauses++
	r.Comment("let the other coroutine run")
	r.Flush()
	r.scalar("MOVQ", blockReg, inCoroutine(coroutineBlock))
	r.scalar("MOVQ", imm(r.pauses), inCoroutine(coroutinePause))
	r.scalar("MOVQ", inCoroutine(coroutineOther), coroutineReg)
	r.scalar("CMPQ", inCoroutine(coroutinePause), imm(r.pauses))
	r.goTo("JNE", "dispatch")
	r.Label(resumption(r.pauses))
	r.scalar("MOVQ", inCoroutine(coroutineBlock), blockReg)
}

// takeBlock moves on to the lanes after the last that were taken, until no coroutine has work.
func (r *routine) takeBlock() {
	if r.pauses > 0 {
		r.Label("take")
		r.scalar("MOVQ", inCall(callBlocks), blockReg)
	}
	r.nextLanes()
	r.scalar("CMPQ", blockReg, inCall(callEnd))
	if r.pauses == 0 {
		r.goTo("JCS", "block")
		return
	}
	r.scalar("MOVQ", blockReg, inCall(callBlocks))
	r.goTo("JCS", "block")
	r.scalar("MOVQ", imm(0), inCoroutine(coroutinePause))
	r.scalar("MOVQ", inCoroutine(coroutineOther), coroutineReg)
	r.scalar("CMPQ", inCoroutine(coroutinePause), imm(0))
	r.goTo("JEQ", "done")
	r.Label("dispatch")
	for pause := 1; pause <= r.pauses; pause++ {
		r.scalar("CMPQ", inCoroutine(coroutinePause), imm(pause))
		r.goTo("JEQ", resumption(pause))
	}
	r.goTo("JMP", "take")
	r.Label("done")
}

// nextLanes moves on to the next block or, with AVX2, to the next half of one.
func (r *routine) nextLanes() {
	slots := r.layout.Slots
	if r.isAVX512() {
		r.scalar("ADDQ", imm(slots*abi.SlotBytes), blockReg)
		return
	}
	// Blocks are aligned, so one bit of the address tells a second half from a first.
	r.scalar("LEAQ", inBlock(slots).Offset(-r.bytes), reg.RAX)
	r.scalar("TESTQ", imm(r.bytes), blockReg)
	r.scalar("LEAQ", inBlock(0).Offset(r.bytes), blockReg)
	r.scalar("CMOVQNE", reg.RAX, blockReg)
}
