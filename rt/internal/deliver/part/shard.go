// Package part writes some of a run's strands to a file, and merges such files.
//
// A part is one output of one shard: a NRRD list whose key/value pairs say what run it is
// from and what the whole looks like. Users store parts, so every version stays readable.
package part

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/internal/deliver/output"
	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/program"
)

// MaxShards limits the shards of one run.
const MaxShards = 1_000_000

// A Shard is one of some ranges of strands whose sizes differ by at most one. A global output is
// cut in the same way, as if its voxels, or its one value, were strands.
type Shard struct {
	Index, Count int // Index counts from 1
}

// ParseShard reads I/N.
func ParseShard(text string) (s Shard, err error) {
	index, count, _ := strings.Cut(text, "/")
	if s.Index, err = strconv.Atoi(index); err == nil {
		s.Count, err = strconv.Atoi(count)
	}
	if err != nil {
		return s, fmt.Errorf("%.40q is not two whole numbers such as 3/16", text)
	}
	return s, s.Check()
}

// Check returns an error unless there is such a shard.
func (s Shard) Check() error {
	switch {
	case s.Count < 1 || s.Count > MaxShards:
		return fmt.Errorf("a run has from 1 to %d parts, not %d", MaxShards, s.Count)
	case s.Index < 1 || s.Index > s.Count:
		return fmt.Errorf("there is no part %d; they count from 1 to %d", s.Index, s.Count)
	}
	return nil
}

// Span returns the shard's strands, out of a total: from from up to, but not including, to.
func (s Shard) Span(total int64) (from, to int64) {
	return total * int64(s.Index-1) / int64(s.Count), total * int64(s.Index) / int64(s.Count)
}

// FileName returns a name for the shard's part that sorts with those of the others.
func (s Shard) FileName(stem string) string {
	return fmt.Sprintf("%s-%0*d-of-%d.nrrd", stem, len(strconv.Itoa(s.Count)), s.Index, s.Count)
}

// CheckName returns an error if a name would promise another format than a part has.
func CheckName(path string) error {
	if err := save.CheckName(path); err != nil {
		return err
	}
	if !save.IsNRRD(path) {
		return fmt.Errorf("cannot write %s: a part is a NRRD, so name it .nrrd; `diderot merge -o OUT%s` makes that format of the parts", path, save.Extension(path))
	}
	return nil
}

// Confine changes a run's options and files so that it computes only this shard, and writes its
// outputs as parts. Fingerprint is [FingerprintOf], or a function that caches its results.
func (s Shard) Confine(args []program.Argument, options *program.Options, files *output.Set, fingerprint Fingerprinter) {
	var run origin
	options.Part, options.SplitsGlobals = s.Span, true
	options.Plan = func(r *program.Result) (err error) {
		if run.program == "" { // each global output has a plan too, but the images need be read only once
			if run, err = originOf(files.Program, args, *options, fingerprint); err != nil {
				return err
			}
		}
		return files.Plan(r)
	}
	files.Divert = func(f output.Form, path string, plan *program.Result, room int) (output.Stream, error) {
		return begin(path, &header{origin: run, Form: f, Shard: s, span: files.Saving.Range, path: plan.Path}, files.Saving, room)
	}
}
