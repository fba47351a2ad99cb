package dicom

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// A file is the header and the pixels of one DICOM image.
type file struct {
	*dataset
	name        string // for messages; "" unless it is one of several
	compression compression
	stored      form // of the samples, once they are decompressed; one bit becomes a byte
	shown       form // and once they are grey or RGB
	tables      []table
	frames      [][]byte // as the file has them, until decodeAll replaces them
}

// blame adds the name of f to an error.
func (f *file) blame(err error) error {
	if err == nil || f.name == "" {
		return err
	}
	return fmt.Errorf("%s: %w", f.name, err)
}

// readFile reads the pixels at which p stands, and does not yet decode them.
func readFile(d *dataset, p *parser, name string) (f *file, err error) {
	f = &file{dataset: d, name: name}
	if f.compression, err = d.compression(); err != nil {
		return nil, err
	}
	if f.stored, err = d.form(); err != nil {
		return nil, err
	}
	if err := f.readColours(); err != nil {
		return nil, err
	}
	count, err := strconv.Atoi(cmp.Or(d.text(numberOfFrames), "1"))
	if err != nil || count < 1 || count > maxSlices {
		return nil, fmt.Errorf("%s is %.20q, but must be a number from 1 to %d", numberOfFrames, d.text(numberOfFrames), maxSlices)
	}
	if _, err := raster.ByteSize(f.stored.samples, []int{f.stored.channels, f.stored.columns, f.stored.rows, count}); err != nil {
		return nil, err
	}
	if f.compression == native {
		f.frames, err = f.readNative(p, count)
	} else {
		f.frames, err = p.encapsulatedFrames(count)
	}
	return f, err
}

func (d *dataset) isBitmap() bool { return d.short(bitsAllocated, 0) == 1 }

func (d *dataset) form() (form, error) {
	f := form{columns: d.short(columns, 0), rows: d.short(rows, 0), channels: d.short(samplesPerPixel, 1)}
	float := pixelTags[d.pixels]
	var known bool
	f.samples, known = raster.TypeWith(d.short(bitsAllocated, 0), float || d.short(pixelRepresentation, 0) != 0, float)
	switch {
	case f.columns == 0 || f.rows == 0 || f.channels == 0:
		return f, fmt.Errorf("a slice cannot have %d x %d pixels of %d samples", f.columns, f.rows, f.channels)
	case d.isBitmap() && f.channels == 1:
		f.samples = raster.Uint8
	case !known:
		return f, fmt.Errorf("samples of %d bits are not supported", d.short(bitsAllocated, 0))
	}
	return f, nil
}

// frameSize returns the bytes in a DICOM frame that is not compressed.
func (f *file) frameSize() int {
	size := f.stored.pixels() * f.stored.pixelSize()
	switch {
	case f.isBitmap():
		return (size + 7) / 8
	case f.sharesChroma():
		return size / 3 * 2
	}
	return size
}

// readNative returns the DICOM frames in the host's byte order.
func (f *file) readNative(p *parser, count int) ([][]byte, error) {
	total, unit := count*f.frameSize(), f.stored.samples
	if f.isBitmap() { // one frame may end and the next start within a byte
		total = (count*f.stored.pixels() + 7) / 8
	}
	if int64(f.pixelLength) < int64(total) {
		return nil, raster.ErrShort(int64(f.pixelLength), total)
	}
	size := total
	if unit.Size() == 1 && f.pixelsAreWords && f.order == binary.BigEndian { // its bytes are swapped in pairs
		unit, size = raster.Uint16, total+total%2
	}
	data, err := raster.AppendFrom(nil, p, size, size)
	if err != nil {
		return nil, err
	}
	if unit == f.stored.samples {
		raster.ToHostOrder(data, unit, f.order)
	} else {
		for pair := range slices.Chunk(data, 2) {
			slices.Reverse(pair)
		}
	}
	if f.isBitmap() {
		if data, err = unpackBits(data, count*f.stored.pixels()); err != nil {
			return nil, err
		}
		total = len(data)
	}
	return slices.Collect(slices.Chunk(data[:total], total/count)), nil
}
