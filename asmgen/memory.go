package asmgen

import (
	"unsafe"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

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

// A sampleType says how to read one type of sample.
type sampleType struct {
	bytes int
	widen string // the instruction that makes 32-bit ints of it, if it is an int
}

var sampleTypes = map[abi.SampleType]sampleType{
	abi.Uint8: {1, "VPMOVZXBD"}, abi.Int16: {2, "VPMOVSXWD"}, abi.Uint16: {2, "VPMOVZXWD"}, abi.Float32: {4, ""}, abi.Float64: {8, ""},
}

// These registers keep their meaning throughout a routine. The others, but for BP,
// are free for each operation to use.
var (
	blockReg     = reg.RSI
	uniformsReg  = reg.RDX
	callReg      = reg.RDI
	coroutineReg = reg.R15 // the running coroutine's own memory
)

func inCall(offset int) operand.Mem { return operand.Mem{Base: callReg, Disp: offset} }

func inBlock(slot int) operand.Mem { return operand.Mem{Base: blockReg, Disp: slot * abi.SlotBytes} }
