package beam

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/godiderot/diderot/rt/internal/deliver/part"
)

// Each runs each [Job] of a bounded or windowed PCollection on one worker, and returns a
// PCollection of the names of the files that have been written. Equal jobs run once.
// The pipeline fails if two that differ name one output file.
func (p *Program[Inputs]) Each(s beam.Scope, jobs beam.PCollection) (beam.PCollection, error) {
	code, err := p.generated()
	if err != nil {
		return beam.PCollection{}, err
	}
	s, common := s.Scope("diderot.Each"), stage{Digest: code.Digest}
	jobs, err = distinct(s, common, jobs)
	if err != nil {
		return jobs, err
	}
	return beam.ParDo(s, &runFn{Stage: common}, beam.Reshuffle(s, jobs)), nil
}

// Split is [Program.Each], but runs each job in this many parts, and then merges those.
// Until the merge is done, the parts lie beside the outputs.
//
// It is an error if the program's strands interact, or if it has no output.
func (p *Program[Inputs]) Split(s beam.Scope, parts int, jobs beam.PCollection) (beam.PCollection, error) {
	code, err := p.generated()
	if err != nil {
		return beam.PCollection{}, err
	}
	if len(code.Outputs) == 0 {
		return beam.PCollection{}, fmt.Errorf("%s has no output to make parts of; run it with Each", code.Source)
	}
	if err := cmp.Or(code.Splittable(), part.Shard{Index: 1, Count: parts}.Check()); err != nil {
		return beam.PCollection{}, err
	}
	s, common := s.Scope("diderot.Split"), stage{Digest: code.Digest, Parts: parts}
	jobs, err = distinct(s, common, jobs)
	if err != nil {
		return jobs, err
	}
	tasks := beam.Reshuffle(s, beam.ParDo(s, &fanOutFn{Stage: common}, jobs))
	computed := beam.GroupByKey(s, beam.ParDo(s, &partFn{Stage: common}, tasks))
	// A runner may retry a merge until its result has passed a shuffle. So the parts are
	// removed only after one.
	merged := beam.Reshuffle(s, beam.ParDo(s, &mergeFn{Stage: common}, computed))
	return beam.ParDo(s, &tidyFn{Stage: common}, merged), nil
}

func init() {
	beam.RegisterType(reflect.TypeFor[task]())
	register.DoFn3x1[context.Context, Job, func(string), error](&runFn{})
	register.DoFn2x0[Job, func(task)](&fanOutFn{})
	register.DoFn2x3[context.Context, task, string, Job, error](&partFn{})
	register.DoFn3x2[context.Context, string, func(*Job) bool, Job, error](&mergeFn{})
	register.DoFn3x1[context.Context, Job, func(string), error](&tidyFn{})
	register.Emitter1[string]()
	register.Emitter1[task]()
	register.Iter1[Job]()
}

// A stage is what a DoFn knows of its transform.
type stage struct {
	Digest string
	Parts  int
}

// A task is one shard of a job.
type task struct {
	Job   Job
	Index int
}

type runFn struct {
	Stage stage
	since time.Time
}

func (fn *runFn) Setup() { fn.since = time.Now() }

func (fn *runFn) ProcessElement(ctx context.Context, job Job, emit func(string)) error {
	r, err := job.open(fn.Stage.Digest)
	if err != nil {
		return err
	}
	if err := r.compute(ctx, nil, fn.since); err != nil {
		return r.blame(err)
	}
	for _, name := range r.files() {
		emit(name)
	}
	return nil
}

type fanOutFn struct{ Stage stage }

func (fn *fanOutFn) ProcessElement(job Job, emit func(task)) {
	for i := range fn.Stage.Parts {
		emit(task{job, i + 1})
	}
}

type partFn struct {
	Stage stage
	since time.Time
}

func (fn *partFn) Setup() { fn.since = time.Now() }

func (fn *partFn) ProcessElement(ctx context.Context, t task) (string, Job, error) {
	job := t.Job
	r, err := job.open(fn.Stage.Digest)
	if err != nil {
		return "", job, err
	}
	return r.key(), job, r.blame(r.compute(ctx, &part.Shard{Index: t.Index, Count: fn.Stage.Parts}, fn.since))
}

type mergeFn struct{ Stage stage }

func (fn *mergeFn) ProcessElement(ctx context.Context, _ string, next func(*Job) bool) (job Job, err error) {
	next(&job) // the others are the same
	r, err := job.open(fn.Stage.Digest)
	if err != nil {
		return job, err
	}
	return job, r.blame(r.merge(ctx, fn.Stage.Parts))
}

type tidyFn struct{ Stage stage }

func (fn *tidyFn) ProcessElement(ctx context.Context, job Job, emit func(string)) error {
	r, err := job.open(fn.Stage.Digest)
	if err != nil {
		return err
	}
	r.removeParts(ctx, fn.Stage.Parts)
	for _, name := range r.files() {
		emit(name)
	}
	return nil
}
