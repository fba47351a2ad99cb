package asmgen

import (
	"slices"
	"strconv"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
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
	coroutineQueries
)

var coroutineFields = []field{
	{coroutineOther, "other"}, {coroutineBlock, "block"}, {coroutinePause, "pause"}, {coroutineBudget, "budget"},
}

// ownScratch returns where a coroutine's scratch memory starts, and sharedScratch that which both use.
func (u *unit) ownScratch() mach.Mem {
	return inCoroutine(wholeSlots(coroutineQueries + u.program.Queries*queryBytes))
}

func (u *unit) sharedScratch() mach.Mem {
	return inCall(wholeSlots(abi.FlagsOffset + len(u.program.Sites)))
}

func inCoroutine(offset int) mach.Mem { return mach.Mem{Base: coroutineReg, Disp: offset} }

// An arena is scratch memory that each operation uses anew.
type arena struct {
	next mach.Mem
	end  *mach.Mem // of all that has been taken
}

func newArena(start mach.Mem) arena { return arena{start, &start} }

// fresh returns a copy of a. What is taken from the copy is free again for the next operation.
func (a arena) fresh() *arena { return &a }

func (a *arena) take(bytes int) mach.Mem {
	taken := a.next
	a.next.Disp += wholeSlots(bytes)
	a.end.Disp = max(a.end.Disp, a.next.Disp)
	return taken
}

// assemble returns the routine's code, and the bytes that its Call needs.
func (r *routine) assemble() (code []mach.Instruction, callBytes int) {
	r.forgetLines()
	r.Label("block")
	r.step()
	r.Flush()
	r.Comment("go on to the next strands")
	r.takeBlock()
	r.Leave()
	machine := mach.Machine{VectorBytes: r.VectorBytes, Registers: r.Registers, Spills: *r.shared.end, Kept: *r.own.end}
	body, spills, kept := r.Allocate(machine)

	sharedBytes, coroutineBytes := wholeSlots(r.shared.end.Disp+spills), wholeSlots(r.own.end.Disp+kept)
	r.start(sharedBytes, coroutineBytes)
	start, _, _ := r.Allocate(machine)
	return slices.Concat(start, body), sharedBytes + 2*coroutineBytes
}

// start sets the dedicated registers. It is written last, when the memory that the rest needs is known.
func (r *routine) start(sharedBytes, coroutineBytes int) {
	r.Enter(callReg)
	r.Copy(uniformsReg, scalarAt(inCall(callUniforms)))
	r.Copy(blockReg, scalarAt(inCall(callBlocks)))
	r.Comment("the memory of the two coroutines follows that which they share")
	r.Compute(coroutineReg, target.Add, callReg, mach.Constant(sharedBytes))
	other := mach.Mem{Base: r.Scalar(coroutineReg, target.Add, mach.Constant(coroutineBytes))}
	r.Store(8, inCoroutine(coroutineOther), other.Base)
	r.Store(8, other.Offset(coroutineOther), coroutineReg)
	r.Store(8, other.Offset(coroutinePause), mach.Constant(0))
}

func resumption(pause int) mach.Label { return mach.Label("resume" + strconv.Itoa(pause)) }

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
	r.Store(8, inCoroutine(coroutineBlock), blockReg)
	r.GoTo("dispatch", r.changeOver(r.pauses).Not())
	r.Label(resumption(r.pauses))
	r.Copy(blockReg, scalarAt(inCoroutine(coroutineBlock)))
}

// changeOver notes the pause that this coroutine is in, and makes the other the running one. It
// returns the test for whether that is in the same.
func (r *routine) changeOver(pause int) target.Test {
	r.Store(8, inCoroutine(coroutinePause), mach.Constant(pause))
	r.Copy(coroutineReg, scalarAt(inCoroutine(coroutineOther)))
	return isInPause(pause)
}

func isInPause(pause int) target.Test {
	return target.Is(scalarAt(inCoroutine(coroutinePause)), target.Equal, mach.Constant(pause))
}

// takeBlock moves on to the lanes after the last that were taken, until no coroutine has work.
func (r *routine) takeBlock() {
	if r.pauses > 0 {
		r.Label("take")
		r.Copy(blockReg, scalarAt(inCall(callBlocks)))
	}
	r.nextLanes()
	if r.pauses > 0 {
		r.Store(8, inCall(callBlocks), blockReg)
	}
	r.GoTo("block", target.Is(blockReg, target.Less, scalarAt(inCall(callEnd))))
	if r.pauses == 0 {
		return
	}
	r.GoTo("done", r.changeOver(0))
	r.Label("dispatch")
	for pause := 1; pause <= r.pauses; pause++ {
		r.GoTo(resumption(pause), isInPause(pause))
	}
	r.GoTo("take", target.Test{})
	r.Label("done")
}

// nextLanes moves on to the next vector of the block's slots, or to the next block.
func (r *routine) nextLanes() {
	if r.VectorBytes == abi.SlotBytes {
		r.Update(blockReg, target.Add, mach.Constant(r.layout.Slots*abi.SlotBytes))
		return
	}
	r.Update(blockReg, target.Add, mach.Constant(r.VectorBytes))
	isPastSlot := target.Is(blockReg, target.Disjoint, mach.Constant(abi.SlotBytes-1)) // since blocks are aligned
	r.SetIf(blockReg, isPastSlot, r.Scalar(blockReg, target.Add, mach.Constant((r.layout.Slots-1)*abi.SlotBytes)))
}
