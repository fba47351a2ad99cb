package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/deliver/output"
	"github.com/godiderot/diderot/rt/internal/deliver/part"
	"github.com/godiderot/diderot/rt/internal/format/save"
)

const (
	rangeDoc     = "the values that a picture shows as black and as white"
	cloudChoices = "points or lines in .ply, .vtp, .vtk, .tck or .trk"
)

// The reasons for which a program lacks a flag.
var (
	errNoOutput   = errors.New("the program has no output")
	errNoStrand   = errors.New("the program has no strands, and so takes no steps")
	errNoSnapshot = errors.New("a snapshot leaves out image outputs")
	errOnlyValues = errors.New("the outputs are global values, so name each one's type with --type-NAME")
)

// A flagList is a program's inputs, and then its options.
type flagList []flag

// add adds an option. If an input has the same name, the input keeps it.
func (l *flagList) add(names, operands, doc string, set func(words []string) error) {
	f := newFlag(names, operands, doc, set)
	f.names = slices.DeleteFunc(f.names, func(name string) bool { return find(*l, name) != nil })
	*l = append(*l, f)
}

// withhold adds an option that only says why the program lacks it. An input of its name keeps
// both spellings.
func (l *flagList) withhold(names string, why error) {
	f := newFlag(names, "", "", nil)
	f.names = slices.DeleteFunc(f.names, func(name string) bool { return find(*l, name) != nil || find(*l, name[1:]) != nil })
	f.refusal = why
	*l = append(*l, f)
}

// addUnless adds an option, or withholds it if there is a reason.
func (l *flagList) addUnless(why error, names, operands, doc string, set func(words []string) error) {
	if why != nil {
		l.withhold(names, why)
	} else {
		l.add(names, operands, doc, set)
	}
}

func when(isSo bool, reason error) error {
	if isSo {
		return reason
	}
	return nil
}

func (c *command) flags() []flag {
	flags := flagList(c.inputFlags())
	noOutput, noStrand := when(len(c.Outputs) == 0, errNoOutput), when(c.Strand == "", errNoStrand)
	placed, shared := "the outputs of the strands", "strands"
	if c.Strand == "" {
		placed, shared = "the image outputs", "outputs"
	}
	c.addFileFlags(&flags)
	c.addTypeFlags(&flags)
	flags.addUnless(noOutput, "--range", "BLACK WHITE", rangeDoc, span(&c.saving.Range))
	flags.addUnless(cmp.Or(noOutput, output.CheckLike(c.Program)), "--like", "IMAGE", "place "+placed+" in the world as this image is, whose sizes they must have", text(&c.likeFile))
	flags.add("--space", "FRAME", "convert the images to RAS, LAS or LPS, so that positions are in that frame (default that of the first image)", frame(&c.options.Space))
	flags.add("--vectors", "IMAGE FRAME", "the vectors or matrices in this input's file are in RAS, LAS or LPS; none says that its components have no direction", c.stateVectors)
	flags.addUnless(noOutput, "--shard", "I/N", "run part I, from 1, of N parts of the "+shared+", and write it for diderot merge (default NAME-I-of-N.nrrd)", func(words []string) error {
		shard, err := part.ParseShard(words[0])
		c.shard = &shard
		return err
	})
	flags.addUnless(noStrand, "-l --limit", "N", "stop after N steps; 0 is no limit", count(&c.options.Limit))
	noSnapshot := cmp.Or(noStrand, noOutput, when(!slices.ContainsFunc(c.Outputs, c.hasSnapshots), errNoSnapshot))
	flags.addUnless(noSnapshot, "-s --snapshot", "N", "write snapshots at the start and after every N steps", count(&c.options.SnapshotEvery))
	flags.add("-n --nworkers", "N", "the number of workers; 0 is one for each core", count(&c.options.Workers))
	flags.add("-print --print", "FILE", "where print goes (default standard output)", text(&c.printFile))
	flags.add("--strict", "", "make a probe outside its field's domain an error", truth(&c.options.Strict))
	flags.add("-v --verbose", "", "report progress on standard error, even if that is no terminal", truth(&c.verbose))
	flags.add("-t --timing", "", "print the run's time as usr=SECONDS", truth(&c.timing))
	flags.add("--help-json", "", "describe the inputs and the outputs for another program", truth(&c.helpJSON))
	flags.addUnless(noOutput, "--world-json", "FILE", "write the frame and the unit of the run for another program", text(&c.worldFile))
	flags.add("-h -help --help", "", "show this text", truth(&c.help))
	return flags
}

// addFileFlags adds the flags that name the files of each output and of its snapshots.
func (c *command) addFileFlags(flags *flagList) {
	if len(c.Outputs) == 0 {
		flags.withhold("-o --output -sp --snapshot-prefix", errNoOutput)
	}
	if len(c.Outputs) > 1 && slices.ContainsFunc(c.Outputs, func(out abi.Output) bool { return !out.Global && c.couldBePositions(out) }) {
		flags.add("-o --output", "FILE", "one file for the outputs of the strands, as "+cloudChoices, text(&c.cloudFile))
	}
	for i, out := range c.Outputs {
		d := &c.outputs[i]
		file, prefix := "-o-"+out.Name+" --output-"+out.Name, "-sp-"+out.Name+" --snapshot-prefix-"+out.Name
		if len(c.Outputs) == 1 {
			file, prefix = "-o --output "+file, "-sp --snapshot-prefix "+prefix
		}
		asCloud := ""
		if c.couldBePositions(out) {
			asCloud = ", or as " + cloudChoices
		}
		doc := fmt.Sprintf("where %s (%s) goes, as %s%s; - is standard output (default %[1]s.nrrd)", out.Name, out.Type, save.Choices, asCloud)
		if out.Type.Dynamic {
			doc = fmt.Sprintf("%s (%s) goes to FILE-len.nrrd and FILE-data.nrrd%s (default %[1]s)", out.Name, out.Type, asCloud)
		}
		flags.add(file, "FILE", doc, text(&d.path))
		noSnapshot := cmp.Or(when(c.Strand == "", errNoStrand), when(!c.hasSnapshots(out), errNoSnapshot))
		flags.addUnless(noSnapshot, prefix, "PREFIX", "snapshots of "+out.Name+" go to PREFIX-0000.nrrd and so on (default "+out.Name+")", text(&d.prefix))
	}
}

func (c *command) hasSnapshots(out abi.Output) bool { return c.Strand != "" && out.Type.Dim == 0 }
