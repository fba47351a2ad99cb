package raster

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/godiderot/diderot/rt/internal/system/memory"
)

const (
	// minMapped is the size from which mapping a file beats reading it.
	minMapped = 256 << 10

	unalignedOK = runtime.GOARCH == "amd64" || runtime.GOARCH == "arm64"
)

// A mapping is the identity of a mapped file. The file is unmapped when its
// mapping becomes unreachable.
type mapping struct {
	path string
	file os.FileInfo
	end  int64 // offset just past the mapped bytes

	pages []byte
	sparing
}

// MapFile makes r.Data the n bytes of f at offset, mapped read-only. It returns
// false, and the caller reads them instead, where that is impossible or slower.
func (r *Raster) MapFile(f *os.File, offset int64, n int) bool {
	if n < minMapped || !unalignedOK && offset%int64(r.Type.Size()) != 0 {
		return false
	}
	info, err := f.Stat()
	if err != nil || info.Size()-offset < int64(n) {
		return false
	}
	path, err := filepath.Abs(f.Name())
	if err != nil {
		return false
	}
	slack := int(offset % int64(os.Getpagesize()))
	pages, err := mapPages(f, offset-int64(slack), slack+n)
	if err != nil {
		return false
	}
	r.Data = pages[slack : slack+n : slack+n]
	r.mapping = &mapping{path: path, file: info, end: offset + int64(n), pages: pages}
	runtime.AddCleanup(r.mapping, unmapPages, pages)
	return true
}

// IsMapped reports whether r's samples are mapped from a file.
func (r *Raster) IsMapped() bool { return r.mapping != nil }

// File returns the path of the file that r's samples are mapped from, or "", and when that was modified.
func (r *Raster) File() (path string, modified time.Time) {
	if r.mapping == nil {
		return "", time.Time{}
	}
	return r.mapping.path, r.mapping.file.ModTime()
}

// A Watch tells whether a mapped file has changed since it was loaded. Deleting the file or
// replacing it by another is no change, since the mapping keeps the old contents. A Watch
// holds the file open, so it still works if the file is then moved.
type Watch struct {
	mapping *mapping
	file    *os.File // nil if there is nothing to watch
}

// Watch starts to watch the file that r's samples are mapped from. The caller must close the
// result.
func (r *Raster) Watch() Watch {
	w := Watch{mapping: r.mapping}
	if r.mapping != nil {
		if now, err := os.Stat(r.mapping.path); err == nil && os.SameFile(now, r.mapping.file) {
			w.file, _ = os.Open(r.mapping.path) // if this fails, CatchFault still guards the reads
		}
	}
	return w
}

// Check returns an error if the samples cannot be trusted, or reading them would fault.
func (w Watch) Check() error {
	if w.file == nil {
		return nil
	}
	switch now, err := w.file.Stat(); {
	case err != nil || !os.SameFile(now, w.mapping.file):
	case now.Size() < w.mapping.end:
		return fmt.Errorf("%s: the file shrank from %d to %d bytes after it was loaded", w.mapping.path, w.mapping.file.Size(), now.Size())
	case !now.ModTime().Equal(w.mapping.file.ModTime()):
		return fmt.Errorf("%s: the file was written to after it was loaded", w.mapping.path)
	}
	return nil
}

// Close ends w.
func (w Watch) Close() {
	if w.file != nil {
		_ = w.file.Close() // it was not even read
	}
}

// Slice returns the n bytes of r from start on as samples of type t, which are stored in this
// byte order. It copies them only if they must be swapped or aligned.
func (r *Raster) Slice(t Type, start, n int, order binary.ByteOrder) (*Raster, error) {
	out := *r
	out.Type, out.Data = t, r.Data[start:][:n:n]
	if (t.Size() == 1 || IsHostOrder(order)) && (unalignedOK || start%t.Size() == 0) {
		return &out, nil
	}
	own, err := out.copied()
	if err == nil {
		ToHostOrder(own.Data, t, order)
	}
	return own, err
}

// Unmapped returns r with samples that do not depend on any file.
func (r *Raster) Unmapped() (*Raster, error) {
	if r.mapping == nil {
		return r, nil
	}
	return r.copied()
}

func (r *Raster) copied() (*Raster, error) {
	data, err := memory.Make[byte](len(r.Data))
	if err != nil {
		return nil, err
	}
	copy(data, r.Data)
	runtime.KeepAlive(r)
	return r.with(r.Type, data), nil
}

// CatchFault turns a read of a mapped file that has shrunk into an error. It must be
// deferred, under [debug.SetPanicOnFault].
func CatchFault(err *error) {
	switch p := recover().(type) {
	case nil:
	case interface{ Addr() uintptr }:
		*err = errors.New("the file shrank while it was being read")
	default:
		panic(p)
	}
}
