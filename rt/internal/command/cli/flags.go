package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/internal/deliver/part"
	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A flag is an option of the command line.
type flag struct {
	names    []string // with their dashes
	operands []string // what each of its words is, for messages
	doc      string
	isInput  bool
	set      func(words []string) error
}

func newFlag(names, operands, doc string, set func(words []string) error) flag {
	return flag{names: strings.Fields(names), operands: strings.Fields(operands), doc: doc, set: set}
}

const rangeDoc = "the values that a PNG shows as black and as white"

func (c *command) flags() []flag {
	flags := c.inputFlags()
	add := func(names, operands, doc string, set func(words []string) error) {
		// If an input has the same name as an option, the input keeps it.
		f := newFlag(names, operands, doc, set)
		f.names = slices.DeleteFunc(f.names, func(name string) bool { return find(flags, name) != nil })
		flags = append(flags, f)
	}
	for i, out := range c.Outputs {
		d := &c.outputs[i]
		output, prefix := "-o-"+out.Name+" --output-"+out.Name, "-sp-"+out.Name+" --snapshot-prefix-"+out.Name
		if len(c.Outputs) == 1 {
			output, prefix = "-o --output "+output, "-sp --snapshot-prefix "+prefix
		}
		doc := fmt.Sprintf("where %s (%s) goes, as .nrrd, .nii, .nii.gz, .png, .npy, .csv or .txt; - is standard output (default %[1]s.nrrd)", out.Name, out.Type)
		if out.Type.Dynamic {
			doc = fmt.Sprintf("%s (%s) goes to FILE-len.nrrd and FILE-data.nrrd (default %[1]s)", out.Name, out.Type)
		}
		add(output, "FILE", doc, text(&d.path))
		add(prefix, "PREFIX", "snapshots of "+out.Name+" go to PREFIX-0000.nrrd and so on (default "+out.Name+")", text(&d.prefix))
	}
	add("--range", "BLACK WHITE", rangeDoc, span(&c.saving.Range))
	add("--like", "IMAGE", "place the outputs in the world as this image is, whose sizes they must have", text(&c.likeFile))
	add("--space", "FRAME", "convert the images to RAS, LAS or LPS, so that positions are in that frame (default that of the first image)", func(words []string) (err error) {
		c.options.Space, err = raster.ParseSpace(words[0])
		return err
	})
	add("--vectors", "IMAGE FRAME", "the vectors or matrices in this input's file are in RAS, LAS or LPS; none says that its components have no direction", c.stateVectors)
	add("--shard", "I/N", "run part I, from 1, of N parts of the strands, and write it for diderot merge (default NAME-I-of-N.nrrd)", func(words []string) error {
		shard, err := part.ParseShard(words[0])
		c.shard = &shard
		return err
	})
	add("-l --limit", "N", "stop after N steps; 0 is no limit", count(&c.options.Limit))
	add("-s --snapshot", "N", "write snapshots at the start and after every N steps", count(&c.options.SnapshotEvery))
	add("-n --nworkers", "N", "the number of workers; 0 is one for each core", count(&c.options.Workers))
	add("-print --print", "FILE", "where print goes (default standard output)", text(&c.printFile))
	add("--strict", "", "make a probe outside its field's domain an error", truth(&c.options.Strict))
	add("-v --verbose", "", "report progress on standard error, even if that is no terminal", truth(&c.verbose))
	add("-t --timing", "", "print the run's time as usr=SECONDS", truth(&c.timing))
	add("-h -help --help", "", "show this text", truth(&c.help))
	return flags
}

func count(to *int) func([]string) error {
	return func(words []string) (err error) {
		if *to, err = strconv.Atoi(words[0]); err != nil || *to < 0 {
			return fmt.Errorf("%q is not a whole number from 0 up", words[0])
		}
		return nil
	}
}

func text(to *string) func([]string) error {
	return func(words []string) error {
		if *to = words[0]; *to == "" {
			return errors.New("the name is empty")
		}
		return nil
	}
}

func truth(to *bool) func([]string) error { return func([]string) error { *to = true; return nil } }

func span(to **[2]float64) func([]string) error {
	return func(words []string) (err error) {
		*to = &[2]float64{}
		for i, word := range words {
			if (*to)[i], err = parseReal(word); err != nil {
				return err
			}
		}
		return save.CheckRange(**to)
	}
}

func find(flags []flag, name string) *flag {
	for i := range flags {
		if slices.Contains(flags[i].names, name) {
			return &flags[i]
		}
	}
	return nil
}

// parse applies the flags. Words with no dash are added to operands, unless that is nil.
func parse(flags []flag, words []string, operands *[]string) error {
	for len(words) > 0 {
		if operands != nil && !strings.HasPrefix(words[0], "-") {
			*operands, words = append(*operands, words[0]), words[1:]
			continue
		}
		name, value, joined := strings.Cut(words[0], "=")
		f := find(flags, name)
		if f == nil && strings.HasPrefix(name, "--") { // an input's name with two dashes
			f = find(flags, name[1:])
		}
		if f == nil {
			return unknownFlag(flags, words[0])
		}
		if words = words[1:]; joined {
			if len(f.operands) != 1 {
				return fmt.Errorf("%s takes %d values, so it cannot be written with =", name, len(f.operands))
			}
			words = slices.Insert(slices.Clone(words), 0, value)
		}
		if len(words) < len(f.operands) {
			return fmt.Errorf("%s needs %s, but only %d values follow it", name, describe(f.operands), len(words))
		}
		if err := f.set(words[:len(f.operands)]); err != nil {
			return fmt.Errorf("%s %s: %w", name, describe(f.operands), err)
		}
		words = words[len(f.operands):]
	}
	return nil
}

func describe(operands []string) string {
	if len(operands) > 4 {
		return fmt.Sprintf("%s×%d", operands[0], len(operands))
	}
	return strings.Join(operands, " ")
}

func unknownFlag(flags []flag, word string) error {
	var inputs, outputs []string
	for _, f := range flags {
		if f.isInput {
			inputs = append(inputs, f.names[0])
		} else if len(f.names) > 0 && strings.HasPrefix(f.names[0], "-o-") {
			outputs = append(outputs, f.names[0])
		}
	}
	switch {
	case word == "-o" || word == "--output":
		return fmt.Errorf("the program has several outputs, so name each one's file with %s", strings.Join(outputs, ", "))
	case !strings.HasPrefix(word, "-"):
		return fmt.Errorf("%q follows no flag that needs it; see --help", word)
	case len(inputs) == 0:
		return fmt.Errorf("unknown flag %s; see --help", word)
	}
	return fmt.Errorf("unknown flag %s; the inputs are %s, and --help lists the rest", word, strings.Join(inputs, " "))
}

func usage(line string, flags []flag) string {
	var text strings.Builder
	fmt.Fprintf(&text, "Usage: %s\n", line)
	for i, f := range flags {
		switch {
		case i == 0 && f.isInput:
			text.WriteString("\nInputs:\n")
		case !f.isInput && (i == 0 || flags[i-1].isInput):
			text.WriteString("\nOptions:\n")
		}
		names := strings.Join(f.names[:min(2, len(f.names))], ", ")
		fmt.Fprintf(&text, "  %s\n        %s\n", strings.TrimSpace(names+" "+describe(f.operands)), f.doc)
	}
	return text.String()
}
