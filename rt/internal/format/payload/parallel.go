package payload

import (
	"iter"
	"runtime"
	"runtime/debug"
	"sync"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// A Job decodes or writes one piece of an image.
type Job func() error

// Failing returns a job that only reports an error.
func Failing(err error) Job { return func() error { return err } }

// OnAllCores runs jobs until one fails, and returns the error of the earliest that did. The
// sequence runs in the caller's goroutine, so it may use a [Folder].
func OnAllCores(jobs iter.Seq[Job]) (first error) {
	type numbered struct {
		Job
		number int
	}
	var (
		queue    = make(chan numbered, runtime.GOMAXPROCS(0))
		workers  sync.WaitGroup
		mutex    sync.Mutex
		failedAt int
	)
	for range cap(queue) {
		workers.Go(func() {
			for job := range queue {
				err := job.Run()
				mutex.Lock()
				if err != nil && (first == nil || job.number < failedAt) {
					first, failedAt = err, job.number
				}
				mutex.Unlock()
			}
		})
	}
	defer workers.Wait()
	defer close(queue)
	number := 0
	for job := range jobs {
		queue <- numbered{job, number}
		number++
		mutex.Lock()
		failed := first != nil
		mutex.Unlock()
		if failed {
			break
		}
	}
	return
}

// Run does the job. A mapped file that shrinks meanwhile gives an error.
func (job Job) Run() (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer raster.CatchFault(&err)
	return job()
}
