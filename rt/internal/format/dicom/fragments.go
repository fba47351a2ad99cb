package dicom

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/godiderot/diderot/rt/internal/format/dicom/jpegstream"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

const itemHeadSize = 8

// encapsulatedFrames reads pixels that are in fragments, and joins those of each DICOM frame
// (PS3.5, A.4).
func (p *parser) encapsulatedFrames(count int) ([][]byte, error) {
	items, err := p.fragments()
	if err != nil {
		return nil, err
	}
	if len(items) <= count {
		return nil, fmt.Errorf("the compressed pixels have %d fragments for %d frames", max(0, len(items)-1), count)
	}
	offsets, fragments := items[0], items[1:]
	if len(fragments) == count {
		return fragments, nil
	}
	var frames [][]byte
	var offset uint32
	for i, fragment := range fragments {
		// Without a table of offsets, only its first bytes show that a fragment starts a frame.
		isFirst := bytes.HasPrefix(fragment, []byte(jpegstream.Start))
		if len(offsets) == 4*count {
			isFirst = len(frames) < count && binary.LittleEndian.Uint32(offsets[4*len(frames):]) == offset
		}
		if offset += itemHeadSize + uint32(len(fragment)); i == 0 || isFirst && count > 1 {
			frames = append(frames, fragment)
			continue
		}
		joined, err := memory.Grow(frames[len(frames)-1], len(fragment))
		if err != nil {
			return nil, err
		}
		frames[len(frames)-1] = append(joined, fragment...)
	}
	if len(frames) != count {
		return nil, fmt.Errorf("the compressed pixels have %d frames, but %s is %d", len(frames), numberOfFrames, count)
	}
	return frames, nil
}

func (p *parser) fragments() (items [][]byte, err error) {
	for {
		t, _, length, err := p.head()
		switch {
		case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
			return nil, errors.New("the compressed pixels end early; the file is truncated")
		case err != nil || t == sequenceEnd:
			return items, err
		case t != item || length > math.MaxInt32:
			return nil, fmt.Errorf("at byte %d: the compressed pixels are damaged, since no fragment starts here", p.Offset()-itemHeadSize)
		}
		data, err := raster.AppendFrom(nil, p, int(length), int(length))
		if err == nil {
			items, err = memory.Grow(items, 1)
		}
		if err != nil {
			return nil, err
		}
		items = append(items, data)
	}
}
