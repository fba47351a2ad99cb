package load

import (
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/format/pick"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// readFolder reads the image that a folder holds.
func (s FileSystem) readFolder(name string, choice *pick.Choice) (*raster.Raster, error) {
	entries, err := s.List(name)
	switch isZarr := slices.ContainsFunc(entries, isZarrFile); {
	case err != nil:
		return nil, err
	case isZarr && Optional.Zarr == nil:
		return nil, errNotLinked("Zarr")
	case isZarr:
		return Optional.Zarr(s.folder(name), choice)
	case Optional.Slices == nil:
		return nil, errNotLinked("a folder of slices")
	}
	return s.readSlices(name, choice)
}

func (s FileSystem) folder(name string) payload.Folder {
	open := s.opener(name + "/")
	whole, _ := filepath.Abs(name) // only its end matters, which "." does not show
	if s.Resolve != nil {
		if target, err := s.Resolve(whole); err == nil {
			whole = target
		}
	}
	return payload.Folder{
		Path: filepath.ToSlash(whole) + "/",
		Open: func(file string) (fs.File, error) {
			s.use(s.Join(name+"/", file))
			return open(file)
		},
		List: func(folder string) ([]string, error) {
			return s.List(s.Join(name+"/", strings.TrimSuffix(folder, "/")))
		},
	}
}
