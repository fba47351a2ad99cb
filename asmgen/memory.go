package asmgen

import (
	"unsafe"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/rt/abi"
)

// The fields of an [abi.Call].
const (
	callBlocks    = int(unsafe.Offsetof(abi.Call{}.Blocks))
	callEnd       = int(unsafe.Offsetof(abi.Call{}.End))
	callUniforms  = int(unsafe.Offsetof(abi.Call{}.Uniforms))
	callNodes     = int(unsafe.Offsetof(abi.Call{}.Nodes))
	callNodesEnd  = int(unsafe.Offsetof(abi.Call{}.NodesEnd))
	callPeers     = int(unsafe.Offsetof(abi.Call{}.Peers))
	callPasses    = int(unsafe.Offsetof(abi.Call{}.Passes))
	callLeft      = int(unsafe.Offsetof(abi.Call{}.Left))
	callRedo      = int(unsafe.Offsetof(abi.Call{}.Redo))
	callVisits    = int(unsafe.Offsetof(abi.Call{}.Visits))
	callVisitsEnd = int(unsafe.Offsetof(abi.Call{}.VisitsEnd))
	callLog       = int(unsafe.Offsetof(abi.Call{}.Log))
)

// A nodeLayout is the offsets of the fields of an [abi.Node], and its size.
type nodeLayout struct{ lo, hi, skip, leaf, bytes int }

func layoutOfNode[R float32 | float64]() nodeLayout {
	var n abi.Node[R]
	return nodeLayout{int(unsafe.Offsetof(n.Lo)), int(unsafe.Offsetof(n.Hi)), int(unsafe.Offsetof(n.Skip)), int(unsafe.Offsetof(n.Leaf)), int(unsafe.Sizeof(n))}
}

// These registers keep their meaning throughout a routine.
var (
	blockReg     = mach.NewDedicated(0)
	uniformsReg  = mach.NewDedicated(1)
	callReg      = mach.NewDedicated(2)
	coroutineReg = mach.NewDedicated(3) // the running coroutine's own memory
)

// scalarAt returns the 8 bytes at m as an operand. They must not change before its last use.
func scalarAt(m mach.Mem) *mach.Var { return mach.InMemory(mach.General, m) }

func inCall(offset int) mach.Mem { return mach.Mem{Base: callReg, Disp: offset} }

func inBlock(slot int) mach.Mem { return mach.Mem{Base: blockReg, Disp: slot * abi.SlotBytes} }

// pointee returns the memory whose address is now at m.
func (r *routine) pointee(m mach.Mem) mach.Mem { return mach.Mem{Base: r.Load(8, m)} }
