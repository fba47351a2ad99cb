package nrrd

import (
	"encoding/binary"
	"fmt"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
)

var encodings = map[string]payload.Encoding{
	"raw": payload.Raw, "ascii": payload.Text, "text": payload.Text, "txt": payload.Text, "hex": payload.Hex,
	"gzip": payload.Gzip, "gz": payload.Gzip, "bzip2": payload.Bzip2, "bz2": payload.Bzip2,
}

func (h *header) storage(t raster.Type) (s payload.Storage, err error) {
	var known bool
	if s.Encoding, known = encodings[h.keyword("encoding")]; !known {
		return s, h.errorf("encoding", "the encoding %.40q is not raw, ascii, hex, gzip or bzip2", h.fields["encoding"])
	}
	switch {
	case t.Size() == 1 || s.Encoding == payload.Text:
	case h.keyword("endian") == "little":
		s.Order = binary.LittleEndian
	case h.keyword("endian") == "big":
		s.Order = binary.BigEndian
	case h.has("endian"):
		return s, h.errorf("endian", "endian is %.40q, not little or big", h.fields["endian"])
	default:
		return s, fmt.Errorf("the endian field is missing, and samples of %d bytes need it", t.Size())
	}
	if s.LineSkip, err = h.integer("lineskip", "line skip", 0); err != nil {
		return s, err
	}
	s.ByteSkip, err = h.integer("byteskip", "byte skip", payload.AtEnd)
	return s, err
}

func (h *header) readData(out *raster.Raster, sizes []int, src *payload.Source) error {
	total, err := raster.ByteSize(out.Type, sizes)
	if err != nil {
		return h.errorf("sizes", "%v", err)
	}
	s, err := h.storage(out.Type)
	if err != nil {
		return err
	}
	if !h.has("datafile") {
		return s.Read(out, src, total)
	}
	files, err := payload.Named(h.fields["datafile"], h.list)
	if err != nil {
		return h.errorf("datafile", "%v", err)
	}
	return s.ReadFiles(out, src, files, total)
}
