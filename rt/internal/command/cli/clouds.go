package cli

import (
	"slices"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/deliver/output"
	"github.com/godiderot/diderot/rt/internal/format/save"
)

func (c *command) couldBePositions(out abi.Output) bool {
	cloud, _ := output.CloudOf(".vtp", output.Outline(c.Program, out, nil))
	return cloud != nil && out.Type.Dim == 0
}

// strandOutputs returns the outlines of the strands' outputs that go to this path, or for "" of those that have been given none.
func (c *command) strandOutputs(path string) (forms []output.Form) {
	for i, out := range c.Outputs {
		if !out.Global && c.outputs[i].path == path {
			forms = append(forms, output.Outline(c.Program, out, c.types()))
		}
	}
	return forms
}

func (c *command) destinationOf(name string) *destination {
	return &c.outputs[slices.IndexFunc(c.outputs, func(d destination) bool { return d.name == name })]
}

// shareClouds gives the file of -o to the output with the positions. Each output of the strands
// that then has no file goes into the first file of points or lines that can hold it.
func (c *command) shareClouds() error {
	if c.cloudFile != "" {
		if err := c.findPositions(); err != nil {
			return err
		}
	}
	c.carried = map[string]string{}
	var paths []string
	for i, d := range c.outputs {
		if !c.Outputs[i].Global && save.HoldsClouds(d.path) && !slices.Contains(paths, d.path) && c.shard == nil {
			paths = append(paths, d.path)
		}
	}
	for _, path := range paths {
		cloud, err := output.CloudOf(path, c.strandOutputs(path)...)
		if err != nil {
			return err
		}
		for _, form := range c.strandOutputs("") {
			if cloud != nil && cloud.Add(form) == nil {
				c.destinationOf(form.Name).path, c.carried[form.Name] = path, form.Name+".nrrd"
			}
		}
	}
	return nil
}

func (c *command) findPositions() error {
	positions, err := output.Positions(c.cloudFile, c.strandOutputs(""))
	if err != nil {
		return err
	}
	if positions == nil {
		return errSeveralOutputs(c.flags())
	}
	c.destinationOf(positions.Name).path = c.cloudFile
	return nil
}
