// Package testprogram gives the tests of the passes and of the back ends their programs, in LowIR.
package testprogram

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/godiderot/diderot/frontend/syntax"

	"github.com/godiderot/diderot/asmgen"
	"github.com/godiderot/diderot/frontend/check"
	"github.com/godiderot/diderot/frontend/simple"
	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/gogen"
	"github.com/godiderot/diderot/lower"
	"github.com/godiderot/diderot/lower/builtin"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// A Program is a source and its LowIR.
type Program struct {
	Name, Source string
	*ir.Program
}

func compile(name, text string, options lower.Options) (Program, error) {
	log := &source.Log{File: name}
	tree := check.Check(syntax.Parse(text, log), check.Config{Universe: builtin.Universe, LongInt: options.LongInt}, log)
	if tree == nil {
		return Program{}, log.Err()
	}
	options.Check = true
	p, err := lower.Program(simple.Simplify(tree), options)
	return Program{name, text, p}, err
}

// Lower returns a program that must compile. The IR is checked after each pass.
func Lower(t *testing.T, text string, options lower.Options) Program {
	t.Helper()
	p, err := compile("test", text, options)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Conformance returns those conformance cases that compile, taking the four mixes of
// precisions in turn. Root is the folder of the repository.
func Conformance(t *testing.T, root string) (programs []Program) {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(root, "testdata/conformance/*/*/prog.diderot")) // the pattern is valid
	for n, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if p, err := compile(filepath.Base(filepath.Dir(path)), string(text), lower.Options{Double: n&1 != 0, LongInt: n&2 != 0}); err == nil {
			programs = append(programs, p)
		}
	}
	if len(programs) < len(paths)/2+1 {
		t.Fatalf("only %d of %d conformance cases compile", len(programs), len(paths))
	}
	return programs
}

// Config returns the configuration of the Go back end for p, as package "test".
func (p Program) Config() gogen.Config {
	return gogen.Config{
		Source: "test.diderot", Package: "test", Header: "Code generated for a test. DO NOT EDIT.",
		Names: gogen.NewNames("test", "", nil), Quote: gogen.Quoter(p.Source),
	}
}

// Files is the text of a generated package. Without vector routines it has only Portable.
type Files struct {
	Portable, Declarations, Assembly []byte
	Needs                            []abi.Needs // of the program, and then of each stage
}

// Generate runs both back ends, for amd64.
func (p Program) Generate(t *testing.T, config gogen.Config) Files {
	t.Helper()
	return p.GenerateFor(t, abi.AMD64, config)
}

// GenerateFor runs both back ends.
func (p Program) GenerateFor(t *testing.T, arch abi.Arch, config gogen.Config) (f Files) {
	t.Helper()
	var errs [3]error
	f.Portable, errs[0] = gogen.Portable(p.Program, config)
	if p.HasRoutines() {
		f.Assembly, f.Needs, errs[1] = asmgen.File(p.Program, asmgen.Config{Arch: arch, Header: config.Header, Symbol: config.Names.Routine, Quote: config.Quote})
		f.Declarations, errs[2] = gogen.Declarations(p.Program, arch, f.Needs, config)
	}
	if err := errors.Join(errs[:]...); err != nil {
		t.Fatal(p.Name, err)
	}
	return f
}
