// Package load opens an image file and picks the reader for its format.
package load

import (
	"cmp"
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
	"github.com/godiderot/diderot/rt/internal/format/pick"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A FileSystem is the operating system's, an fs.FS, or another store of files.
type FileSystem struct {
	Open  payload.Opener
	Stat  func(name string) (fs.FileInfo, error)
	List  func(folder string) ([]string, error) // as in a [payload.Folder]
	Split func(name string) (dir, base string)
	Join  func(dir, name string) string

	// Resolve, unless it is nil, follows the links in a name.
	Resolve func(name string) (string, error)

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
		Open: func(name string) (fs.File, error) { return os.Open(name) }, Stat: os.Stat, Split: filepath.Split, Resolve: filepath.EvalSymlinks,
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
		if list[i] = e.Name(); e.IsDir() {
			list[i] += "/"
		}
	}
	return list, err
}

// File reads the image at a path, or for "-" from standard input.
func File(name string) (*raster.Raster, error) { return System().loadOrStdin(name) }

func (s FileSystem) loadOrStdin(name string) (*raster.Raster, error) {
	if path, text := pick.Cut(name); path == "-" {
		s.use("/dev/stdin")
		return named("standard input")(picked(text, func(choice *pick.Choice) (*raster.Raster, error) { return read(payload.NewSource(os.Stdin), choice) }))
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

// Load reads the image with this name, which may end with a [pick.Choice].
func (s FileSystem) Load(name string) (*raster.Raster, error) {
	path, text := s.cut(name)
	return named(name)(picked(text, func(choice *pick.Choice) (*raster.Raster, error) { return s.read(path, choice) }))
}

// picked returns what the text of a choice picks of an image.
func picked(text string, read func(*pick.Choice) (*raster.Raster, error)) (_ *raster.Raster, err error) {
	var choice pick.Choice
	if text != "" {
		if choice, err = pick.Parse(text); err != nil {
			return nil, err
		}
	}
	r, err := read(&choice)
	if err != nil {
		return nil, err
	}
	return choice.Apply(r)
}

// cut is [pick.Cut], unless a file has the whole name.
func (s FileSystem) cut(name string) (path, choice string) {
	if path, choice = pick.Cut(name); choice != "" {
		if f, err := s.Open(name); err == nil {
			_ = f.Close() // it was only opened
			return name, ""
		}
	}
	return path, choice
}

// Path returns the file or the folder that the name of an image is about.
func Path(name string) string {
	path, _ := System().cut(name)
	return path
}

// Reader reads an image that needs no other file.
func Reader(r io.Reader) (*raster.Raster, error) {
	image, err := read(payload.NewSource(r), &pick.Choice{})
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

func (s FileSystem) read(name string, choice *pick.Choice) (*raster.Raster, error) {
	f, err := s.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // it was only read
	if info, err := f.Stat(); err == nil && info.IsDir() {
		return s.readFolder(name, choice)
	}
	dir, base := s.Split(name)
	if isZarrFile(base) {
		return s.readFolder(cmp.Or(strings.TrimSuffix(dir, "/"), "."), choice)
	}
	s.use(name)
	src := payload.NewSource(f)
	src.Name, src.Beside = base, func(name string) (fs.File, error) {
		s.use(s.Join(dir, name))
		return s.opener(dir)(name)
	}
	if header, isData := nifti.Sibling(base, ".img", ".hdr"); isData {
		for _, header := range []string{header, header + ".gz"} {
			if src.Has(header) {
				return s.read(s.Join(dir, header), choice)
			}
		}
	}
	return read(src, choice)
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
