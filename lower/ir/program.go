package ir

import (
	"fmt"
	"slices"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/types"
	"github.com/godiderot/diderot/rt/abi"
)

// A Program is a whole Diderot program at some level.
type Program struct {
	Strand          string // "" if it has none
	Double, LongInt bool
	Ein             *ein.Context

	Inputs  []*Input
	Images  []*Image
	Globals []*Variable
	State   []*Variable // all that a strand has, in the order of its slots
	Outputs []*Output
	Params  []*Variable // where New puts its arguments
	Strings []string
	Sites   []*Site
	Culls   []*Cull
	Stages  []*Stage

	// GridEscapes means that an element of a grid may reach a probe by a way that the
	// compiler cannot follow, such as a variable that changes.
	GridEscapes bool

	Array     bool
	Axes      int         // of the array
	OneStep   bool        // see [abi.Description]
	Iterators []*Variable // set if the first strands fill a box, which Axis operations give
	Position  *Variable   // set if the program queries spheres
	Self      *Variable   // a strand's own number, as Found gives it
	Trail     *Variable   // where vector routines note the voxels that a block read last
	Queries   int         // how deep sphere queries nest

	Funcs [NumRoles]*Func // nil where the program needs none

	Lanes     []*Func     // the methods as vector code runs them, once the pass lanes has run
	Routines  []*Func     // those of them that get a vector routine, since they do not always bail
	Packed    []*Image    // see [abi.Needs]
	LeapAfter int         // see [abi.Needs]
	Sprints   bool        // the leap routine takes its steps one by one, in registers
	LeapEvery int         // see [abi.Needs]
	Uniforms  []Component // the globals that those read; a dynamic sequence has its address as component 0, and its length as 1

	*pool
}

// A pool is what a program shares with its stages, so that values can be copied between them.
type pool struct {
	floating map[valueKey]*Value
	values   int32
}

// IsWide reports whether a lane has 64 bits, as it does if any number has.
func (p *Program) IsWide() bool { return p.Double || p.LongInt }

// A Role is what a function is for.
type Role uint8

// The roles, in the order in which the functions first run.
const (
	Defaults Role = iota // gives the inputs' defaults, and is gone once they are known
	Setup                // computes the globals
	Domain               // makes the first strands, or gives their axes
	GlobalStart
	GlobalUpdate
	Prepare // computes what is the same for all strands
	Place   // initializes a first strand from its Iterators
	Init    // initializes a strand from its Params
	Start
	Update
	Stabilize
	Leap         // takes a strand over steps in which nothing happens; only lanes have it
	PackedUpdate // is Update for packed copies of its images; likewise
	NumRoles
)

var roleNames = [...]string{
	"defaults", "setup", "domain", "globalStart", "globalUpdate", "prepare",
	"place", "initialize", "start", "update", "stabilize", "leap", "packedUpdate",
}

func (r Role) String() string { return roleNames[r] }

// IsMethod reports whether the function runs once for each strand.
func (r Role) IsMethod() bool { return r >= Place }

// IsUpdate reports whether the function is a form of the update method.
func (r Role) IsUpdate() bool { return r == Update || r == PackedUpdate }

// Runs returns the status of the strands that a method is for.
func (r Role) Runs() abi.Status { return dueStatus[r] }

var dueStatus = [NumRoles]abi.Status{Place: abi.Fresh, Init: abi.Fresh, Start: abi.Starting, Update: abi.Active, Stabilize: abi.Stabilizing, Leap: abi.Active, PackedUpdate: abi.Active}

// A Func is a function. It has no parameters: it reads and writes variables.
type Func struct {
	Role   Role
	Body   *Block
	Nested []source.Pos // the Ifs that the pass nest has moved into their conditions
}

// Contains reports whether a value in f, or an operand of one, passes a test.
func (f *Func) Contains(test func(*Value) bool) bool { return Contains(f.Body.Values, test) }

// EachFunc returns the functions that p has.
func (p *Program) EachFunc() []*Func {
	return slices.DeleteFunc(slices.Clone(p.Funcs[:]), func(f *Func) bool { return f == nil })
}

// Routine returns the lane form that has a vector routine for a role, or nil.
func (p *Program) Routine(role Role) *Func {
	if n := slices.IndexFunc(p.Routines, func(f *Func) bool { return f.Role == role }); n >= 0 {
		return p.Routines[n]
	}
	return nil
}

// Completes reports whether any path through f avoids a Bail.
func (f *Func) Completes() bool { return f.Contains(func(v *Value) bool { return v.Op == Return }) }

// A Home is where a variable is kept.
type Home uint8

// The homes.
const (
	InGlobals Home = iota
	InStrand
	InImage  // a fact of Variable.Image
	InEngine // a count of strands
)

// A Variable is storage that outlives a function.
type Variable struct {
	Name    string // in the source, or made up
	Type    Type
	Home    Home
	Image   *Image    // that it is a fact of, or the handle of
	Length  *Variable // of a strand's sequence, where lanes find its length, if they do
	Scratch bool      // a strand needs it only until it is initialized, or within a step
	Shared  bool      // other strands' methods read it

	Slot   int // of a strand's variable, its first slot, or its number among the dynamic ones
	Offset int // of a shared variable, likewise in what other strands see
}

func (v *Variable) String() string {
	if v.Home == InImage {
		return v.Image.String() + "." + v.Name
	}
	return v.Name
}

// A Component is one number of a variable, or with N = Whole, all of it.
type Component struct {
	Var *Variable
	N   int
}

// A Commit says where a Return stores its operands, and the strand's new status.
type Commit struct {
	Components []Component
	Status     abi.Status
}

// An Input is a value that the caller gives, or a file that the program loads.
type Input struct {
	Name, Doc  string
	Type       *types.Type
	Var        *Variable
	File       string // loaded if the input is not set
	Hidden     bool   // it cannot be set
	Serves     []int  // see [abi.Input]
	Fixed      bool   // globals are computed from it
	HasDefault bool
	Default    []*Value // constants, one for each component

	// These are set if Setup computes the default.
	Formula string    // its source text
	Follows []int     // the numbers of the inputs that it depends on
	IsGiven *Variable // whether the caller has given a value instead
}

// Required reports whether the caller must give the input.
func (in *Input) Required() bool { return !in.HasDefault && in.File == "" && in.Formula == "" }

// An Output is a state variable or a global that the run returns.
type Output struct {
	Type *types.Type
	Var  *Variable
}

// IsGlobal reports whether out is a global, and not the state of each strand.
func (out *Output) IsGlobal() bool { return out.Var.Home == InGlobals }

// GlobalOutputs returns those of p.Outputs that are globals, which are the last.
func (p *Program) GlobalOutputs() []*Output {
	return slices.DeleteFunc(slices.Clone(p.Outputs), func(out *Output) bool { return !out.IsGlobal() })
}

// A Site is a place where a fault can happen.
type Site struct {
	Number int
	Fault  abi.Fault
	Pos    source.Pos
}

func (s *Site) String() string { return fmt.Sprintf("%s@%d", s.Fault, s.Pos.Line) }

// Site returns the site of a fault.
func (p *Program) Site(fault abi.Fault, pos source.Pos) *Site {
	for _, s := range slices.Backward(p.Sites) {
		if s.Fault == fault && s.Pos == pos {
			return s
		}
	}
	p.Sites = append(p.Sites, &Site{len(p.Sites), fault, pos})
	return p.Sites[len(p.Sites)-1]
}

// A Format is text in which %b, %i, %r and %s stand for operands, and %% for %.
// With a dynamic sequence as the operand, it is the format of one element.
type Format string

func (f Format) String() string { return fmt.Sprintf("%q", string(f)) }

// A Reason says why vector code cannot do something.
type Reason string

func (r Reason) String() string { return string(r) }

// An Error is a fault in the program that shows only when it is lowered. Passes
// panic with one, and the pipeline reports it.
type Error struct {
	Pos     source.Pos
	Message string
}

func (e *Error) Error() string { return e.Message }

// Failf stops the compilation with an [Error].
func Failf(pos source.Pos, format string, args ...any) {
	panic(&Error{pos, fmt.Sprintf(format, args...)})
}
