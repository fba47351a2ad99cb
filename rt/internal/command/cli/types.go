package cli

import (
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/raster"
)

const typeDoc = raster.TypeNames + "; values are rounded, and must fit"

func sampleType(to **raster.Type) func([]string) error {
	return func(words []string) error {
		t, err := raster.ParseType(words[0])
		*to = &t
		return err
	}
}

// takesPlainType reports whether --type, with no name, is about an output. A count or a mean
// beside an image seldom fits in the type that is meant for that.
func (c *command) takesPlainType(out abi.Output) bool {
	return len(c.Outputs) == 1 || !out.Global || out.Type.Dim > 0
}

// addTypeFlags adds --type, and --type-NAME for each output.
func (c *command) addTypeFlags(flags *flagList) {
	plain := "--type "
	if find(*flags, "-type") != nil { // the input keeps both of its spellings, since --type-NAME can do all
		plain = ""
	}
	if len(c.Outputs) == 1 {
		name := c.Outputs[0].Name
		flags.add(plain+"--type-"+name, "TYPE", "the sample type of "+name+": "+typeDoc, sampleType(&c.outputs[0].samples))
		return
	}
	doc := typeDoc
	switch {
	case plain == "":
	case len(c.Outputs) == 0:
		flags.withhold(plain, errNoOutput)
	case !slices.ContainsFunc(c.Outputs, c.takesPlainType):
		flags.withhold(plain, errOnlyValues)
	default:
		var names []string
		for _, out := range c.Outputs {
			if c.takesPlainType(out) {
				names = append(names, out.Name)
			}
		}
		flags.add(plain, "TYPE", "the sample type of "+strings.Join(names, ", ")+": "+doc, sampleType(&c.samples))
		doc = "any that --type takes"
	}
	for i, out := range c.Outputs {
		flags.add("--type-"+out.Name, "TYPE", "the sample type of "+out.Name+" alone: "+doc, sampleType(&c.outputs[i].samples))
	}
}

// types returns the sample types that the flags choose, by the outputs' names.
func (c *command) types() map[string]raster.Type {
	types := map[string]raster.Type{}
	for i, out := range c.Outputs {
		if own := c.outputs[i].samples; own != nil {
			types[out.Name] = *own
		} else if c.samples != nil && c.takesPlainType(out) {
			types[out.Name] = *c.samples
		}
	}
	return types
}
