// Package preview is the main function of the executables that diderot view builds
// and talks to. It is not a stable API, and no checked-in package imports it.
package preview

import (
	"context"
	"fmt"
	"os"

	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/internal/command/preview"
	"github.com/godiderot/diderot/rt/internal/program"
)

// Main answers requests for a generated package until standard input ends.
func Main[Inputs, Outputs any](run func(context.Context, Inputs, ...rt.Option) (*Outputs, error), defaults Inputs) {
	p, _ := program.Of(run) // the package has registered it
	if err := preview.Serve(p.Program, p.Arguments(defaults), os.Args[1:], os.Stdin, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}
