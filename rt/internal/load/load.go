// Package load opens an image file and picks the reader for its format.
package load

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"github.com/godiderot/diderot/rt/internal/nrrd"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/table"
)

// File reads the image at a path, or for "-" from standard input.
func File(name string) (*raster.Raster, error) {
	if name == "-" {
		return named("standard input")(Reader(os.Stdin))
	}
	return fromFiles(name, func(name string) (fs.File, error) { return os.Open(name) }, func(other string) string {
		if filepath.IsAbs(other) {
			return other
		}
		return filepath.Join(filepath.Dir(name), other)
	})
}

// FS reads an image in a file system.
func FS(fsys fs.FS, name string) (*raster.Raster, error) {
	return fromFiles(name, fsys.Open, func(other string) string { return path.Join(path.Dir(name), other) })
}

// Reader reads an image that needs no other file.
func Reader(r io.Reader) (*raster.Raster, error) { return read(r, nil) }

func fromFiles(name string, open nrrd.Opener, beside func(string) string) (*raster.Raster, error) {
	f, err := open(name)
	if err != nil {
		return named(name)(nil, err)
	}
	defer func() { _ = f.Close() }() // it was only read
	return named(name)(read(f, func(other string) (fs.File, error) { return open(beside(other)) }))
}

// named gives the result of a read its file's name.
func named(name string) func(*raster.Raster, error) (*raster.Raster, error) {
	return func(r *raster.Raster, err error) (*raster.Raster, error) {
		if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) && pathErr.Path == name {
			err = pathErr.Err
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		r.Name = name
		return r, nil
	}
}

func read(r io.Reader, open nrrd.Opener) (*raster.Raster, error) {
	r, start, err := peek(r)
	switch {
	case err != nil:
		return nil, err
	case nrrd.Sniff(start):
		return nrrd.Read(r, open)
	case len(start) == 0:
		return nil, errors.New("the file is empty")
	case bytes.HasPrefix(start, []byte("version https://git-lfs")):
		return nil, errors.New("this is a Git LFS pointer, not an image; run `git lfs pull`")
	}
	out, err := table.Read(r)
	if errors.Is(err, table.ErrOther) {
		return nil, errors.New("this is not a NRRD file or a table of numbers; `unu save -f nrrd` converts PNG, PNM and VTK")
	}
	return out, err
}

// peek returns the first bytes of r, and a reader of all of it. A file that can
// be mapped stays one.
func peek(r io.Reader) (io.Reader, []byte, error) {
	const size = 512
	if f, ok := r.(*os.File); ok {
		if at, err := f.Seek(0, io.SeekCurrent); err == nil && at == 0 {
			start := make([]byte, size)
			if n, err := f.ReadAt(start, 0); err == nil || err == io.EOF {
				return f, start[:n], nil
			}
		}
	}
	buffered := bufio.NewReader(r)
	start, err := buffered.Peek(size)
	if err == io.EOF {
		err = nil
	}
	return buffered, start, err
}
