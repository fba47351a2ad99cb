package abi

// A CullKind is what a program wants of a probe that may be skipped. It gives the [Verdict] its
// meaning, and says which functions on intervals generated code has for the runtime.
type CullKind uint8

// The kinds.
const (
	// TestCull is for a probe that only decides a branch. Settles reports whether a range of
	// samples decides it. The verdict on such a cube is its clearance.
	TestCull CullKind = iota
	// SideCull is for a test that compares the probe with what the last step has kept of it.
	// Bounds takes a range of samples to that of the probe. Given the latter, Kept bounds what is
	// kept, and Settles reports whether the test is decided if both steps are within it. The
	// verdict on such a cube is its clearance, which is negative on the low side.
	SideCull
	// PeakCull is for a probe that counts only if it beats a running maximum or minimum. Bounds
	// takes a range of samples to that of the contender, negated for a minimum. The verdict is
	// its upper bound.
	PeakCull
)

func (k CullKind) String() string { return [...]string{"TestCull", "SideCull", "PeakCull"}[k] }

// A Verdict is the bits of a float32, which tells what the samples around a cube of voxels mean
// for a probe there. A clearance is how many voxels the probe may move along every axis, and
// still be in settled cubes.
type Verdict uint32

// These verdicts tell nothing.
const (
	Unjudged Verdict = 0
	Open     Verdict = 0x7fc00000 // a NaN
)

// MaxCubes bounds the number of a cube.
const MaxCubes = 1 << 24

// A CullFact is something that a routine must know to look up a [Verdict], or to use it.
type CullFact int

// The facts of a cull.
const (
	CullVerdicts CullFact = iota // their address
	CullRow                      // the cubes in one, in 32 bits
	CullPlane                    // likewise
	CullShift                    // likewise: a cube's edge has 1<<shift voxels
	CullLowFrom                  // for a SideCull, reals that bound what is kept on the low side
	CullLowTo
	CullHighFrom // and on the high side
	CullHighTo
)

// FactsPerCull counts them.
const FactsPerCull = int(CullHighTo) + 1

func (f CullFact) String() string {
	return [FactsPerCull]string{"verdicts", "row", "plane", "shift", "lowFrom", "lowTo", "highFrom", "highTo"}[f]
}
