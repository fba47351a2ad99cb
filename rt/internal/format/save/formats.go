package save

import (
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/godiderot/diderot/rt/internal/format/nifti"
	"github.com/godiderot/diderot/rt/internal/format/npy"
	"github.com/godiderot/diderot/rt/internal/format/nrrd"
	"github.com/godiderot/diderot/rt/internal/format/picture"
	"github.com/godiderot/diderot/rt/internal/format/table"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A format says how one raster is written: either header and then the samples as they are in
// memory, or by calling write.
type format struct {
	header []byte
	write  func(w io.Writer, s raster.Stored) error
}

func (f format) encode(w io.Writer, s raster.Stored) error {
	if f.write != nil {
		return f.write(w, s)
	}
	if _, err := w.Write(f.header); err != nil {
		return err
	}
	return s.Each(func(piece *raster.Raster) error {
		_, err := w.Write(piece.Data)
		return err
	})
}

// Zipper returns a writer that compresses into w if the name ends in .gz, and otherwise passes
// the bytes on. Closing it leaves w open.
func Zipper(w io.Writer, name string) io.WriteCloser {
	if _, zipped := Format(name); !zipped {
		return unzipped{w}
	}
	zipper, _ := gzip.NewWriterLevel(w, gzip.BestSpeed) // the level is valid
	return zipper
}

type unzipped struct{ io.Writer }

func (unzipped) Close() error { return nil }

// Extension returns the end of a name that chooses its format, such as ".nii.gz".
func Extension(name string) string {
	extension := filepath.Ext(name)
	if strings.EqualFold(extension, ".gz") {
		return filepath.Ext(strings.TrimSuffix(name, extension)) + extension
	}
	return extension
}

// Format returns the format of a file name as an extension in lower case, such as ".nii", and
// whether the file is gzipped.
func Format(name string) (extension string, zipped bool) {
	return strings.CutSuffix(strings.ToLower(Extension(name)), ".gz")
}

// IsNRRD reports whether a file with this name is written as NRRD: it has an extension of
// NRRD, or nothing that looks like the extension of a format.
func IsNRRD(name string) bool {
	extension, _ := Format(name)
	return slices.Contains([]string{"", ".", ".nrrd", ".nhdr", ".out", ".tmp"}, extension) || !strings.ContainsFunc(extension, unicode.IsLetter) ||
		strings.ContainsAny(extension, "-_ ") || endsInDecimal().MatchString(name)
}

// endsInDecimal matches a name such as blur-0.5mm, whose last point starts no extension.
var endsInDecimal = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\d\.\d[^.]*(?i:\.gz)?$`) })

// CheckName returns an error if a name promises a format that is not written.
func CheckName(name string) error {
	if err := checkExtension(name); err != nil {
		return fmt.Errorf("cannot write %s: %w", name, err)
	}
	return nil
}

func checkExtension(name string) error {
	if extension, _ := Format(name); !IsNRRD(name) && !slices.Contains([]string{".png", ".nii", ".npy", ".csv", ".txt"}, extension) {
		return fmt.Errorf("%s files are not written; use .nrrd, .nii, .nii.gz, .png, .npy, .csv or .txt", extension)
	}
	return nil
}

// choose returns the format of a file with this name, or why it cannot hold r.
// R need not have its data yet.
func choose(name string, r *raster.Raster, options Options) (format, error) {
	rows := func(separator byte) format {
		return format{write: func(w io.Writer, s raster.Stored) error { return table.Write(w, s, separator) }}
	}
	if err := checkExtension(name); err != nil {
		return format{}, err
	}
	switch extension, _ := Format(name); {
	case extension == ".png":
		return format{write: func(w io.Writer, s raster.Stored) error { return picture.WritePNG(w, s, options.Range, options.Deep) }}, picture.Check(r.Sizes, r.Components())
	case extension == ".nii":
		if err := nifti.Check(r); err != nil || r.Components() > 1 {
			return format{write: nifti.Write}, err
		}
		return format{header: nifti.Header(r)}, nil
	case extension == ".npy":
		return format{header: npy.Header(r)}, nil
	case extension == ".csv":
		return rows(','), nil
	case extension == ".txt" && table.Holds(r): // as in Teem, more axes get NRRD, which scripts for the original rely on
		return rows(' '), nil
	case min(len(r.Shape), 1)+len(r.Sizes) > raster.MaxAxes:
		return format{}, errors.New("NRRD has no room for so many axes")
	}
	return format{header: []byte(nrrd.Header(r))}, nil
}
