// Package gogen writes the Go files of a generated package: its API, its
// description for the runtime, and the portable code.
//
// It is not a stable API.
package gogen

import (
	"bytes"
	"crypto/sha256"
	"fmt"

	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/lower"
	"github.com/godiderot/diderot/lower/ir"
)

// Version is that of the generated code, which the runtime checks when compiling.
const Version = 2

const (
	rtPath      = "github.com/godiderot/diderot/rt"
	enginePath  = rtPath + "/engine"
	commandPath = enginePath + "/command"
	previewPath = enginePath + "/preview"
)

// Config says where the code will live.
type Config struct {
	Source  string // the source file's name, for messages and comments
	Package string
	Header  string // the text of the first comment
	Names   Names
	Main    bool // add a main function
	Preview bool // which serves diderot view

	// PieceSize, if not 0, replaces the size of the pieces that huge functions are cut into.
	PieceSize int
	// Taken reports whether the package's other files declare a name. It may be nil.
	Taken func(name string) bool
}

type generator struct {
	Config
	*ir.Program
	fields   map[*ir.Variable]string
	images   map[*ir.Image]string
	probes   []*ir.Probe
	uniforms *lower.Uniforms
}

// Portable returns the file for all platforms. Uniforms is nil if there are no kernels.
func Portable(p *ir.Program, uniforms *lower.Uniforms, config Config) ([]byte, error) {
	g := &generator{Config: config, Program: p, uniforms: uniforms}
	g.nameFields()
	f := g.newFile()
	g.api(f)
	g.description(f)
	g.storage(f)
	for _, fn := range p.EachFunc() {
		g.function(f, fn)
	}
	g.probeFunctions(f)
	text, err := render(f)
	digest := fmt.Sprintf("%.8x", sha256.Sum256(text))
	return fmt.Appendf(text, "\n%#v\n", jen.Const().Id(g.Names.Private("digest")).Op("=").Lit(digest)), err
}

// Declarations returns the file that declares the kernels.
func Declarations(kernels *lower.Kernels, config Config) ([]byte, error) {
	g := &generator{Config: config}
	f := g.newFile()
	f.HeaderComment("//go:build gc && !purego")
	g.vector(f, kernels)
	return render(f)
}

func (g *generator) newFile() *jen.File {
	f := jen.NewFile(g.Package)
	f.HeaderComment("// " + g.Header + "\n")
	for path, name := range map[string]string{rtPath: "rt", enginePath: "engine", commandPath: "command", previewPath: "preview", "context": "context", "math": "math", "slices": "slices", "unsafe": "unsafe"} {
		if g.Taken != nil && g.Taken(name) {
			f.ImportAlias(path, g.Names.Private(name))
		} else {
			f.ImportName(path, name)
		}
	}
	return f
}

func render(f *jen.File) ([]byte, error) {
	var text bytes.Buffer
	if err := f.Render(&text); err != nil {
		return nil, fmt.Errorf("internal error in the Go back end: %.500w", err)
	}
	return text.Bytes(), nil
}

func engine(name string) *jen.Statement { return jen.Qual(enginePath, name) }

// comment returns a comment of one line, whatever its arguments hold.
func comment(format string, args ...any) *jen.Statement {
	return jen.Comment("// " + OneLine(fmt.Sprintf(format, args...)))
}

// multiline returns items in braces, one to a line.
func multiline(items ...jen.Code) *jen.Statement {
	return jen.Custom(jen.Options{Open: "{", Close: "}", Separator: ",", Multi: true}, items...)
}

func field(name string, value jen.Code) jen.Code { return jen.Id(name).Op(":").Add(value) }
