package cli

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/godiderot/diderot/rt/internal/deliver/output"
	"github.com/godiderot/diderot/rt/internal/deliver/part"
	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/atomicfile"
)

// A destination is where one output goes.
type destination struct {
	name, path, prefix string
	samples            *raster.Type // that --type-NAME chooses
}

func (c *command) finalPaths() (paths []string) {
	for _, d := range c.outputs {
		fallback := d.name + ".nrrd"
		if c.shard != nil {
			fallback = c.shard.FileName(d.name)
		}
		paths = append(paths, cmp.Or(d.path, fallback))
	}
	return paths
}

// snapshotPaths has "" for an output that is in no snapshot.
func (c *command) snapshotPaths(step int) []string {
	paths := make([]string, len(c.outputs))
	for i, d := range c.outputs {
		if c.hasSnapshots(c.Outputs[i]) {
			paths[i] = fmt.Sprintf("%s-%04d.nrrd", cmp.Or(d.prefix, d.name), step)
		}
	}
	return paths
}

// checkShard finds what would keep a part from being written.
func (c *command) checkShard() error {
	if err := c.Splittable(); err != nil {
		return err
	}
	if c.options.SnapshotEvery > 0 {
		return errors.New("--shard and --snapshot do not go together, since a snapshot is of all strands")
	}
	for _, path := range c.finalPaths() {
		if err := part.CheckName(path); err != nil {
			return err
		}
	}
	return nil
}

// checkOutputs finds, before the inputs are read, what would keep the results from being written.
func (c *command) checkOutputs() error {
	if c.shard != nil {
		if err := c.checkShard(); err != nil {
			return err
		}
	}
	taken := map[string]string{}
	if c.printFile != "" {
		taken[atomicfile.Place(c.printFile)] = "-print"
	}
	finals, snapshots := c.finalPaths(), c.snapshotPaths(0)
	for i, out := range c.Outputs {
		if err := save.CheckName(finals[i]); err != nil {
			return err
		}
		paths := output.Files(finals[i], out.Type.Dynamic && c.shard == nil)
		if c.options.SnapshotEvery > 0 && snapshots[i] != "" {
			paths = append(paths, output.Files(snapshots[i], out.Type.Dynamic)...)
		}
		for _, path := range paths {
			if path == save.StandardStream {
				continue
			}
			place := atomicfile.Place(path)
			if other := taken[place]; other != "" {
				return fmt.Errorf("%s and the output %s would both go to %s", other, out.Name, path)
			}
			taken[place] = "the output " + out.Name
			if err := cmp.Or(output.Suits(c.Program, out, path, c.types()), atomicfile.Check(path)); err != nil {
				return err
			}
		}
	}
	return nil
}

// attachFiles has the run write its outputs and its snapshots.
func (c *command) attachFiles(read sources) *output.Set {
	c.saving.Stdout = c.stdout
	files := &output.Set{Program: c.Program, Paths: c.finalPaths(), Types: c.types(), Like: c.like, Saving: c.saving, Warn: func(message string) { c.say("%s", message) }}
	if c.options.Plan, c.options.Stream = files.Plan, files.Stream; c.shard != nil {
		c.shard.Confine(c.args, &c.options, files, part.FingerprintOf)
	}
	if c.options.SnapshotEvery > 0 {
		c.options.Snapshot = func(step int, r *program.Result) error {
			if r.Count == 0 && len(r.Globals) == 0 {
				return nil
			}
			if err := c.checkSnapshot(read, step); err != nil {
				return err
			}
			return files.Save(r, c.snapshotPaths(step))
		}
	}
	return files
}
