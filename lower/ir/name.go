package ir

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/ein"
)

// A Name is what people know a value by, in a dump of the IR or in generated code. It changes
// nothing that a program computes.
type Name struct {
	Text      string
	Component string // of an array, such as "_x" or "_0_1"
	InSource  bool   // and not made up by a pass
}

func (name Name) String() string { return name.Text + name.Component }

// Give names a value of type t, or each of its components. A value keeps the first name
// that the source has for it, or else the first that a pass has.
func (name Name) Give(t Type, values ...*Value) {
	for n, v := range values {
		if name.Text == "" || v == nil || v.Block == nil || v.Name.InSource || v.Name.Text != "" && !name.InSource {
			continue
		}
		if v.Name = name; len(values) > 1 {
			v.Name.Component = componentSuffix(t.Shape, n)
		}
	}
}

// Describe gives values a name that a pass has made up.
func Describe(text string, t Type, values ...*Value) { Name{Text: text}.Give(t, values...) }

// componentSuffix returns a letter for a short vector, and the indices for any other array.
func componentSuffix(shape []int, n int) string {
	if len(shape) == 1 && shape[0] <= 4 {
		return "_" + "xyzw"[n:n+1]
	}
	indices := ""
	for _, size := range slices.Backward(shape) {
		indices, n = "_"+strconv.Itoa(n%size)+indices, n/size
	}
	return indices
}

// Label returns words for c, with underscores between them.
func (c Component) Label() string {
	name := strings.ReplaceAll(c.Var.String(), ".", "_")
	if c.N == Whole || c.Var.Type.Dynamic || c.Var.Type.Width() == 1 {
		return name
	}
	return name + componentSuffix(c.Var.Type.Shape, c.N)
}

// maxLabel bounds a label that spells an operation out.
const maxLabel = 28

// Label returns words for v, with underscores between them: its name if it has one, its
// operation on its operands if that is short, as in at_x_minus_eye_x, and otherwise a noun.
func (v *Value) Label() string { return v.LabelFor("") }

// LabelFor is Label for a step on the way to something that has a name. A noun then follows that, as in normal_inverse.
func (v *Value) LabelFor(goal string) string {
	if label := v.spelled(2); label != "" && v.Op != Const && (v.Name.Text != "" || len(label) <= maxLabel) {
		return label
	}
	return strings.TrimPrefix(goal+"_"+v.noun(), "_")
}

// LabelFromAfar is Label for use outside v's function, where a local name or a noun needs its line too.
func (v *Value) LabelFromAfar() string {
	if v.Name.Text == "" && v.Label() != v.noun() {
		return v.Label()
	}
	return v.Label() + "_of_line_" + strconv.Itoa(int(v.Pos.Line))
}

func (v *Value) noun() string {
	switch f, _ := v.Aux.(*ein.Func); {
	case v.Op == Fact || v.Op == Ask:
		return strings.ToLower(v.Aux.String())
	case v.Op == Sweep:
		return v.Aux.(*Stage).Builtin
	case f != nil:
		return f.Name
	case v.Op == Div && v.Args[0].IsReal(1):
		return "inverse"
	case v.Op == Const:
		return "constant"
	case v.Type.Equal(BoolType):
		return "test"
	}
	return cmp.Or(nouns[v.Op], v.Op.String())
}

var nouns = map[Op]string{
	Neg: "negative", Add: "sum", Sub: "difference", Mul: "product", Div: "quotient", Rem: "remainder", Abs: "magnitude",
	Min: "least", Max: "greatest", Select: "choice", ToReal: "converted", ToInt: "whole", SeqOf: "list", SeqJoin: "joined", SeqRange: "list",
	SeqAt: "element", Param: "carried", Loop: "sections",
}

var conjunctions = map[Op]string{Add: "plus", Sub: "minus", Mul: "times", Div: "over", Less: "below", LessEq: "up_to", Equal: "is"}

// spelled returns v in words, or "" if it does not come down to names within some levels of operands.
func (v *Value) spelled(levels int) string {
	switch {
	case v.Name.Text != "":
		return v.Name.String()
	case v.Op == Var || v.Op == Load:
		return v.Component().Label()
	case v.Op == Peer || v.Op == Inspect:
		return "other_" + v.Component().Label()
	case v.Op == Const && (v.Type.Kind == Int && v.N >= 0 || v.Type.Kind == Real && v.Real() >= 0 && v.Real() == math.Trunc(v.Real())):
		return constantText(v)
	case levels == 0:
		return ""
	}
	var words []string
	for _, arg := range v.Args[:min(len(v.Args), 2)] {
		words = append(words, arg.spelled(levels-1))
	}
	switch {
	case slices.Contains(words, ""):
		return ""
	case v.Op == Fact:
		g := v.Aux.(*Geometry)
		return Component{&Variable{Name: words[len(words)-1] + "_" + g.Name, Type: g.typeIn(v.Args[0].Type.Dim)}, int(v.N)}.Label()
	case v.Op == ImageOf:
		return words[0]
	case v.Op == ToReal:
		return "real_" + words[0]
	case v.Op == SeqLen:
		return words[0] + "_length"
	case v.Op == Call && len(words) == 1:
		return v.Aux.String() + "_" + words[0]
	case v.Op == Div && v.Args[0].IsReal(1):
		return "inverse_" + words[1]
	case v.Op == Less && v.Args[0].Op == Const:
		return words[1] + "_above_" + words[0]
	case conjunctions[v.Op] != "" && v.Args[0].Op != Const:
		return words[0] + "_" + conjunctions[v.Op] + "_" + words[1]
	}
	return ""
}
