// Package typed defines the typed tree: names are resolved, each builtin has one
// meaning, and every conversion is written out. It is not a stable API.
package typed

import (
	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/types"
)

// A Program is a checked file. Its bodies are nil where the source has none.
type Program struct {
	Name      string // of the strand, or "" if there is none
	Consts    []*Definition
	Inputs    []*Input
	Globals   []*Var // all but consts and inputs
	Functions []*Function
	Setup     *Body // computes the globals and runs the initialize block
	Start     *Body
	Update    *Body

	Params, State []*Var
	Init          *Body // computes the state and runs the initialize method
	StartMethod   *Body
	UpdateMethod  *Body
	Stabilize     *Body

	Array     bool
	Iterators []*Iterator
	Args      []*Body // of the first strands
	CreatePos source.Pos
}

// A Role says where a variable lives.
type Role uint8

// The roles.
const (
	Local Role = iota
	Constant
	Global // an input too
	Param  // of the strand
	State
)

// A Var is a variable.
type Var struct {
	Name     string
	Type     *types.Type
	Pos      source.Pos
	Role     Role
	Output   bool
	Assigned bool // after its declaration
	Patched  bool // one of its elements is assigned
	Kept     bool // a strand's parameter that is read after its creation
}

// A Definition gives a const its value.
type Definition struct {
	Var   *Var
	Value *Body
}

// An Input is set from outside, or loaded from a file.
type Input struct {
	Var      *Var
	Doc      string
	Default  *Body            // a constant
	Computed *ComputedDefault // nil unless its default is computed when the program runs
	File     string           // loaded if the input is not set
	Hidden   bool             // it stands for a load that is not an input's default
	Serves   []int            // if only computed defaults need that load, the numbers of their inputs
}

// A ComputedDefault is what an input that has one is made from. The program's Setup declares
// the input, as Given if IsGiven and otherwise as the default.
type ComputedDefault struct {
	Formula        string // the default's source text
	IsGiven, Given *Var
	Follows        []int // the numbers of the inputs that the default depends on
}

// An Iterator runs a variable over a sequence.
type Iterator struct {
	Var *Var
	In  *Body
}

// A Function is a user's function, a field's formula, or the element of a Reduce. The last two
// may read the variables of the code around them. Every path of its Body returns.
type Function struct {
	Name   string
	Params []*Var
	Result *types.Type
	Body   *Body
}

// A Body is statements, and then perhaps a value.
type Body struct {
	Stmts []Stmt
	Value Expr
}

// A Stmt is a statement.
//
//sumtype:decl
type Stmt interface{ isStmt() }

// A Fate is how a strand leaves a step.
type Fate uint8

// The fates.
const (
	Continue Fate = iota
	Stabilize
	Die
)

type (
	// Declare brings a variable into scope, with a value unless that is nil.
	Declare struct {
		Var   *Var
		Value Expr
	}
	// Assign changes a variable.
	Assign struct {
		Var   *Var
		Value Expr
		Pos   source.Pos
	}
	// If chooses between two lists of statements.
	If struct {
		Cond       Expr
		Then, Else []Stmt
	}
	// Foreach runs Body for each element of In.
	Foreach struct {
		Var  *Var
		In   Expr
		Body []Stmt

		// Regroups means that the loop is a reduction whose accumulators each start at the
		// identity of their operation, so its passes may be split into groups and the results
		// combined.
		Regroups bool
	}
	// Loop runs Body again and again.
	Loop struct {
		Body []Stmt
		Pos  source.Pos
	}
	// Break leaves the innermost Loop or Foreach.
	Break struct{ Pos source.Pos }
	// Print writes values.
	Print struct {
		Args []Expr
		Pos  source.Pos
	}
	// Return ends a function.
	Return struct{ Value Expr }
	// New makes a strand.
	New struct {
		Args []Expr
		Pos  source.Pos
	}
	// Leave ends a method or, with Continue, a global block.
	Leave struct{ Fate Fate }
	// EndAll stabilizes or kills all active strands, from a global block.
	EndAll struct{ Fate Fate }
)

func (*Declare) isStmt() {}
func (*Assign) isStmt()  {}
func (*If) isStmt()      {}
func (*Foreach) isStmt() {}
func (*Loop) isStmt()    {}
func (*Break) isStmt()   {}
func (*Print) isStmt()   {}
func (*Return) isStmt()  {}
func (*New) isStmt()     {}
func (*Leave) isStmt()   {}
func (*EndAll) isStmt()  {}

// An Expr is an operation on operands.
type Expr = *Node

// A Node is an expression. Op says which of the other fields it uses.
type Node struct {
	Op   Op
	Type *types.Type
	Pos  source.Pos
	Args []Expr

	Var      *Var
	Builtin  *types.Builtin
	Function *Function
	Body     *Body
	Int      int64
	Real     float64
	Text     string
	Indices  []int
}

// An Op is a form of expression.
type Op uint8

// The forms of expression.
const (
	Invalid   Op = iota
	Use          // Var
	Literal      // Int (0 or 1 for a bool), Text, or Real in every component
	Identity     // the unit matrix
	Kernel       // the kernel named Text
	Apply        // Builtin to Args; a sample may have the Function of a formula in place of its field
	Call         // Function with Args
	Formula      // the field whose value is Function of the position
	Probe        // the field Args[0] at Args[1]
	Convert      // Args[0] to Type
	Cons         // the tensor, field or fixed sequence with the rows Args
	Slice        // Args[0] at Indices, where All keeps an axis, and each Computed is the next of Args
	Subscript    // the sequence Args[0] at Args[1]
	Replace      // Args[0] with its last Arg in place of what the others select: as in a Slice, or with no Indices as in a Subscript
	Voxel        // the sample of the image Args[0] at the index Args[1], which has an int for each axis
	Bins         // the empty histogram from Args[0] to Args[1], with Args[2] bins
	Tally        // the histogram Args[0], which it may change, with Args[3] counted; Args[1] and Args[2] are those of its Bins
	Reduce       // the reduction Text of Function over the grid Args[0], with Args[1:] as for Bins; Body computes the same in a loop
	Range        // Args[0]..Args[1]
	Sphere       // the strands within Args[1] of Args[0], by their state Var; only in a Foreach
	Members      // the strand set Int; only in a Foreach
	Peer         // the state Var of the strand Args[0]
	Cond         // Args[1] if Args[0] else Args[2]
	Let          // Body
)

// These indices of a Slice are not numbers.
const (
	All      = -1 // stands for `:`
	Computed = -2 // is known only when the program runs
)

// A Set is a set of strands.
type Set uint8

// The sets of strands.
const (
	AllStrands Set = iota
	ActiveStrands
	StableStrands
)

// UseOf returns the expression that reads v.
func UseOf(v *Var, pos source.Pos) Expr { return &Node{Op: Use, Type: v.Type, Pos: pos, Var: v} }
