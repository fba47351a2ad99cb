// Package losslessjpeg decodes the lossless process of JPEG, number 14 (T.81, annex H).
package losslessjpeg

import (
	"slices"

	"github.com/godiderot/diderot/rt/internal/format/dicom/jpegstream"
)

// Decode gives the components of s their samples.
func Decode(s *jpegstream.Stream) error {
	return s.Scans(func(scan jpegstream.Scan) error { return decodeScan(s, scan) })
}

func decodeScan(s *jpegstream.Stream, scan jpegstream.Scan) error {
	predictor, height := scan.Parameters[0], s.Rows
	switch {
	case predictor < 1 || predictor > 7 || scan.PointTransform >= s.Precision:
		return jpegstream.Damaged("a scan's predictor or point transform is not valid")
	case slices.ContainsFunc(scan.Components, func(c *jpegstream.Component) bool { return c.DC == nil }):
		return jpegstream.Damaged("a Huffman table is missing")
	case s.Restart%s.Columns != 0:
		return jpegstream.Damaged("it restarts within a row")
	case s.Restart > 0:
		height = s.Restart / s.Columns
	}
	for top := 0; top < s.Rows; top += height {
		if err := decodeInterval(s, scan, min(height, s.Rows-top)); err != nil {
			return err
		}
	}
	for _, c := range scan.Components {
		for i := 0; scan.PointTransform > 0 && i < len(c.Samples); i++ {
			c.Samples[i] <<= scan.PointTransform
		}
	}
	return nil
}

func decodeInterval(s *jpegstream.Stream, scan jpegstream.Scan, height int) error {
	bits, err := s.Interval()
	if err != nil {
		return err
	}
	rows := make([][]uint16, len(scan.Components))
	for y := range height {
		for i, c := range scan.Components {
			if rows[i], err = s.AddRows(c, 1); err != nil {
				return err
			}
		}
		for x := range s.Columns {
			for i, c := range scan.Components {
				rows[i][x] = uint16(c.DC.Difference(bits))
			}
		}
		if err := bits.Err(); err != nil {
			return err
		}
		for i, c := range scan.Components {
			if y == 0 {
				addLeft(rows[i], 1<<(s.Precision-scan.PointTransform-1))
			} else {
				addPredictions(rows[i], c.Samples[len(c.Samples)-2*s.Columns:], scan.Parameters[0])
			}
		}
	}
	return bits.Finish()
}

func addLeft(row []uint16, left uint16) {
	for x, difference := range row {
		left += difference
		row[x] = left
	}
}

// addPredictions turns a row of differences into samples, modulo 2¹⁶ (table H.1).
func addPredictions(row, above []uint16, predictor int) {
	if predictor == 1 {
		addLeft(row, above[0])
		return
	}
	row[0] += above[0]
	for x := 1; x < len(row); x++ {
		a, b, c := int(row[x-1]), int(above[x]), int(above[x-1])
		switch predictor {
		case 2:
			row[x] += uint16(b)
		case 3:
			row[x] += uint16(c)
		case 4:
			row[x] += uint16(a + b - c)
		case 5:
			row[x] += uint16(a + (b-c)>>1)
		case 6:
			row[x] += uint16(b + (a-c)>>1)
		case 7:
			row[x] += uint16((a + b) >> 1)
		}
	}
}
