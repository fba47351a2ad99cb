package beam_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
)

// A bucket is an object store whose operations can be made to fail. As in those of the
// clouds, an object is there once its writer is closed.
type bucket struct {
	mutex    sync.Mutex
	objects  map[string][]byte
	modified map[string]time.Time
	reads    map[string]int
	faults   []fault
}

// A fault is the next operation of a kind on an object whose name has some ending.
type fault struct{ operation, ending string }

var (
	theBucket   = &bucket{objects: map[string][]byte{}, modified: map[string]time.Time{}, reads: map[string]int{}}
	errInjected = errors.New("the connection was lost")
)

func init() {
	filesystem.Register("bucket", func(context.Context) filesystem.Interface { return theBucket })
}

// newFolder returns the start of names that no other test has.
func newFolder(t *testing.T) string { return "bucket:/" + t.TempDir() + "/" }

func (b *bucket) do(operation, name string, do func() error) error {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if at := slices.IndexFunc(b.faults, func(f fault) bool { return f.operation == operation && strings.HasSuffix(name, f.ending) }); at >= 0 {
		b.faults = slices.Delete(b.faults, at, at+1)
		return errInjected
	}
	if _, exists := b.objects[name]; !exists && !slices.Contains([]string{"write", "list"}, operation) {
		return fs.ErrNotExist
	}
	return do()
}

func (b *bucket) put(name string, data []byte) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.objects[name], b.modified[name] = data, time.Now()
}

func (b *bucket) inject(faults ...fault) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.faults = faults
}

func (b *bucket) timesRead(name string) int {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.reads[name]
}

func (b *bucket) Close() error { return nil }

func (b *bucket) List(_ context.Context, glob string) (names []string, err error) {
	err = b.do("list", glob, func() error {
		names = slices.DeleteFunc(slices.Sorted(maps.Keys(b.objects)), func(name string) bool { ok, _ := path.Match(glob, name); return !ok })
		return nil
	})
	return names, err
}

func (b *bucket) OpenRead(_ context.Context, name string) (r io.ReadCloser, err error) {
	err = b.do("read", name, func() error {
		b.reads[name]++
		r = io.NopCloser(bytes.NewReader(b.objects[name]))
		return nil
	})
	return r, err
}

func (b *bucket) Size(_ context.Context, name string) (size int64, err error) {
	err = b.do("size", name, func() error { size = int64(len(b.objects[name])); return nil })
	return size, err
}

func (b *bucket) LastModified(_ context.Context, name string) (modified time.Time, err error) {
	err = b.do("time", name, func() error { modified = b.modified[name]; return nil })
	return modified, err
}

func (b *bucket) Remove(_ context.Context, name string) error {
	return b.do("remove", name, func() error { delete(b.objects, name); return nil })
}

func (b *bucket) OpenWrite(_ context.Context, name string) (io.WriteCloser, error) {
	return &object{name: name}, nil
}

type object struct {
	name string
	data []byte
}

func (o *object) Write(data []byte) (int, error) {
	if err := theBucket.do("write", o.name, func() error { return nil }); err != nil {
		o.data = append(o.data, data[:len(data)/2]...)
		return len(data) / 2, err
	}
	o.data = append(o.data, data...)
	return len(data), nil
}

func (o *object) Close() error {
	theBucket.put(o.name, o.data)
	return nil
}
