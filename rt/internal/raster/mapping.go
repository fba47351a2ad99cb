package raster

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/godiderot/diderot/rt/internal/memory"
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

// File returns what was known of the file that r's samples are mapped from, or nil.
func (r *Raster) File() os.FileInfo {
	if r.mapping == nil {
		return nil
	}
	return r.mapping.file
}

// A Watch tells whether a mapped file has changed. One that was deleted or replaced
// by another has not.
type Watch struct {
	mapping  *mapping
	modified time.Time
}

// Watch begins one for r's samples. It returns an error if their file has shrunk
// already, so that reading them would fault.
func (r *Raster) Watch() (Watch, error) {
	w := Watch{mapping: r.mapping}
	if now := w.look(); now != nil {
		w.modified = now.ModTime()
	}
	return w, w.Check()
}

func (w Watch) look() os.FileInfo {
	if w.mapping != nil {
		if now, err := os.Stat(w.mapping.path); err == nil && os.SameFile(now, w.mapping.file) {
			return now
		}
	}
	return nil
}

// Check returns an error if what has been read since w began cannot be trusted.
func (w Watch) Check() error {
	switch now := w.look(); {
	case now == nil:
	case now.Size() < w.mapping.end:
		return fmt.Errorf("%s: the file shrank from %d to %d bytes after it was loaded", w.mapping.path, w.mapping.file.Size(), now.Size())
	case !now.ModTime().Equal(w.modified):
		return fmt.Errorf("%s: the file was written to during the run", w.mapping.path)
	}
	return nil
}

// Part returns some bytes of r as samples that are stored in this order. It shares them if it can.
func (r *Raster) Part(t Type, start, n int, order binary.ByteOrder) (*Raster, error) {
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
