package zarr

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/godiderot/diderot/rt/internal/format/payload"
)

// maxChunks limits a read, since even a chunk that is absent takes time.
const maxChunks = 1 << 24

// A reading turns the chunks of an array into jobs that decode them.
type reading struct {
	*array
	yield  func(payload.Job) bool
	spares sync.Pool // of *[]byte, so that decoded chunks do not pile up as garbage
}

var errStopped = errors.New("a job has failed")

// readChunks fills a window of an array, whose output starts as zeros.
func (s *store) readChunks(a *array, w window) error {
	if n := w.chunks(a.chunks.shape); n > maxChunks {
		return fmt.Errorf("%d chunks are more than the limit of %d", n, maxChunks)
	}
	return payload.OnAllCores(func(yield func(payload.Job) bool) {
		r := &reading{array: a, yield: yield}
		for index, part := range w.split(a.chunks.shape) {
			name := a.key(index)
			err := s.with(name, func(file *io.SectionReader) error { return r.chunk(name, a.chunks, file, part) })
			if err != nil {
				if !errors.Is(err, errStopped) {
					yield(payload.Failing(within(name, err)))
				}
				return
			}
		}
	})
}

// chunk reads what a window needs of a chunk, which is nil if it is absent.
func (r *reading) chunk(name string, p *pipeline, stored *io.SectionReader, w window) error {
	w.spans = permuted(w.spans, p.axes)
	switch {
	case stored == nil && slices.Max(r.fill) == 0:
		return nil
	case stored == nil:
		return r.start(func() error {
			w.take(r.fill, nil, len(r.fill))
			return nil
		})
	case p.shard != nil:
		return r.shard(name, p, stored, w)
	}
	data, err := readAll(stored)
	if err != nil {
		return err
	}
	return r.start(func() (err error) {
		spare, ok := r.spares.Get().(*[]byte)
		if !ok {
			spare = new([]byte)
		}
		defer r.spares.Put(spare)
		if *spare, err = p.elements(data, *spare); err == nil {
			w.take(*spare, permuted(p.shape, p.axes), p.element.Size())
		}
		return within(name, err)
	})
}

func (r *reading) shard(name string, p *pipeline, stored *io.SectionReader, w window) error {
	if len(p.stages) > 0 {
		data, err := readAll(stored)
		if err == nil {
			data, err = p.undoStages(data, nil)
		}
		if err != nil {
			return err
		}
		stored = inMemory(data)
	}
	find, err := p.shard.open(stored)
	if err != nil {
		return err
	}
	for index, part := range w.split(p.shard.inner.shape) {
		inner, err := find(index)
		if err == nil {
			err = r.chunk(name, p.shard.inner, inner, part)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *reading) start(job payload.Job) error {
	if !r.yield(job) {
		return errStopped
	}
	return nil
}
