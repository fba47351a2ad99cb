package beam

import (
	"fmt"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
)

func init() {
	register.DoFn2x1[Job, func(string, Job), error](&claimFn{})
	register.DoFn3x1[string, func(*Job) bool, func(Job), error](&settleFn{})
	register.Emitter2[string, Job]()
	register.Emitter1[Job]()
}

// distinct returns each job once, and fails the pipeline if two would write one file.
func distinct(s beam.Scope, common stage, jobs beam.PCollection) (beam.PCollection, error) {
	if !jobs.IsValid() || jobs.Type().Type() != reflect.TypeFor[Job]() {
		return beam.PCollection{}, fmt.Errorf("the jobs must be a PCollection of Job, not %s", jobs)
	}
	return beam.ParDo(s, &settleFn{common}, beam.GroupByKey(s, beam.ParDo(s, &claimFn{common}, jobs))), nil
}

// claims returns the places of the files that the job writes. One that only prints claims its
// own key, so that it runs too.
func (r *run) claims() (places []string) {
	for _, name := range r.files() {
		places = append(places, place(name))
	}
	if places == nil {
		return []string{r.key()}
	}
	return places
}

// A claimFn emits a job once for each of its claims, with that as the key.
type claimFn struct{ Stage stage }

func (fn *claimFn) ProcessElement(job Job, emit func(string, Job)) error {
	r, err := job.open(fn.Stage.Digest)
	if err != nil {
		return err
	}
	for _, claim := range r.claims() {
		emit(claim, job)
	}
	return nil
}

// A settleFn gets all the jobs that write one file, and fails unless they are equal. It emits
// the job only for the first of its files, so that each job comes out once.
type settleFn struct{ Stage stage }

func (fn *settleFn) ProcessElement(file string, next func(*Job) bool, emit func(Job)) error {
	var job, other Job
	next(&job)
	r, err := job.open(fn.Stage.Digest)
	for err == nil && next(&other) {
		var rival run
		if rival, err = other.open(fn.Stage.Digest); err == nil && rival.key() != r.key() {
			err = fmt.Errorf("two jobs that differ would both write %s: %s, and %s", file, job, other)
		}
	}
	if err == nil && r.claims()[0] == file {
		emit(job)
	}
	return err
}
