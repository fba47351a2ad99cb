package beam

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"

	"github.com/godiderot/diderot/rt/internal/deliver/output"
	"github.com/godiderot/diderot/rt/internal/deliver/part"
	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/program"
)

// A run is a job on a worker.
type run struct {
	spec
	program *program.Program
}

// blame tells which of many jobs has failed.
func (r *run) blame(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("the job for %s: %w", cmp.Or(cmp.Or(r.Paths...), cmp.Or(r.imageNames()...), r.program.Source), err)
}

// opensFile reports whether an output is wanted, and is the first of those that share its file.
func (r *run) opensFile(output int) bool {
	return r.Paths[output] != "" && slices.Index(r.Paths, r.Paths[output]) == output
}

// files returns those that the job writes.
func (r *run) files() (names []string) {
	for i, path := range r.Paths {
		if r.opensFile(i) {
			names = append(names, output.Files(path, r.program.Outputs[i].Type.Dynamic)...)
		}
	}
	return names
}

func (r *run) saving() (o save.Options) {
	if r.Range != nil {
		o.Range = (*[2]float64)(r.Range)
	}
	return o
}

// partNames returns a function that names the part for one shard of an output. The name has the
// job's key in it, so that a part of another job is never taken for one of this job.
func (r *run) partNames() func(output int, shard part.Shard) string {
	key := r.key()
	return func(output int, shard part.Shard) string {
		stem := r.Paths[output] + "." + key
		if !r.opensFile(output) {
			stem += fmt.Sprint(".", output)
		}
		return shard.FileName(stem)
	}
}

func warnings(ctx context.Context) func(string) {
	return func(message string) { log.Warn(ctx, message) }
}

// A printer sends what a program prints to Beam's log.
type printer func(text string)

func (p printer) Write(text []byte) (int, error) {
	p(string(text))
	return len(text), nil
}

// compute runs the job and writes its outputs or, given a shard, that shard's parts. A cached
// image is used without a look at its files if they have been checked after the time since.
func (r *run) compute(ctx context.Context, shard *part.Shard, since time.Time) (err error) {
	store := newStore(ctx)
	defer store.close()
	held := images.hold(r.imageNames())
	defer held.release()
	args := make([]program.Argument, len(r.Inputs))
	for i, in := range r.Inputs {
		if args[i] = (program.Argument{Set: !in.IsUnset, Words: in.Words, Strings: in.Strings}); in.File == "" {
			continue
		}
		if args[i].Raster, err = held.load(store, in.File, since); err != nil {
			return fmt.Errorf("input %s: %w", r.program.Inputs[i].Name, err)
		}
	}
	files := &output.Set{Program: r.program, Paths: make([]string, len(r.Paths)), Types: r.Types, Saving: r.saving(), Warn: warnings(ctx)}
	defer files.Discard()
	if r.Like != "" {
		if files.Like, err = held.load(store, r.Like, since); err == nil {
			files.Like, err = output.Model(files.Like, r.Space)
		}
		if err != nil {
			return fmt.Errorf("the image for Like: %w", err)
		}
	}
	for i, path := range r.Paths {
		if path == "" {
			continue
		}
		if shard != nil {
			path = r.partNames()(i, *shard)
		}
		if files.Paths[i], err = store.stage(path, r.program.Outputs[i].Type.Dynamic && shard == nil); err != nil {
			return err
		}
	}
	options := program.Options{
		Limit: r.Limit, Strict: r.Strict, Space: r.Space, Plan: files.Plan, Stream: files.Stream,
		Print: printer(func(text string) { log.Info(ctx, text) }), Warn: files.Warn,
	}
	if shard != nil {
		shard.Confine(args, &options, files, held.fingerprint)
	}
	result, err := r.program.Run(ctx, args, options)
	if err == nil {
		err = files.Finish(result)
	}
	return deliver(store, err)
}

// deliver uploads what has been written, and returns the error of the writing. If that is only
// for lack of strands, the global outputs have still been written.
func deliver(store *store, err error) error {
	if err != nil && !errors.Is(err, output.ErrNoStrands) {
		return err
	}
	return cmp.Or(store.deliver(), err)
}

// partsOf returns the parts of the outputs that go to a path.
func (r *run) partsOf(path string, count int) (names []string) {
	name := r.partNames()
	for output := range r.Paths {
		for i := 0; i < count && r.Paths[output] == path; i++ {
			names = append(names, name(output, part.Shard{Index: i + 1, Count: count}))
		}
	}
	return names
}

func (r *run) merge(ctx context.Context, parts int) error {
	store := newStore(ctx)
	defer store.close()
	merger := part.Merger{Open: store.open, Warn: warnings(ctx)}
	var empty error
	for i, path := range r.Paths {
		if !r.opensFile(i) {
			continue
		}
		local, err := store.stage(path, r.program.Outputs[i].Type.Dynamic)
		if err == nil {
			err = merger.Merge(ctx, local, r.partsOf(path, parts))
		}
		if errors.Is(err, output.ErrNoStrands) {
			empty = err
		} else if err != nil {
			return err
		}
	}
	return deliver(store, empty)
}

// removeParts only logs its errors, since the job's outputs are already complete.
func (r *run) removeParts(ctx context.Context, parts int) {
	store := newStore(ctx)
	defer store.close()
	for i, path := range r.Paths {
		if !r.opensFile(i) {
			continue
		}
		for _, name := range r.partsOf(path, parts) {
			if err := store.remove(name); err != nil {
				log.Warnf(ctx, "cannot remove the part %s: %v", name, err)
			}
		}
	}
}
