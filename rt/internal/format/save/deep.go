package save

import (
	"bufio"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"hash/crc32"
	"io"
	"math"
	"slices"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// writeDeepPNG writes a picture with 16 bits for each level, a row at a time. The levels span
// the values from black to white.
func writeDeepPNG(w io.Writer, s raster.Stored, black, white float64) error {
	n, width := s.Components(), s.Sizes[0]
	for axis := 1; width == 1 && axis < len(s.Sizes)-1; axis++ {
		width = s.Sizes[axis]
	}
	const bits, rowAbove = 16, 2 // the latter is the filter that stores differences from that row
	colourType := [...]byte{1: 0, 2: 4, 3: 2, 4: 6}[n]
	header := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(width)), uint32(s.Voxels()/width))
	if _, err := io.WriteString(w, "\x89PNG\r\n\x1a\n"); err != nil {
		return err
	}
	if _, err := (chunks{w, "IHDR"}).Write(append(header, bits, colourType, 0, 0, 0)); err != nil {
		return err
	}
	buffer := bufio.NewWriterSize(chunks{w, "IDAT"}, 64<<10)
	zipper := zlib.NewWriter(buffer)
	row, above, at := make([]byte, 1+2*width*n), make([]byte, 1+2*width*n), 1
	row[0] = rowAbove
	err := s.Each(func(piece *raster.Raster) error {
		for _, values := range piece.Floats() {
			for _, x := range values {
				var level uint16 // black, also for NaN
				if share := (x - black) / (white - black); share > 0 {
					level = uint16(math.Round(math.MaxUint16 * min(share, 1)))
				}
				for _, b := range [2]byte{byte(level >> 8), byte(level)} {
					row[at], above[at] = b-above[at], b
					at++
				}
				if at < len(row) {
					continue
				}
				if _, err := zipper.Write(row); err != nil {
					return err
				}
				at = 1
			}
		}
		return nil
	})
	if err = cmp.Or(err, zipper.Close(), buffer.Flush()); err == nil {
		_, err = chunks{w, "IEND"}.Write(nil)
	}
	return err
}

// chunks makes a chunk of a PNG from each write.
type chunks struct {
	to   io.Writer
	kind string
}

func (c chunks) Write(data []byte) (int, error) {
	chunk := slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(data))), []byte(c.kind), data)
	if _, err := c.to.Write(binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))); err != nil {
		return 0, err
	}
	return len(data), nil
}
