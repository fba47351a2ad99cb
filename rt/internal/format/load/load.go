// Package load opens an image file and picks the reader for its format.
package load

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/nifti"
	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A FileSystem is the operating system's, an fs.FS, or another store of files.
type FileSystem struct {
	Open  payload.Opener
	Stat  func(name string) (fs.FileInfo, error)
	List  func(folder string) ([]string, error) // in order of name
	Split func(name string) (dir, base string)
	Join  func(dir, name string) string

	// Used, unless it is nil, is told of each file that an image is read from.
	Used func(name string)
}

func (s FileSystem) use(name string) {
	if s.Used != nil {
		s.Used(name)
	}
}

// System returns the operating system's file system.
func System() FileSystem {
	return FileSystem{
		Open: func(name string) (fs.File, error) { return os.Open(name) }, Stat: os.Stat, Split: filepath.Split,
		List: func(folder string) ([]string, error) { return names(os.ReadDir(folder)) },
		Join: func(dir, name string) string {
			if filepath.IsAbs(name) {
				return name
			}
			return dir + name // Join would cancel ".." against a linked folder
		},
	}
}

func names(entries []fs.DirEntry, err error) ([]string, error) {
	list := make([]string, len(entries))
	for i, e := range entries {
		list[i] = e.Name()
	}
	return list, err
}

// File reads the image at a path, or for "-" from standard input.
func File(name string) (*raster.Raster, error) { return System().loadOrStdin(name) }

func (s FileSystem) loadOrStdin(name string) (*raster.Raster, error) {
	if name == "-" {
		s.use("/dev/stdin")
		return named("standard input")(Reader(os.Stdin))
	}
	return s.Load(name)
}

// FS reads an image in a file system.
func FS(fsys fs.FS, name string) (*raster.Raster, error) {
	return FileSystem{
		Open: fsys.Open, Stat: func(name string) (fs.FileInfo, error) { return fs.Stat(fsys, name) },
		List:  func(folder string) ([]string, error) { return names(fs.ReadDir(fsys, folder)) },
		Split: path.Split, Join: func(dir, name string) string { return path.Join(dir, name) },
	}.Load(name)
}

// Load reads the image with this name.
func (s FileSystem) Load(name string) (*raster.Raster, error) { return named(name)(s.read(name)) }

// Reader reads an image that needs no other file.
func Reader(r io.Reader) (*raster.Raster, error) {
	image, err := read(payload.NewSource(r))
	if err == nil {
		image.KeepConversions()
	}
	return image, err
}

// named returns a function that adds the name of the file to the image or the error from a
// read.
func named(name string) func(*raster.Raster, error) (*raster.Raster, error) {
	return func(r *raster.Raster, err error) (*raster.Raster, error) {
		if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) && pathErr.Path == name {
			err = pathErr.Err
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		r.Name = name
		r.KeepConversions()
		return r, nil
	}
}

func (s FileSystem) read(name string) (*raster.Raster, error) {
	f, err := s.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // it was only read
	if info, err := f.Stat(); err == nil && info.IsDir() {
		return s.readFolder(name)
	}
	s.use(name)
	src := payload.NewSource(f)
	dir, base := s.Split(name)
	src.Name, src.Beside = base, func(name string) (fs.File, error) {
		s.use(s.Join(dir, name))
		return s.opener(dir)(name)
	}
	if header, isData := nifti.Sibling(base, ".img", ".hdr"); isData {
		for _, header := range []string{header, header + ".gz"} {
			if src.Has(header) {
				return s.read(s.Join(dir, header))
			}
		}
	}
	return read(src)
}

var errSpecial = errors.New("it is not a plain file")

// opener opens only plain files, since a header that names a pipe or a device could make a run hang.
func (s FileSystem) opener(dir string) payload.Opener {
	return func(name string) (fs.File, error) {
		if info, err := s.Stat(s.Join(dir, name)); err == nil && !info.Mode().IsRegular() {
			return nil, fmt.Errorf("cannot read %s: %w", raster.Printable(name), errSpecial)
		}
		return s.Open(s.Join(dir, name))
	}
}

// readFolder reads the DICOM files in a folder, and passes over all else.
func (s FileSystem) readFolder(name string) (*raster.Raster, error) {
	if Optional.Series == nil {
		return nil, errNotLinked("a folder of DICOM slices")
	}
	entries, err := s.List(name)
	if err != nil {
		return nil, err
	}
	open := s.opener(name + "/")
	return Optional.Series(func(yield func(*payload.Source, error) bool) {
		for _, entry := range entries {
			take := func(src *payload.Source, err error) bool {
				s.use(s.Join(name+"/", entry))
				return yield(src, err)
			}
			if !strings.HasPrefix(entry, ".") && !offer(open, entry, take) {
				return
			}
		}
	})
}

// offer yields a file if it is DICOM, and an error if it cannot be read or only its name says
// that it is DICOM. It skips other files, and reports whether to go on.
func offer(open payload.Opener, name string, yield func(*payload.Source, error) bool) bool {
	f, err := open(name)
	if err != nil {
		return errors.Is(err, errSpecial) || yield(nil, err)
	}
	defer func() { _ = f.Close() }() // it was only read
	src, err := unzip(payload.NewSource(f))
	if err != nil {
		return yield(nil, fmt.Errorf("%s: %w", raster.Printable(name), err))
	}
	src.Name = name
	start, _ := src.Peek(sniffSize)
	switch extension := strings.ToLower(path.Ext(name)); {
	case isDICOM(start):
		return yield(src, nil)
	case payload.IsLFSPointer(start):
		return yield(nil, fmt.Errorf("%s: %w", raster.Printable(name), payload.ErrLFSPointer))
	case extension == ".dcm" || extension == ".ima" || extension == ".dicom":
		return yield(nil, fmt.Errorf("%s is not a DICOM file, or is truncated", raster.Printable(name)))
	}
	return true
}
