package load

import (
	"errors"
	"fmt"
	"path"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/format/pick"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// readStudy reads the DICOM files in a folder, and passes over all else.
func (s FileSystem) readStudy(name string, choice *pick.Choice) (*raster.Raster, error) {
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
	}, choice)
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
