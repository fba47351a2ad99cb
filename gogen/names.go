package gogen

import (
	"go/token"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// Names makes the package-level names of one program.
type Names struct {
	Public string // goes into the exported names; may be empty

	stem  string // starts the unexported names, so that programs can share a package
	stage string // follows it in the names of a stage
	taken func(string) bool
}

// NewNames returns the names for a file with this stem. Taken, which may be nil,
// reports whether the package has a name already.
func NewNames(stem, public string, taken func(string) bool) Names {
	// The assembler and go vet agree only on ASCII.
	ascii := strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII {
			return ' '
		}
		return r
	}, stem)
	return Names{Public: public, stem: unexported(ascii), taken: taken}
}

// OfStage returns the names for the stage with this number, or with 0 for the program itself.
func (n Names) OfStage(number int) Names {
	if n.stage = ""; number > 0 {
		n.stage = "Stage" + strconv.Itoa(number)
	}
	return n
}

// Private returns an unexported name.
func (n Names) Private(name string) string {
	name = n.stem + n.stage + Exported(name)
	for n.taken != nil && n.taken(name) {
		name += "_"
	}
	return name
}

// isPrivate reports whether a name may be one that Private gives, and that the body of a method
// uses: the block's type, a probe's function, a stage, or an import that had to be renamed.
func (n Names) isPrivate(name string) bool {
	rest, hasStem := strings.CutPrefix(strings.TrimRight(name, "_"), n.stem)
	return hasStem && (usedInMethods.MatchString(rest) || slices.ContainsFunc(imported, func(p string) bool { return rest == Exported(path.Base(p)) }))
}

var usedInMethods = regexp.MustCompile(`^(Stage\d+)?(Block|Probe\d+|Program)$`)

// Routine returns the name of a method's vector routine, in the program or in one of its stages.
func (n Names) Routine(stage int, role ir.Role, isa abi.ISA) string {
	return n.OfStage(stage).Private(role.String() + isaName(isa))
}

// isaName returns that of an instruction set's constant in package abi.
func isaName(isa abi.ISA) string { return strings.ToUpper(string(isa)) }

// Exports returns the exported names.
func (n Names) Exports() []string {
	return []string{n.Inputs(), n.Outputs(), n.Defaults(), n.Run(), n.Start()}
}

// Inputs returns the name of the struct of inputs.
func (n Names) Inputs() string { return n.Public + "Inputs" }

// Outputs returns the name of the struct of outputs.
func (n Names) Outputs() string { return n.Public + "Outputs" }

// Defaults returns the name of the function that gives the default inputs.
func (n Names) Defaults() string { return "Default" + n.Inputs() }

// Run returns the name of the function that runs the program.
func (n Names) Run() string { return "Run" + n.Public }

// Start returns the name of the function that starts a run in steps.
func (n Names) Start() string { return "Start" + n.Public }

// Exported returns a name in Go's exported style: ray_step' becomes RayStepPrime.
func Exported(name string) string {
	var words []string
	for _, word := range strings.FieldsFunc(strings.ReplaceAll(name, "'", " prime "), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	}) {
		first, size := utf8.DecodeRuneInString(word)
		words = append(words, string(unicode.ToUpper(first))+word[size:])
	}
	if name = strings.Join(words, ""); !token.IsExported(name) {
		return "X" + name
	}
	return name
}

// unexported is [Exported] with a small first letter.
func unexported(name string) string {
	name = Exported(name)
	first, size := utf8.DecodeRuneInString(name)
	if name = string(unicode.ToLower(first)) + name[size:]; token.IsExported(name) {
		return "x" + name
	}
	return name
}

// OneLine returns text as it may stand in a comment.
func OneLine(text string) string {
	return strings.Join(strings.FieldsFunc(strings.ToValidUTF8(text, "?"), func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }), " ")
}

// A namespace hands out names that differ. For each name that is taken it has the last
// number that was put after it.
type namespace map[string]int

func newNamespace(taken ...string) namespace {
	ns := namespace{}
	for _, name := range taken {
		ns[name] = 1
	}
	return ns
}

func (ns namespace) claim(name string) string { return ns.claimUnless(name, token.IsKeyword) }

// claimUnless returns name, with a number after it if it is taken or reserved.
func (ns namespace) claimUnless(name string, isReserved func(string) bool) string {
	unique, stem := name, name
	if last, _ := utf8.DecodeLastRuneInString(name); unicode.IsDigit(last) && !token.IsExported(name) || isReserved(name+"2") {
		stem += "_" // so that a second wx1 is not taken for wx12, and that some number is free
	}
	for ns[unique] > 0 || isReserved(unique) {
		ns[name] = max(ns[name], 1) + 1
		unique = stem + strconv.Itoa(ns[name])
	}
	ns[unique] = 1
	return unique
}

func (g *generator) nameFields() {
	g.fields, g.inputFields = map[*ir.Variable]string{}, map[*ir.Input]string{}
	globals, state, inputs, outputs := newNamespace("uniforms", "set", "images", "outputs"), namespace{}, namespace{}, newNamespace("Shape")
	for role := range ir.NumRoles {
		globals.claim(role.String())
	}
	for _, c := range g.Culls {
		for _, m := range methodsOf(c) {
			globals.claim(m.name())
		}
	}
	for _, v := range g.Globals {
		g.fields[v] = globals.claim(unexported(v.Name))
	}
	for _, v := range g.State {
		g.fields[v] = state.claim(unexported(v.Name))
	}
	for _, in := range g.Inputs {
		if !in.Hidden {
			g.inputFields[in] = inputs.claim(Exported(in.Name))
		}
	}
	for _, out := range g.Outputs {
		g.outputFields = append(g.outputFields, outputs.claim(Exported(out.Var.Name)))
	}
}
