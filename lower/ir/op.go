package ir

import "cmp"

// An Op is an operation.
type Op uint8

// The operations, with what their N and their Aux mean. All else that the compiler knows of one
// is in the table [ops]. Before LowIR, "component N" is the whole value, with N = Whole.
const (
	Const    Op = iota // N, or a real's bits, in every component
	Var                // component N of the *Variable, which does not change during the function
	KernelOf           // the kernel Aux
	Neg
	Add
	Sub
	Mul
	Div // of ints, it truncates, and a Check has excluded zero
	Rem
	Abs
	Min // x if x < y else y
	Max // x if x > y else y
	Less
	LessEq
	Equal
	Not
	And
	Or
	Select // Args[1] if Args[0] else Args[2]
	ToReal
	ToInt     // truncates a real; a Check has tested that an int holds it
	Hash      // abi.Hash
	Call      // the *ein.Func
	MulAdd    // x*y + z, rounded once
	CopySign  // the size of x with the sign of y
	Exp2      // 2ˣ, for a whole x in the range of normal numbers
	Exponent  // the whole e for which 2ᵉ ≤ x < 2ᵉ⁺¹, of a positive normal x
	Mantissa  // x / 2ᵉ
	Cons      // the array with the rows Args
	Element   // row Args[1] of an array; a Check has tested the index
	Ein       // the *ein.Operator on Args; N is OnDemand or 0
	Fact      // component N of the *Geometry of the handles Args
	GridPoint // the position of the index Args[1] in the grid Args[0]; N is MayStray or 0
	ImageOf   // the image of the handle Args[0]
	Pick      // the one sample of the image Args[0] that the kernel Aux gives at Args[1]; N is InIndexSpace or 0
	Bordered  // the image Args[0] with the Border N, and what lies outside in Args[1]
	Sample    // the *Probe at an index-space position; see [Spot]
	Partials  // the derivatives of order N, in index space, from the Sample Args[0]
	Rows      // the *Probe summed along y and z; see [Probe]; N is AlongRow or 0
	Lined     // whether the lanes of the *Probe lie along one row of the image; Args are its Position and Size
	Verdict   // that of the *Cull on the cube of a probe, or NaN if there is none; N is Clamped or 0
	SideEnd   // the abi.CullFact N of the *Cull, which is a real
	SeqOf     // the dynamic sequence of the components of Args
	SeqJoin
	SeqRange // Args[0]..Args[1]
	SeqLen
	SeqAt     // component N of element Args[1]; a Check has tested the index
	Peer      // component N of the *Variable of the strand Args[0], at the start of the step
	Inspect   // the same as it is now, which EndAll can change
	Load      // component N of the *Variable
	Store     // sets component N of the *Variable
	Member    // the strand after Args[0] in the abi.StrandSet, or -1; N is InSection or 0
	Search    // starts the sphere query N
	Advance   // moves query N to a strand within √Args[0] of Args[1:], and tells if it did
	Found     // the strand that query N is at
	Any       // whether Args[0] holds for any strand that runs in step with this one
	Lowest    // the least Args[0], none being NaN, of the strands that run in step with this one
	Spend     // takes N from the work that vector code may do at one go, if Args hold, and tells if some is left
	Check     // fails at the *Site unless Args[0]; the rest go into the message
	Sweep     // runs the *Stage with the inputs Args; N is Deferred or 0
	Ask       // the runtime for the *Service, at the site with the number N
	Tell      // is an Ask that has no result
	Print     // writes Args by the Format Aux
	New       // makes a strand
	Log       // writes a record of the *Deed on Args
	Reserve   // takes N from the vectors that a strand may log in loops, and tells if it had them
	Current   // the *Variable as it is now, which a Log can change
	EndAll    // gives all active strands the Status N
	Axis      // adds the axis Args[0]..Args[1] to the first strands
	If        // runs Blocks[0] if Args[0], else Blocks[1]
	Scope     // runs Blocks[0]
	Loop      // runs Blocks[0] with the Params Args; N is MayNotEnd or 0
	Param     // parameter N of the Loop Target
	Result    // result N of Target
	Exit      // leaves Target with the results Args
	Repeat    // runs the Loop Target again with the Params Args
	Return    // ends the function, and stores Args by the *Commit
	Bail      // leaves the step to the portable code, for the Reason Aux
	Unreached // follows a region that has no Exit
)

const (
	// Whole is the N of an operation on all of a variable or an element.
	Whole = -1
	// OnDemand is the N of an Ein value whose components are computed where first needed.
	OnDemand = 1
	// InSection is the N of a Member whose loop is a reduction, which may run on
	// sections of the set and merge the results.
	InSection = 1
	// MayNotEnd is the N of a Loop that must run even if nothing uses its results.
	MayNotEnd = 1
	// MayStray is the N of a GridPoint whose index need not be within the grid.
	MayStray = 1
	// InIndexSpace is the N of a Pick whose position is an index, and not in the world.
	InIndexSpace = 1
	// AlongRow is the N of a Rows in the first arm of an If on Lined.
	AlongRow = 1
	// Clamped is the N of a Verdict that serves near the edges too. It takes max(min(first, last), 0) for each of First.
	Clamped = 1
	// Deferred is the N of a Sweep whose image is only output, so that it can be computed as it is written.
	Deferred = 1
)

// A Level is a set of the forms that the IR takes.
type Level uint8

// The levels.
const (
	High  Level = 1 << iota // has images, fields and whole tensors
	Mid                     // has whole tensors, and samples images
	Low                     // has only single numbers; portable code is written from it
	Lanes                   // is Low as vector code runs it, one strand in each lane

	portable = High | Mid | Low
	anyLevel = portable | Lanes
)

func (op Op) String() string { return ops[op].name }

// IsPure reports whether op's value follows from its operands alone.
func (op Op) IsPure() bool { return ops[op].class == floating || ops[op].class == pure }

// IsEffect reports whether op must happen though nothing uses it.
func (op Op) IsEffect() bool { return ops[op].class == effect }

// IsRegion reports whether op holds blocks.
func (op Op) IsRegion() bool { return ops[op].class == region }

// Obstacle returns why lanes cannot run op, or "" if they can.
func (op Op) Obstacle() Reason {
	if ops[op].levels&Lanes != 0 {
		return ""
	}
	return cmp.Or(ops[op].obstacle, Reason("it needs the operation "+op.String()))
}

// MaySpeculate reports whether v is safe to compute where the program would not have.
func (v *Value) MaySpeculate() bool {
	switch ops[v.Op].speculation {
	case cheap, costly:
		return true
	case unlessByZero:
		return v.Type.Kind == Real || v.Args[1].Op == Const && v.Args[1].N != 0
	case never:
	}
	return false
}
