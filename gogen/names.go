package gogen

import (
	"go/token"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/godiderot/diderot/lower/ir"
)

// Names makes the package-level names of one program.
type Names struct {
	Public string // goes into the exported names; may be empty

	stem  string // starts the unexported names, so that programs can share a package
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
	return Names{Public: public, stem: Unexported(ascii), taken: taken}
}

// Private returns an unexported name.
func (n Names) Private(name string) string {
	name = n.stem + Exported(name)
	for n.taken != nil && n.taken(name) {
		name += "_"
	}
	return name
}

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

// Unexported is [Exported] with a small first letter.
func Unexported(name string) string {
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

// A namespace hands out names that differ.
type namespace map[string]bool

func (ns namespace) claim(name string) string {
	unique := name
	for n := 2; ns[unique] || token.IsKeyword(unique); n++ {
		unique = name + strconv.Itoa(n)
	}
	ns[unique] = true
	return unique
}

func (g *generator) nameFields() {
	g.fields, g.images = map[*ir.Variable]string{}, map[*ir.Image]string{}
	globals, state := namespace{"uniforms": true, "culls": true, "set": true}, namespace{}
	for role := range ir.NumRoles {
		globals.claim(role.String())
	}
	for _, img := range g.Images {
		g.images[img] = globals.claim(Unexported(img.Name))
	}
	for _, v := range g.Globals {
		g.fields[v] = globals.claim(Unexported(v.Name))
	}
	for _, v := range g.State {
		g.fields[v] = state.claim(Unexported(v.Name))
	}
}
