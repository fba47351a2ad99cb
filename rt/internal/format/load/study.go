package load

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
	"unicode"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/format/pick"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// Limits on the search for DICOM files.
const (
	MaxStudyDepth   = 8 // levels of subfolders
	maxStudyEntries = 500_000
)

// readSlices reads a series of DICOM files or a set of numbered pictures, and passes over all
// else. What the folder itself holds comes first, unless the choice names a series.
func (s FileSystem) readSlices(name string, choice *pick.Choice) (*raster.Raster, error) {
	if choice.Series != "" {
		return s.readSeries(name, MaxStudyDepth, choice)
	}
	r, err := s.readSeries(name, 0, choice)
	var several interface{ IsAmbiguous() bool }
	if errors.As(err, &several) && several.IsAmbiguous() { // the error should list those in subfolders too
		return s.readSeries(name, MaxStudyDepth, choice)
	}
	if !errors.Is(err, payload.ErrNoImage) {
		return r, err
	}
	left := *choice
	pictures, picturesErr := Optional.Slices(s.folder(name), &left)
	if picturesErr != nil || pictures.Sizes[2] == 1 { // a study's disc may have a logo or a few icons
		if r, err = s.readSeries(name, MaxStudyDepth, choice); !errors.Is(err, payload.ErrNoImage) {
			return r, err
		}
	}
	if *choice = left; errors.Is(picturesErr, payload.ErrNoImage) { // err may tell of a damaged file too
		return nil, err
	}
	return pictures, picturesErr
}

func (s FileSystem) readSeries(name string, depth int, choice *pick.Choice) (*raster.Raster, error) {
	files, err := s.filesBelow(name, depth)
	if err != nil {
		return nil, err
	}
	open := s.opener(name + "/")
	return Optional.Series(func(yield func(*payload.Source, error) bool) {
		for _, file := range files {
			take := func(src *payload.Source, err error) bool {
				s.use(s.Join(name+"/", file))
				if err != nil {
					src = &payload.Source{}
				}
				src.Name, src.Beside = file, open
				return yield(src, err)
			}
			if !offer(open, file, take) {
				return
			}
		}
	}, choice)
}

// filesBelow returns the files in a folder and in so many levels of subfolders, the upper ones
// first. It leaves out what is hidden, and subfolders that may not be read, such as lost+found.
func (s FileSystem) filesBelow(name string, depth int) (files []string, err error) {
	folders := []string{""}
	for i := 0; i < len(folders); i++ {
		listed := name
		if i > 0 {
			listed = s.Join(name+"/", strings.TrimSuffix(folders[i], "/"))
		}
		entries, err := s.List(listed)
		if err != nil && (i == 0 || !errors.Is(err, fs.ErrPermission)) {
			return nil, err
		}
		for _, entry := range entries {
			switch {
			case strings.HasPrefix(entry, ".") || entry == "__MACOSX/":
			case !strings.HasSuffix(entry, "/"):
				files = append(files, folders[i]+entry)
			case strings.Count(folders[i], "/") < depth:
				folders = append(folders, folders[i]+entry)
			}
		}
		if i > 0 && len(files)+len(folders) > maxStudyEntries {
			return nil, fmt.Errorf("its subfolders have more than %d files, which is too many to search for DICOM; name one of them", maxStudyEntries)
		}
	}
	return files, nil
}

// offer yields a file if it is DICOM, and an error if it cannot be read or only its name says
// that it is DICOM. It skips other files, and reports whether to go on.
func offer(open payload.Opener, name string, yield func(*payload.Source, error) bool) bool {
	f, err := open(name)
	if err != nil {
		isBrokenLink := errors.Is(err, fs.ErrNotExist)
		return errors.Is(err, errSpecial) || isBrokenLink && !isNamedAsDICOM(name) && !isNumbered(name) || yield(nil, err)
	}
	defer func() { _ = f.Close() }() // it was only read
	src, err := payload.NewSource(f).Unzipped()
	if err != nil {
		return yield(nil, fmt.Errorf("%s: %w", raster.Printable(name), err))
	}
	start, _ := src.Peek(sniffSize)
	switch {
	case isDICOM(start):
		return yield(src, nil)
	case payload.IsLFSPointer(start):
		return yield(nil, fmt.Errorf("%s: %w", raster.Printable(name), payload.ErrLFSPointer))
	case isNamedAsDICOM(name) || len(start) == 0 && isNumbered(name):
		return yield(nil, fmt.Errorf("%s is not a DICOM file, or is truncated", raster.Printable(name)))
	}
	return true
}

func isNamedAsDICOM(name string) bool {
	return slices.Contains([]string{".dcm", ".ima", ".dicom"}, strings.ToLower(path.Ext(name)))
}

// isNumbered reports whether a name is like those that scanners give, such as IM0003 or MR.1.2.840.
func isNumbered(name string) bool {
	return strings.ContainsFunc(path.Base(name), unicode.IsDigit) && !strings.ContainsFunc(path.Ext(name), unicode.IsLetter)
}
