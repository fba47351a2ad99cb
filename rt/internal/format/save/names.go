package save

import (
	"compress/gzip"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
)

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

// extensions are those of all formats that are written.
var extensions = []string{
	".nrrd", ".nhdr", ".nii", ".npy", ".csv", ".txt", ".tif", ".tiff", ".vti", ".vtk",
	".png", ".gif", ".pnm", ".pgm", ".ppm", ".pbm", ".ply", ".vtp", ".tck", ".trk",
}

// Choices names the main ones, for a flag's description.
const Choices = ".nrrd, .nii, .nii.gz, .tif, .vti, .npy, .csv, .png, .gif or frames such as f%03d.png"

// IsPicture reports whether a file with this name has levels from black to white, and not values.
func IsPicture(name string) bool {
	extension, _ := Format(name)
	return slices.Contains([]string{".png", ".gif", ".pnm", ".pgm", ".ppm", ".pbm"}, extension)
}

func checkExtension(name string) error {
	if extension, _ := Format(name); !IsNRRD(name) && !slices.Contains(extensions, extension) {
		return fmt.Errorf("%s files are not written; use one of %s", extension, strings.Join(extensions, " "))
	}
	return nil
}
