package cli

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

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
	taken := claims{}
	if c.printFile != "" {
		taken[atomicfile.Place(c.printFile)] = "-print"
	}
	if c.worldFile != "" {
		if err := taken.add(c.worldFile, "--world-json"); err != nil {
			return err
		}
	}
	finals, snapshots := c.finalPaths(), c.snapshotPaths(0)
	for i, out := range c.Outputs {
		if err := save.CheckName(finals[i]); err != nil {
			return err
		}
		var paths []string
		if first := slices.Index(finals, finals[i]); first == i || out.Global || !save.HoldsClouds(finals[i]) { // or else they may share it
			paths = c.filesOf(i, finals[i])
		}
		if c.options.SnapshotEvery > 0 && snapshots[i] != "" {
			paths = append(paths, output.Files(snapshots[i], out.Type.Dynamic)...)
		}
		for _, path := range paths {
			if path == save.StandardStream {
				continue
			}
			if err := cmp.Or(taken.add(path, "the output "+out.Name), atomicfile.Check(path)); err != nil {
				return err
			}
		}
	}
	if c.shard != nil {
		return nil
	}
	return c.set().Check()
}

// filesOf returns the files that an output's path stands for.
func (c *command) filesOf(i int, path string) []string {
	if c.shard != nil {
		return []string{path}
	}
	return output.Files(path, c.Outputs[i].Type.Dynamic)
}

// claims has what goes to each file, by the file's [atomicfile.Place].
type claims map[string]string

func (all claims) add(path, what string) error {
	place := atomicfile.Place(path)
	isFrame := func(pattern, name string) bool {
		frames := save.FramesOf(pattern)
		return frames != nil && frames.Has(name)
	}
	for _, other := range slices.Sorted(maps.Keys(all)) {
		if other == place || isFrame(other, place) || isFrame(place, other) {
			return fmt.Errorf("%s and %s would both go to %s", all[other], what, path)
		}
	}
	all[place] = what
	return nil
}

func (c *command) set() *output.Set {
	c.saving.Stdout = c.stdout
	return &output.Set{
		Program: c.Program, Paths: c.finalPaths(), Carried: c.carried, Types: c.types(), Like: c.like, Saving: c.saving,
		Warn: func(message string) { c.say("%s", message) },
	}
}

// attachFiles has the run write its outputs and its snapshots.
func (c *command) attachFiles(read sources) *output.Set {
	for _, out := range c.Outputs {
		if c.carried[out.Name] != "" {
			c.carried[out.Name] = read.freeName(out, ".nrrd")
		}
	}
	files := c.set()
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
