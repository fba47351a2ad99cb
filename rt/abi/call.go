package abi

// An Address is that of memory which the runtime keeps alive. It has 64 bits everywhere,
// so that a compiler on any machine finds the same offsets in a [Call].
type Address uint64

// A Call is the arguments and the results of a vector routine. It is the start of a
// worker's memory: a flag for each [Site] follows at [FlagsOffset], and then scratch memory.
type Call struct {
	Blocks, End     Address // the blocks to run
	Uniforms        Address // see [Table]
	Nodes, NodesEnd Address // the spatial index
	Peers           Address // its blocks

	Passes uint64 // counts the vectors of lanes that had a strand to run
	Left   uint64 // counts the strands whose status changed
	Redo   uint64 // is not zero if a strand's status became Redo

	// A routine appends here the cubes that it visits and that are Unjudged, while there
	// is room. Each lane has 32 bits: the cull's number times MaxCubes, plus the cube's.
	// All of them are set for a lane with nothing to report.
	Visits, VisitsEnd Address

	Log Address // where the next [Record] goes
}

// FlagsOffset is where, from the start of a Call, probes mark the sites at which they
// were outside their image.
const FlagsOffset = 128

// Needs is what a program's vector routines ask of the runtime.
type Needs struct {
	Constants []uint64 // for the end of the [Table]
	CallBytes int      // for a Call, with its flags and its scratch memory
	Loops     bool     // a method has a loop, so a call may take long
	Deeds     []Deed
	LogBytes  int   // the most that a routine logs for one block
	Packed    []int // the images of which the packed update reads copies
	LeapAfter int   // the steps that a tile takes before the first call of the leap routine
	LeapEvery int   // the steps from one call to the next
}
