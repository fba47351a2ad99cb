// Package gogen writes the Go files of a generated package: its API, its
// description for the runtime, and the portable code.
//
// It is not a stable API.
package gogen

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"path"
	"slices"

	"github.com/dave/jennifer/jen"
	"golang.org/x/tools/imports"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

const (
	rtPath       = "github.com/godiderot/diderot/rt"
	abiPath      = rtPath + "/abi"
	enginePath   = rtPath + "/engine"
	realmathPath = enginePath + "/realmath"
	commandPath  = enginePath + "/command"
	previewPath  = enginePath + "/preview"
)

// imported lists the packages that generated code may use.
var imported = []string{"context", "math", "slices", "unsafe", rtPath, abiPath, enginePath, realmathPath, commandPath, previewPath}

// Config says where the code will live.
type Config struct {
	Source  string // the source file's name, for messages and comments
	Package string
	Header  string // the text of the first comment
	Names   Names
	Quote   func(source.Pos) string // returns a comment's text for a line of the source
	Main    bool                    // add a main function
	Preview bool                    // which serves diderot view

	// PieceSize, if not 0, replaces the size of the pieces that huge functions are cut into.
	PieceSize int
	// Taken reports whether the package's other files declare a name. It may be nil.
	Taken func(name string) bool
}

type generator struct {
	Config
	*ir.Program
	fields       map[*ir.Variable]string
	inputFields  map[*ir.Input]string
	outputFields []string
	probes       *[]*ir.Probe // one of each form, for the program and its stages
}

// Portable returns the file for all platforms.
func Portable(p *ir.Program, config Config) ([]byte, error) {
	g := &generator{Config: config, Program: p, probes: new([]*ir.Probe)}
	g.nameFields()
	f := g.newFile()
	g.api(f)
	g.description(f)
	g.code(f)
	for _, stage := range p.Stages {
		g.stage(f, stage)
	}
	g.probeFunctions(f)
	text, err := render(f)
	digest := fmt.Sprintf("%.8x", sha256.Sum256(text))
	name := g.Names.Private("digest")
	return fmt.Appendf(text, "\n// %s is a hash of the code above.\nconst %[1]s = %q\n", name, digest), err
}

// code writes the types and the functions that the runtime is given.
func (g *generator) code(f *jen.File) {
	g.storage(f)
	for _, fn := range g.EachFunc() {
		g.function(f, fn)
	}
	g.cullMethods(f)
}

// Declarations returns the file that declares the vector routines of an architecture. Needs has
// those of the program, and then of each stage.
func Declarations(p *ir.Program, arch abi.Arch, needs []abi.Needs, config Config) ([]byte, error) {
	g := &generator{Config: config, Program: p}
	f := g.newFile()
	f.HeaderComment("//go:build gc && !purego")
	g.vector(f, arch, needs)
	return render(f)
}

func (g *generator) newFile() *jen.File {
	f := jen.NewFile(g.Package)
	f.HeaderComment("// " + g.Header + "\n")
	for _, p := range imported {
		if name := path.Base(p); g.Taken != nil && g.Taken(name) {
			f.ImportAlias(p, g.Names.Private(name))
		} else {
			f.ImportName(p, name)
		}
	}
	return f
}

func render(f *jen.File) ([]byte, error) {
	var text bytes.Buffer
	if err := f.Render(&text); err != nil {
		return nil, fmt.Errorf("internal error in the Go back end: %.500w", err)
	}
	return groupImports(text.Bytes())
}

// groupImports sets the standard library's imports apart from ours. Only the top of the
// file is formatted again, since the rest may be megabytes long.
func groupImports(text []byte) ([]byte, error) {
	const end = "\n)\n" // of the imports, of which every file has several
	top, rest, _ := bytes.Cut(text, []byte(end))
	top, err := imports.Process("", slices.Concat(top, []byte(end)), &imports.Options{FormatOnly: true, Comments: true, TabIndent: true, TabWidth: 8})
	return append(top, rest...), err
}

func engine(name string) *jen.Statement { return jen.Qual(enginePath, name) }

func inABI(name string) *jen.Statement { return jen.Qual(abiPath, name) }

// enum returns a constant of package abi, whose String is its name.
func enum(constant fmt.Stringer) *jen.Statement { return inABI(constant.String()) }

// comment returns a comment of one line, whatever its arguments hold.
func comment(format string, args ...any) *jen.Statement {
	return jen.Comment("// " + OneLine(fmt.Sprintf(format, args...)))
}

// multiline returns items in braces, one to a line.
func multiline(items ...jen.Code) *jen.Statement {
	return jen.Custom(jen.Options{Open: "{", Close: "}", Separator: ",", Multi: true}, items...)
}

func field(name string, value jen.Code) jen.Code { return jen.Id(name).Op(":").Add(value) }
