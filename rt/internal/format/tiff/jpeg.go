package tiff

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/godiderot/diderot/rt/internal/format/bitmap"
	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// openJPEG decodes a block that is a JPEG, perhaps without the tables that all of a page's share.
func openJPEG(p *page, stored []byte, _ int) (io.Reader, error) {
	const (
		start, end = "\xff\xd8", "\xff\xd9"
		asStored   = "\xff\xee\x00\x0eAdobe\x00\x64\x00\x00\x00\x00\x00" // says that the colours are not YCbCr
	)
	channels, header := p.channels/p.planes, []byte(start)
	if p.samples != raster.Uint8 || p.isPacked() || channels != 1 && channels != 3 || p.photometric == yCbCr && p.planes > 1 {
		return nil, fmt.Errorf("JPEG is supported only for grey and colours of 8 bits, and not for %s", p.form)
	}
	if p.photometric != yCbCr {
		header = append(header, asStored...)
	}
	tables := bytes.TrimSuffix(bytes.TrimPrefix(p.entries[jpegTables].values, []byte(start)), []byte(end))
	whole := slices.Concat(header, tables, bytes.TrimPrefix(stored, []byte(start)))
	block, err := bitmap.JPEG(payload.NewSource(bytes.NewReader(whole)))
	if err != nil {
		return nil, err
	}
	if block.Sizes[0] != p.blockWidth || block.Components() != channels {
		return nil, fmt.Errorf("the JPEG has rows of %d pixels of %d samples, and not %d of %d", block.Sizes[0], block.Components(), p.blockWidth, channels)
	}
	return bytes.NewReader(block.Data), nil
}
