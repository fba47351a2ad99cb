package zarr

import (
	"cmp"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/x448/float16"

	"github.com/godiderot/diderot/rt/internal/format/dtype"
	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// An array says where the chunks of a node are, and how to decode them. Its axes are in Zarr's
// order, slowest first.
type array struct {
	shape     []int
	element   dtype.Element
	fill      []byte // one element, in the host's order
	chunks    *pipeline
	prefix    string // of a chunk's name
	separator string
}

func (s *store) array(n *node) (a *array, err error) {
	if len(n.Shape) == 0 || len(n.Shape) >= raster.MaxAxes || slices.Min(n.Shape) < 1 || slices.Max(n.Shape) > raster.MaxAxisSize {
		return nil, within(n.file, fmt.Errorf("an image cannot have the shape %v", n.Shape[:min(len(n.Shape), raster.MaxAxes)]))
	}
	a = &array{shape: n.Shape, prefix: n.folder}
	switch n.Format {
	case 2:
		seen := s.separatorInUse(n.folder)
		if a.separator, err = cmp.Or(n.Separator, seen, "."), a.fromVersion2(n); err == nil && seen != "" && seen != a.separator {
			err = fmt.Errorf("the separator is %.20q, but the chunks are named with %q", a.separator, seen)
		}
	case 3:
		err = a.fromVersion3(n)
	default:
		err = fmt.Errorf("zarr_format is %d, but only 2 and 3 are supported", n.Format)
	}
	if err == nil && a.separator != "." && a.separator != "/" {
		err = fmt.Errorf("the separator %.20q is neither a dot nor a slash", a.separator)
	}
	if err == nil {
		a.fill, err = parseFill(n.Fill, a.element)
	}
	return a, within(n.file, err)
}

// separatorInUse returns the one that an array's chunks show, or "". Early OME-Zarr nests them
// without saying so.
func (s *store) separatorInUse(folder string) string {
	entries, _ := s.list(folder) // reading the chunks will meet its error
	for _, separator := range []string{".", "/"} {
		if slices.ContainsFunc(entries, func(name string) bool {
			return strings.Contains(name, separator) && strings.Trim(name, "0123456789"+separator) == ""
		}) {
			return separator
		}
	}
	return ""
}

func (a *array) fromVersion2(n *node) (err error) {
	var descr string
	if strings.HasPrefix(string(n.DType), "[") {
		return dtype.ErrHolds("records")
	}
	if json.Unmarshal(n.DType, &descr) != nil {
		return errors.New("there is no dtype")
	}
	if a.element, err = dtype.Parse(descr); err != nil {
		return err
	}
	// The same in the words of version 3.
	codecs := []extension{{"transpose", settings{Order: strconv.AppendQuote(nil, cmp.Or(n.Order, "C"))}}, {Name: "bytes"}}
	if n.Compressor != nil {
		n.Filters = append(n.Filters, *n.Compressor)
	}
	for _, filter := range n.Filters {
		codecs = append(codecs, extension{filter.ID, filter})
	}
	a.chunks, err = newPipeline(codecs, n.Chunks, len(a.shape), a.element)
	return err
}

func (a *array) fromVersion3(n *node) (err error) {
	switch {
	case n.Grid.Name != "regular":
		return fmt.Errorf("the chunk grid %.40q is not supported, only a regular one", n.Grid.Name)
	case len(n.Transformers) > 0:
		return fmt.Errorf("the storage transformer %.40q is not supported", n.Transformers[0].Name)
	case n.Keys.Name == "default":
		a.separator = cmp.Or(n.Keys.Configuration.Separator, "/")
		a.prefix += "c" + a.separator
	case n.Keys.Name == "v2":
		a.separator = cmp.Or(n.Keys.Configuration.Separator, ".")
	default:
		return fmt.Errorf("the chunk key encoding %.40q is not supported", n.Keys.Name)
	}
	descr, known := map[string]string{
		"bool": "b1", "int8": "i1", "int16": "i2", "int32": "i4", "int64": "i8", "uint8": "u1", "uint16": "u2", "uint32": "u4",
		"uint64": "u8", "float16": "f2", "float32": "f4", "float64": "f8", "complex64": "c8", "complex128": "c16",
	}[n.DataType.Name]
	if !known {
		return dtype.ErrHolds(fmt.Sprintf("the type %.40q", n.DataType.Name))
	}
	a.element, _ = dtype.Parse("<" + descr) // each of those is valid
	a.chunks, err = newPipeline(n.Codecs, n.Grid.Configuration.ChunkShape, len(a.shape), a.element)
	return err
}

// key returns the name of a chunk's file.
func (a *array) key(index []int) string {
	numbers := make([]string, len(index))
	for axis, i := range index {
		numbers[axis] = strconv.Itoa(i)
	}
	return a.prefix + strings.Join(numbers, a.separator)
}

// parseFill returns the element that stands wherever no chunk was written.
func parseFill(text json.RawMessage, e dtype.Element) ([]byte, error) {
	var parts []json.RawMessage
	if json.Unmarshal(text, &parts) != nil {
		parts = []json.RawMessage{text}
	}
	fill := raster.Bytes(make([]uint64, 2))[:e.Size()]
	for i, part := range parts {
		if i >= e.Parts || !parseSample(fill[i*e.Stored.Size():][:e.Stored.Size()], strings.Trim(string(part), `"`), e) {
			return nil, fmt.Errorf("the fill value %.40q does not suit the array's type", text)
		}
	}
	return fill, nil
}

func parseSample(dst []byte, word string, e dtype.Element) bool {
	if digits, isBits := strings.CutPrefix(word, "0x"); isBits {
		bits, err := hex.DecodeString(digits)
		copy(dst, bits)
		raster.ToHostOrder(dst, e.Stored, binary.BigEndian)
		return err == nil && len(bits) == len(dst)
	}
	switch word {
	case "", "null", "false":
		word = "0"
	case "true":
		word = "1"
	}
	if !e.Half {
		return payload.ParseSample(dst, e.Stored, word)
	}
	x, ok := payload.ParseReal(word)
	binary.NativeEndian.PutUint16(dst, float16.Fromfloat32(float32(x)).Bits())
	return ok
}
