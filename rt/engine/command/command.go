// Package command is the main function of the executables that diderot builds, and
// of diderot merge. It is not for code written by hand.
package command

import (
	"context"
	"os"

	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/internal/command/cli"
	"github.com/godiderot/diderot/rt/internal/program"
)

// SourceVariable is the environment variable that tells an executable where its source is,
// so that no output replaces it.
const SourceVariable = cli.SourceVariable

// Main runs a generated package as the command line says, and exits.
func Main[Inputs, Outputs any](run func(context.Context, Inputs, ...rt.Option) (*Outputs, error), defaults Inputs) {
	p, _ := program.Of(run) // the package has registered it
	os.Exit(cli.Main(p.Program, p.Arguments(defaults), os.Args, os.Stdout, os.Stderr))
}

// Merge joins parts as the words of a command line say, and exits.
func Merge(name string, words []string) { os.Exit(cli.Merge(name, words, os.Stdout, os.Stderr)) }
