// Package command is the main function of the executables that diderot builds, and
// of diderot merge. It is not for code written by hand.
package command

import (
	"os"
	"reflect"

	"github.com/godiderot/diderot/rt/engine"
	"github.com/godiderot/diderot/rt/internal/command/cli"
)

// SourceVariable is the environment variable that tells an executable where its source is,
// so that no output replaces it.
const SourceVariable = cli.SourceVariable

// Main runs p as its command line says, and exits. Defaults is its generated struct
// of inputs.
func Main[Inputs any](p *engine.Program, defaults Inputs) {
	os.Exit(cli.Main(p, p.Arguments(reflect.ValueOf(defaults)), os.Args, os.Stdout, os.Stderr))
}

// Merge joins parts as the words of a command line say, and exits.
func Merge(name string, words []string) { os.Exit(cli.Merge(name, words, os.Stdout, os.Stderr)) }
