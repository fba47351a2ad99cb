package nrrd

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// A source is a file, read up to some point.
type source struct {
	*bufio.Reader
	file   io.Reader
	offset int64
}

// remaining returns the bytes that are left, if that is known.
func (s *source) remaining() (int64, bool) {
	if f, ok := s.file.(fs.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
			return info.Size() - s.offset, true
		}
	}
	return 0, false
}

// A storage says how each data file holds its samples.
type storage struct {
	encoding           encoding
	samples            raster.Type
	order              binary.ByteOrder
	lineSkip, byteSkip int64
}

func (h *header) storage(t raster.Type) (s storage, err error) {
	var known bool
	if s.encoding, known = encodings[h.keyword("encoding")]; !known {
		return s, h.errorf("encoding", "the encoding %.40q is not raw, ascii, hex, gzip or bzip2", h.fields["encoding"])
	}
	switch s.samples, s.order = t, binary.NativeEndian; {
	case t.Size() == 1 || s.encoding == ascii:
	case h.keyword("endian") == "little":
		s.order = binary.LittleEndian
	case h.keyword("endian") == "big":
		s.order = binary.BigEndian
	case h.has("endian"):
		return s, h.errorf("endian", "endian is %.40q, not little or big", h.fields["endian"])
	default:
		return s, fmt.Errorf("the endian field is missing, and samples of %d bytes need it", t.Size())
	}
	if s.lineSkip, err = h.integer("lineskip", "line skip", 0); err != nil {
		return s, err
	}
	s.byteSkip, err = h.integer("byteskip", "byte skip", -1)
	return s, err
}

func (h *header) readData(out *raster.Raster, sizes []int, attached *source, open Opener) error {
	total, err := raster.ByteSize(out.Type, sizes)
	if err != nil {
		return h.errorf("sizes", "%v", err)
	}
	s, err := h.storage(out.Type)
	if err != nil {
		return err
	}
	if !h.has("datafile") {
		return s.read(out, attached, total, total)
	}
	if open == nil {
		return errors.New("the data is in another file, so load the header by its name")
	}
	count, name, err := h.dataFiles()
	if err != nil {
		return err
	}
	if samples := total / out.Type.Size(); count == 0 || samples%count != 0 || count > max(samples, 1) {
		return h.errorf("datafile", "%d data files cannot share %s samples evenly", count, raster.FormatSizes(sizes))
	}
	for i := range count {
		if err := s.readFile(out, open, name(i), total/count, total); err != nil {
			return err
		}
	}
	return nil
}

var numbered = regexp.MustCompile(`^([^%]*)(%[0 ]?[0-9]?)[diu]([^%]*?)\s+(-?\d+)\s+(-?\d+)\s+(-?\d+)(?:\s+\d+)?$`)

// dataFiles returns the number of data files, and a function that names each.
func (h *header) dataFiles() (int, func(int) string, error) {
	value := h.fields["datafile"]
	if isList(value) {
		return len(h.list), func(i int) string { return h.list[i] }, nil
	}
	m := numbered.FindStringSubmatch(value)
	if m == nil {
		return 1, func(int) string { return value }, nil
	}
	var numbers [3]int
	for i := range numbers {
		n, err := strconv.ParseInt(m[4+i], 10, 31)
		if err != nil {
			return 0, nil, h.errorf("datafile", "the file number %.40s is too large", m[4+i])
		}
		numbers[i] = int(n)
	}
	first, last, step := numbers[0], numbers[1], numbers[2]
	if step == 0 || last != first && last > first != (step > 0) {
		return 0, nil, h.errorf("datafile", "steps of %d do not lead from file %d to file %d", step, first, last)
	}
	return (last-first)/step + 1, func(i int) string { return m[1] + fmt.Sprintf(m[2]+"d", first+i*step) + m[3] }, nil
}

func (s storage) readFile(out *raster.Raster, open Opener, name string, n, total int) error {
	f, err := open(name)
	if errors.Is(err, fs.ErrNotExist) && strings.Contains(name, `\`) { // written on Windows
		f, err = open(strings.ReplaceAll(name, `\`, "/"))
	}
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("the data file %s does not exist", name)
	}
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }() // it was only read
	if err := s.read(out, &source{bufio.NewReader(f), f, 0}, n, total); err != nil {
		return fmt.Errorf("in the data file %s: %w", name, err)
	}
	return nil
}

// read appends n of the image's total bytes to out.Data.
func (s storage) read(out *raster.Raster, src *source, n, total int) (err error) {
	for lines := s.lineSkip; lines > 0; {
		line, err := src.ReadSlice('\n')
		if src.offset += int64(len(line)); err == nil {
			lines--
		} else if !errors.Is(err, bufio.ErrBufferFull) {
			return fmt.Errorf("line skip is %d, but the file ends before that", s.lineSkip)
		}
	}
	if left, known := src.remaining(); known && s.encoding == raw {
		if s.byteSkip < 0 {
			s.byteSkip = max(0, left-int64(n))
		}
		if left-s.byteSkip < int64(n) {
			return raster.ErrShort(max(0, left-s.byteSkip), n)
		}
		if f, ok := src.file.(*os.File); ok && n == total && raster.IsHostOrder(s.order) && out.MapFile(f, src.offset+s.byteSkip, n) {
			return nil
		}
		if n == total {
			if out.Data, err = raster.Alloc(n); err != nil {
				return err
			}
			out.Data = out.Data[:0]
		}
	}
	start := len(out.Data)
	if out.Data, err = s.decode(out.Data, src.Reader, n, total); err != nil {
		return err
	}
	raster.ToHostOrder(out.Data[start:], s.samples, s.order)
	return nil
}
