package load

import (
	"bytes"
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

type (
	reader       func(*payload.Source) (*raster.Raster, error)
	folderReader func(payload.Folder, *pick.Choice) (*raster.Raster, error)
)

// Readers are the readers that are optional, so that a generated package need not link them.
type Readers struct {
	PNG, JPEG, PNM, DICOM, NumPy, VTK, VTI, MRC, MGH reader

	TIFF         func(*payload.Source, *pick.Choice) (*raster.Raster, error)
	Series       func(iter.Seq2[*payload.Source, error], *pick.Choice) (*raster.Raster, error)
	Zarr, Slices folderReader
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

const (
	sniffSize = 4096
	zipMagic  = "PK\x03\x04"
)

// foreign says what to do with some files that cannot be read, by their first bytes.
var foreign = []struct{ magic, advice string }{
	{zipMagic, "this is a ZIP archive; unpack it first"},
	{"\x89HDF", "this is HDF5 or MINC; convert it to NRRD or NIfTI"},
	{"ply\n", mesh}, {"ply\r", mesh}, {"OFF\n", mesh}, {"OFF\r", mesh},
}

const mesh = "this is a mesh; save its points as a table"

// choose returns the reader for a file that has this name, if any, and starts with these bytes.
func choose(start []byte, name string, choice *pick.Choice) (reader, error) {
	starts := func(magics ...string) bool {
		return slices.ContainsFunc(magics, func(magic string) bool { return strings.HasPrefix(string(start), magic) })
	}
	if starts(zipMagic) && bytes.Contains(start, []byte(".npy")) {
		return nil, errors.New("this is NumPy's archive of several arrays, .npz; unzip it, and name one of its .npy files")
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
	case isMRC(start, name): // whose sizes may look like the start of an old DICOM file or a NIfTI
		return optional("MRC", Optional.MRC)
	case isMGH(start):
		return optional("MGH", Optional.MGH)
	case isDICOM(start): // whose preamble may look like the header of a TIFF or a NIfTI
		return optional("DICOM", Optional.DICOM)
	case nifti.Sniff(start):
		return func(src *payload.Source) (*raster.Raster, error) { return nifti.Read(src, choice) }, nil
	case starts(payload.PNGMagic):
		return optional("PNG", Optional.PNG)
	case starts(payload.JPEGMagic):
		return optional("JPEG", Optional.JPEG)
	case payload.IsTIFF(start) && Optional.TIFF == nil:
		return nil, errNotLinked("TIFF")
	case payload.IsTIFF(start):
		return func(src *payload.Source) (*raster.Raster, error) { return Optional.TIFF(src, choice) }, nil
	case payload.IsPNM(start):
		return optional("PNM", Optional.PNM)
	case isLegacyVTK(start):
		return optional("VTK", Optional.VTK)
	case isXMLVTK(start):
		return optional("VTK", Optional.VTI)
	case metaimage.Sniff(start):
		return metaimage.Read, nil
	case payload.IsLFSPointer(start):
		return nil, payload.ErrLFSPointer
	case starts("\xff\xfeN\x00R\x00R\x00D", "\xfe\xff\x00N\x00R\x00R\x00D", "\xff\xfeO\x00b\x00j\x00e\x00c\x00t\x00T"),
		starts("\xff\xfe#\x00 \x00v\x00t\x00k", "\xff\xfe<\x00", "\xff\xfeP\x002\x00\r\x00", "\xff\xfeP\x003\x00\r\x00"):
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
func read(src *payload.Source, choice *pick.Choice) (r *raster.Raster, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer raster.CatchFault(&err)
	inner, err := src.Unzipped()
	if err != nil {
		return nil, err
	}
	if inner == src {
		return readPlain(src, choice)
	}
	if r, err = readPlain(inner, choice); err == nil {
		err = payload.Finish(inner)
	}
	return r, payload.Gzip.Explain(err)
}

func readPlain(src *payload.Source, choice *pick.Choice) (*raster.Raster, error) {
	start, err := src.Peek(sniffSize)
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, gzip.ErrHeader) {
		return nil, err
	}
	read, err := choose(start, src.Name, choice)
	if err != nil {
		return nil, err
	}
	return read(src)
}
