package cli

import (
	"encoding/json"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A description is what --help-json prints. The Python package drives a program by it.
type description struct {
	Executable string     `json:"executable"`
	Inputs     []variable `json:"inputs"`
	Outputs    []variable `json:"outputs"`
}

type variable struct {
	Name      string `json:"name"`
	Doc       string `json:"doc"`
	Type      string `json:"type"`      // as in the source
	Kind      string `json:"kind"`      // of one component: bool, int, real or string
	Shape     []int  `json:"shape"`     // of a value, an element of a sequence or a voxel
	Axes      int    `json:"axes"`      // of an image, and otherwise 0
	Sequence  bool   `json:"sequence"`  // it is a dynamic one
	OfStrands bool   `json:"ofStrands"` // it is an output of each strand
}

func variableOf(name, doc string, t abi.Type, isOfStrands bool) variable {
	return variable{name, doc, t.String(), strings.ToLower(t.Kind.String()), append([]int{}, slices.Concat(t.Lists, t.Shape)...), t.Dim, t.Dynamic, isOfStrands}
}

func (c *command) writeJSON() (err error) {
	d := description{Inputs: []variable{}, Outputs: []variable{}}
	if d.Executable, err = os.Executable(); err != nil {
		return err
	}
	for i, in := range c.Inputs {
		if !in.Hidden {
			d.Inputs = append(d.Inputs, variableOf(in.Name, c.inputDoc(in, c.args[i]), in.Type, false))
		}
	}
	for _, out := range c.Outputs {
		d.Outputs = append(d.Outputs, variableOf(out.Name, "", out.Type, !out.Global))
	}
	return json.NewEncoder(c.stdout).Encode(d)
}

// writeWorld says what the positions and the vectors in a run's outputs are in, which a list's file does not.
func (c *command) writeWorld(r *program.Result) error {
	var said struct {
		Frame string `json:"frame,omitempty"`
		Unit  string `json:"unit,omitempty"`
	}
	world := r.Groups()[0].Columns[0].World
	if said.Unit = world.Unit.String(); world.Space != "" {
		said.Frame = raster.Initials(world.Space)
	}
	return c.saving.Write(c.worldFile, func(w io.Writer) error { return json.NewEncoder(w).Encode(said) })
}
