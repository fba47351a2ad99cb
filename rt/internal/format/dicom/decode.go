package dicom

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/godiderot/diderot/rt/internal/format/dicom/jpegls"
	"github.com/godiderot/diderot/rt/internal/format/dicom/jpegstream"
	"github.com/godiderot/diderot/rt/internal/format/dicom/losslessjpeg"
	"github.com/godiderot/diderot/rt/internal/format/dicom/lossyjpeg"
	"github.com/godiderot/diderot/rt/internal/format/dicom/rle"
	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// decodeAll replaces the DICOM frames of some files by their grey or RGB samples, on all cores.
// The error is that of the first frame that has one.
func decodeAll(files []*file) error {
	return payload.OnAllCores(func(yield func(payload.Job) bool) {
		for _, f := range files {
			for frame := range f.frames {
				if !yield(func() error { return f.decodeFrame(frame) }) {
					return
				}
			}
		}
	})
}

func (f *file) decodeFrame(frame int) (err error) {
	if f.frames[frame], err = f.decode(f.frames[frame]); err != nil && len(f.frames) > 1 {
		err = fmt.Errorf("frame %d: %w", frame+1, err)
	}
	return f.blame(err)
}

// decode returns the grey or RGB samples of one DICOM frame.
func (f *file) decode(data []byte) (_ []byte, err error) {
	model, bits := f.text(photometric), f.storedBits()
	switch f.compression {
	case native:
		data, err = f.interleave(data)
	case encapsulated, deflated:
		if data, err = f.inflate(data); err == nil {
			data, err = f.interleave(data)
		}
	case runLengths:
		data, err = f.decodeRLE(data)
	case jpegFamily:
		var s *jpegstream.Stream
		if s, err = decodeJPEG(data, f.stored); err == nil {
			model, bits = modelOf(s, model), bitsOf(s, bits, f.stored.samples)
			data, err = pack(s, f.stored)
		}
	}
	if err == nil && !f.isBitmap() {
		err = bits.dropSpare(data, f.stored.samples)
	}
	if err != nil {
		return nil, err
	}
	return f.show(data, model, bits)
}

// inflate returns what readNative would for a DICOM frame that is a fragment.
func (f *file) inflate(data []byte) (_ []byte, err error) {
	size := f.frameSize()
	if f.compression == deflated {
		if data, err = raster.AppendFrom(nil, flate.NewReader(bytes.NewReader(data)), size, size); err != nil {
			return nil, payload.Encoding("deflated").Explain(err)
		}
	}
	switch {
	case len(data) < size:
		return nil, raster.ErrShort(int64(len(data)), size)
	case f.isBitmap():
		return unpackBits(data, f.stored.pixels())
	}
	raster.ToHostOrder(data[:size], f.stored.samples, binary.LittleEndian)
	return data[:size], nil
}

func (f *file) decodeRLE(coded []byte) ([]byte, error) {
	if !f.isBitmap() {
		data, err := rle.Decode(coded, f.stored.pixels(), f.stored.pixelSize())
		raster.ToHostOrder(data, f.stored.samples, binary.BigEndian)
		return data, err
	}
	data, err := rle.Decode(coded, f.frameSize(), 1)
	if err != nil {
		return nil, err
	}
	return unpackBits(data, f.stored.pixels())
}

func decodeJPEG(data []byte, f form) (*jpegstream.Stream, error) {
	s, err := jpegstream.Open(data, jpegstream.Size{Columns: f.columns, Rows: f.rows, Channels: f.channels})
	if err != nil {
		return nil, err
	}
	switch s.Process {
	case jpegstream.Baseline, jpegstream.Extended, jpegstream.Progressive:
		err = lossyjpeg.Decode(s)
	case jpegstream.Lossless:
		err = losslessjpeg.Decode(s)
	case jpegstream.LS:
		err = jpegls.Decode(s)
	}
	return s, err
}

// modelOf returns the colour model of a decoded stream. The markers of lossy JPEG count for more
// than the header, which often still has the model from before the compression.
func modelOf(s *jpegstream.Stream, stated string) string {
	switch {
	case s.Channels != 3 || s.Process > jpegstream.Progressive:
	case s.Colour == jpegstream.RGB:
		return rgb
	case s.Colour == jpegstream.YCbCr && !isYBR(stated):
		return ybrFull
	}
	return stated
}

// bitsOf returns which bits of a decoded stream's samples count.
func bitsOf(s *jpegstream.Stream, stated storedBits, t raster.Type) storedBits {
	// Lossy coding may overshoot the stated bits, and must not wrap around then.
	if s.Precision <= stated.count || s.Process <= jpegstream.Progressive && !t.IsSigned() {
		count := min(s.Precision, 8*t.Size())
		return storedBits{count, count - 1}
	}
	return stated
}

// pack interleaves the components of a decoded stream.
func pack(s *jpegstream.Stream, f form) ([]byte, error) {
	if f.samples.Size() > 2 {
		return nil, fmt.Errorf("JPEG cannot hold samples of the type %s", f.samples)
	}
	if f.samples.Size() == 2 && f.channels == 1 {
		return raster.Bytes(s.Components[0].Samples), nil
	}
	data, err := memory.Make[byte](f.pixels() * f.pixelSize())
	if err != nil {
		return nil, err
	}
	for channel, c := range s.Components {
		if f.samples.Size() == 2 {
			spread(raster.View[uint16](data)[channel:], c.Samples, f.channels)
			continue
		}
		if s.Precision > 8 && slices.Max(c.Samples) > math.MaxUint8 {
			return nil, fmt.Errorf("the JPEG data has samples of %d bits, but the header says 8", s.Precision)
		}
		spread(data[channel:], c.Samples, f.channels)
	}
	return data, nil
}

func spread[T uint8 | uint16](out []T, samples []uint16, stride int) {
	for i, v := range samples {
		out[i*stride] = T(v)
	}
}
