package load

import (
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"iter"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/metaimage"
	"github.com/godiderot/diderot/rt/internal/format/nifti"
	"github.com/godiderot/diderot/rt/internal/format/nrrd"
	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/format/pick"
	"github.com/godiderot/diderot/rt/internal/format/table"
	"github.com/godiderot/diderot/rt/internal/raster"
)

type reader func(*payload.Source) (*raster.Raster, error)

// Readers are the readers that are optional, so that a generated package need not link them.
type Readers struct {
	PNG, JPEG, TIFF, DICOM, NumPy reader
	Series                        func(iter.Seq2[*payload.Source, error], *pick.Choice) (*raster.Raster, error)
}

// Optional is set by importing package all.
var Optional Readers

func errNotLinked(what string) error {
	return fmt.Errorf(`reading %s needs import _ "github.com/godiderot/diderot/rt/formats"`, what)
}

func optional(what string, read reader) (reader, error) {
	if read == nil {
		return nil, errNotLinked(what)
	}
	return read, nil
}

const sniffSize = 4096

// foreign says what to do with some files that cannot be read, by their first bytes.
var foreign = []struct{ magic, advice string }{
	{"PK\x03\x04", "this is a ZIP archive; unpack it first"},
	{"\x89HDF", "this is HDF5 or MINC; convert it to NRRD or NIfTI"},
	{"# vtk", "this is a VTK file; `unu save -f nrrd` converts it"},
	{"P1\n", pnm}, {"P2\n", pnm}, {"P3\n", pnm}, {"P5\n", pnm}, {"P6\n", pnm}, {"P2\r", pnm}, {"P3\r", pnm}, {"P2 ", pnm}, {"P3 ", pnm},
	{"ply\n", mesh}, {"ply\r", mesh}, {"OFF\n", mesh}, {"OFF\r", mesh},
}

const (
	pnm  = "this is a PGM or PPM picture; `unu save -f nrrd` converts it"
	mesh = "this is a mesh; save its points as a table"
)

// choose returns the reader for a file that starts with these bytes.
func choose(start []byte) (reader, error) {
	starts := func(magics ...string) bool {
		return slices.ContainsFunc(magics, func(magic string) bool { return strings.HasPrefix(string(start), magic) })
	}
	for _, f := range foreign {
		if starts(f.magic) {
			return nil, errors.New(f.advice)
		}
	}
	switch {
	case len(start) == 0:
		return nil, errors.New("the file is empty")
	case nrrd.Sniff(start):
		return nrrd.Read, nil
	case starts("\x93NUMPY"):
		return optional("NumPy's arrays", Optional.NumPy)
	case isDICOM(start): // whose preamble may look like the header of a TIFF or a NIfTI
		return optional("DICOM", Optional.DICOM)
	case nifti.Sniff(start):
		return nifti.Read, nil
	case starts("\x89PNG"):
		return optional("PNG", Optional.PNG)
	case starts("\xff\xd8\xff"):
		return optional("JPEG", Optional.JPEG)
	case starts("II*\x00", "MM\x00*", "II+\x00", "MM\x00+"):
		return optional("TIFF", Optional.TIFF)
	case metaimage.Sniff(start):
		return metaimage.Read, nil
	case payload.IsLFSPointer(start):
		return nil, payload.ErrLFSPointer
	case starts("\xff\xfeN\x00R\x00R\x00D", "\xfe\xff\x00N\x00R\x00R\x00D", "\xff\xfeO\x00b\x00j\x00e\x00c\x00t\x00T"):
		return nil, errors.New("this header is in UTF-16; save it as UTF-8")
	}
	return func(src *payload.Source) (*raster.Raster, error) { return table.Read(src) }, nil
}

// isDICOM also accepts an old file with no preamble, by its first element.
func isDICOM(start []byte) bool {
	if len(start) >= 132 && string(start[128:132]) == "DICM" {
		return true
	}
	return len(start) >= 132 && (start[0] == 2 || start[0] == 8) && start[1] == 0 && binary.LittleEndian.Uint16(start[2:]) <= 0x20 &&
		(slices.Contains([]string{"UL", "UI", "CS", "OB", "DA", "TM"}, string(start[4:6])) || binary.LittleEndian.Uint32(start[4:]) < 128)
}

// read reads a file of any format, which gzip may have compressed as a whole.
func read(src *payload.Source) (r *raster.Raster, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer raster.CatchFault(&err)
	inner, err := unzip(src)
	if err != nil {
		return nil, err
	}
	if inner == src {
		return readPlain(src)
	}
	if r, err = readPlain(inner); err == nil {
		err = payload.Finish(inner)
	}
	return r, payload.Gzip.Explain(err)
}

// unzip returns src itself unless it is gzip.
func unzip(src *payload.Source) (*payload.Source, error) {
	if start, _ := src.Peek(sniffSize); !payload.IsGzip(start) {
		return src, nil
	}
	unzipped, err := gzip.NewReader(src)
	if err != nil {
		return nil, payload.Gzip.Explain(err)
	}
	inner := payload.NewSource(unzipped)
	inner.Name, inner.Beside = src.Name, src.Beside
	return inner, nil
}

func readPlain(src *payload.Source) (*raster.Raster, error) {
	start, err := src.Peek(sniffSize)
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, gzip.ErrHeader) {
		return nil, err
	}
	read, err := choose(start)
	if err != nil {
		return nil, err
	}
	return read(src)
}
