package ir

import (
	"fmt"
	"slices"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/rt/abi"
)

// A Partial marks a value as a component of a probe, or as a derivative of one in index
// space. Culling can bound such a value from the samples alone.
type Partial struct {
	Probe     *Probe
	Component int
	Orders    [3]int // along x, y and z
}

// A Cull is a probe that may be skipped, since the least and the greatest sample nearby tell all
// that the program wants of it. A Verdict operation says what they tell. Its operands are Fits and
// First of the probe's [Location].
type Cull struct {
	Number int
	Kind   abi.CullKind
	Probe  *Probe
	Image  *Image
	Leaps  bool // a leap needs the clearance in its verdicts

	// The last term of each is the result. [abi.CullKind] says which a cull has.
	Test, Bounds, Kept []*Term
	Outcome            bool // that the Test must have
}

func (c *Cull) String() string { return fmt.Sprintf("%s %s", c.Image, c.Kind) }

// HasSlopes reports whether c depends on derivatives.
func (c *Cull) HasSlopes() bool {
	return slices.ContainsFunc(slices.Concat(c.Test, c.Bounds), func(t *Term) bool {
		return t.Value != nil && t.Args == nil && t.Partial != nil && t.Partial.Orders != [3]int{}
	})
}

// MaxCulls bounds the tables that a run keeps.
const MaxCulls = 4

// A Term is one step in computing bounds.
type Term struct {
	*Value       // a Const, a global Var, a Partial or an operation; nil for anything
	Args   []int // earlier terms, if it is an operation. State that holds an earlier value of a term has that.
}

var boundsMethods = map[Op]string{
	Neg: "Neg", Add: "Add", Sub: "Sub", Mul: "Mul", MulAdd: "MulAdd", Div: "Div", Abs: "Abs", Min: "Min", Max: "Max",
	Less: "Less", LessEq: "LessEq", Equal: "Equal", Not: "Not", And: "And", Or: "Or", Select: "Select",
}

// maxTerms bounds the work of judging one cube of an image.
const maxTerms = 200

// Terms returns the values that a result is computed from, operands first, for the runtime to
// bound. Kept gives the value that a variable of the strand has kept from the last step, or nil.
// Terms returns nil if the bounds of the probe's samples could tell nothing of the result.
func (p *Probe) Terms(result *Value, kept func(state *Value) *Value) (terms []*Term) {
	numbers := map[*Value]int{}
	tells := map[*Value]bool{} // the values whose bounds follow from those of the samples
	isSampled := Dependence(func(v *Value) bool { return v.Partial != nil && v.Partial.Probe == p || kept(v) != nil })
	var add func(v *Value) int
	add = func(v *Value) int {
		if n, done := numbers[v]; done || len(numbers) > maxTerms {
			return n
		}
		numbers[v] = 0
		term := &Term{Value: v}
		switch earlier := kept(v); {
		case earlier != nil:
			term.Args = []int{add(earlier)}
			tells[v] = tells[earlier]
		case v.Partial != nil && v.Partial.Probe == p:
			tells[v] = true
		case v.Type.Kind != Int && !v.VariesByStrand(): // the runtime knows it exactly
		case isSampled(v) && v.BoundsMethod() != "":
			isBlind := false // nothing is known of the bounds of some real
			for _, arg := range v.Args {
				term.Args = append(term.Args, add(arg))
				tells[v], isBlind = tells[v] || tells[arg], isBlind || arg.Type.Kind != Bool && !tells[arg] && arg.VariesByStrand()
			}
			tells[v] = tells[v] && !isBlind
		default:
			term.Value = nil // it may be anything
		}
		numbers[v], terms = len(terms), append(terms, term)
		return numbers[v]
	}
	if add(result); !tells[result] || len(numbers) > maxTerms {
		return nil
	}
	return terms
}

// KeepsNothing is for [Probe.Terms], where the last step does not matter.
func KeepsNothing(*Value) *Value { return nil }

// BoundsMethod returns the method of the runtime's Interval that bounds v, given the bounds of
// its operands. It returns "" if there is none, and then nothing is assumed of v.
func (v *Value) BoundsMethod() string {
	switch {
	case v.Op == Call && v.Aux == ein.Sqrt:
		return "Sqrt"
	case boundsMethods[v.Op] == "" || v.Args[len(v.Args)-1].Type.Kind == Int:
		return ""
	}
	return boundsMethods[v.Op]
}
