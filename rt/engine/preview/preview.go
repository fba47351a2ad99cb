// Package preview is the main function of the executables that diderot view builds
// and talks to. It is not a stable API, and no checked-in package imports it.
package preview

import (
	"fmt"
	"os"
	"reflect"

	"github.com/godiderot/diderot/rt/engine"
	"github.com/godiderot/diderot/rt/internal/command/preview"
)

// Main answers requests until standard input ends. Defaults is p's generated struct of inputs.
func Main[Inputs any](p *engine.Program, defaults Inputs) {
	if err := preview.Serve(p, p.Arguments(reflect.ValueOf(defaults)), os.Args[1:], os.Stdin, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}
