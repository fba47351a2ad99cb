package save

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/godiderot/diderot/rt/internal/format/nrrd"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/atomicfile"
)

// DataFile returns the file that has the samples of a detached header, or "" if path is none.
func DataFile(path string) string {
	dir, base := filepath.Split(path)
	if extension, zipped := Format(base); extension != ".nhdr" || zipped {
		return ""
	}
	if info, err := os.Lstat(path); err == nil && info.Mode()&fs.ModeSymlink != 0 { // the header goes where the link leads
		dir, base = filepath.Split(atomicfile.Place(path))
	}
	// In a header, % would start the pattern for several files, and a control character could end the line.
	return dir + strings.Map(func(r rune) rune {
		if r == '%' || unicode.IsControl(r) {
			return '_'
		}
		return r
	}, strings.TrimSuffix(base, Extension(base))) + ".raw"
}

// checkDataFile returns an error if a detached header's data would replace a file that is not
// that header's own. The user has named only the header.
func checkDataFile(path string) error {
	data := DataFile(path)
	if _, err := os.Stat(data); data == "" || err != nil {
		return nil //nolint:nilerr // nothing is there, or else the write will report it
	}
	var header []byte
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() < 1<<24 {
		header, _ = os.ReadFile(path) // a header that cannot be read names nothing
	}
	for line := range strings.Lines(string(header)) {
		key, value, _ := strings.Cut(line, ":")
		if strings.EqualFold(strings.ReplaceAll(key, " ", ""), "datafile") && filepath.Clean(strings.TrimSpace(value)) == strings.TrimSpace(filepath.Base(data)) {
			return nil
		}
	}
	return fmt.Errorf("its data would replace %s, which belongs to no header of that name; remove that file, or choose another name", data)
}

// A detached is the Stream for a header and its data file. The sizes may change until Complete.
type detached struct {
	*direct
	header *pending
}

func beginDetached(path string, r *raster.Raster, size int64, options Options) (Stream, error) {
	data, err := begin(DataFile(path), format{}, size, options)
	if data == nil {
		return nil, cmp.Or(err, errors.New("cannot write "+DataFile(path)+": it is not a plain file"))
	}
	return &detached{data, &pending{path: path, options: options, encode: func(w io.Writer) error {
		_, err := io.WriteString(w, nrrd.DetachedHeader(r, filepath.Base(DataFile(path))))
		return err
	}}}, nil
}

func (d *detached) Complete() error { return cmp.Or(d.direct.Complete(), d.header.Complete()) }

func (d *detached) Keep() error {
	if err := d.direct.Keep(); err != nil {
		return err
	}
	return d.header.Keep()
}

func (d *detached) Discard() {
	d.direct.Discard()
	d.header.Discard()
}
