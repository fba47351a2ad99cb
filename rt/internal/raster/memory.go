package raster

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
)

const (
	// minMapped is the size from which mapping a file beats reading it.
	minMapped = 256 << 10

	// heapArena is the unit in which Go's heap takes address space.
	heapArena = 64 << 20
)

// A mapping is the identity of a mapped file. The file is unmapped when its
// mapping becomes unreachable.
type mapping struct {
	path string
	file os.FileInfo
	end  int64 // offset just past the mapped bytes
}

// MapFile makes r.Data the n bytes of f at offset, mapped read-only. It returns
// false, and the caller reads them instead, where that is impossible or slower.
func (r *Raster) MapFile(f *os.File, offset int64, n int) bool {
	unalignedOK := runtime.GOARCH == "amd64" || runtime.GOARCH == "arm64"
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
	r.mapping = &mapping{path: path, file: info, end: offset + int64(n)}
	runtime.AddCleanup(r.mapping, unmapPages, pages)
	return true
}

// Check returns an error if r's samples are mapped from a file that has since
// shrunk, so that reading them would fault. A file that was deleted or replaced
// by another is harmless.
func (r *Raster) Check() error {
	if r.mapping == nil {
		return nil
	}
	now, err := os.Stat(r.mapping.path)
	if err == nil && os.SameFile(now, r.mapping.file) && now.Size() < r.mapping.end {
		return fmt.Errorf("%s: the file shrank from %d to %d bytes after it was loaded",
			r.mapping.path, r.mapping.file.Size(), now.Size())
	}
	return nil
}

// Alloc returns n zero bytes, or an error if the system would refuse them.
func Alloc(n int) ([]byte, error) {
	if err := CheckMemory(n); err != nil {
		return nil, err
	}
	return make([]byte, n), nil
}

// CheckMemory returns an error if the system would refuse n more bytes, as it
// does under ulimit -v. Go itself ends the process when that happens.
func CheckMemory(n int) error {
	if n >= heapArena/4 && (n > MaxBytes-2*heapArena || !canReserve(n+2*heapArena)) {
		return fmt.Errorf("there is not enough memory for %d MiB of samples", n>>20)
	}
	return nil
}
