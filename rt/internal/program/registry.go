package program

import (
	"context"
	"reflect"
	"sync"
)

// A Generated is a program with the conversion from its generated struct of inputs.
type Generated[Inputs any] struct {
	*Program
	Arguments func(Inputs) []Argument
}

// byRun maps the address of each generated package's Run function to its Generated.
var byRun sync.Map

// A RunFunc is the Run of a generated package. Option is that of package rt.
type RunFunc[Inputs, Outputs, Option any] = func(context.Context, Inputs, ...Option) (*Outputs, error)

// Register makes a generated package known by its Run, which is how users name it.
func Register[Inputs, Outputs, Option any](run RunFunc[Inputs, Outputs, Option], g Generated[Inputs]) {
	byRun.Store(reflect.ValueOf(run).Pointer(), g)
}

// Of returns the program that a function is the Run of, if it is one. The function is not called.
func Of[Inputs, Outputs, Option any](run RunFunc[Inputs, Outputs, Option]) (g Generated[Inputs], ok bool) {
	found, _ := byRun.Load(reflect.ValueOf(run).Pointer())
	g, ok = found.(Generated[Inputs])
	return g, ok
}
