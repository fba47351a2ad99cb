package cli

import (
	"fmt"
	"slices"

	"github.com/godiderot/diderot/rt/internal/deliver/part"
	"github.com/godiderot/diderot/rt/internal/raster"
)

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
