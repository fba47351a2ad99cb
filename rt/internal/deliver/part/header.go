package part

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"hash"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/deliver/output"
	"github.com/godiderot/diderot/rt/internal/format/nifti"
	"github.com/godiderot/diderot/rt/internal/format/nrrd"
	"github.com/godiderot/diderot/rt/internal/raster"
)

const (
	version = "1"

	prefix      = "diderot " // of each key
	inputKey    = "input "
	fileKey     = "file of "
	limitKey    = "step limit"
	spaceKey    = "space"
	typeKey     = "type to write"
	checksumKey = "checksum"
)

// A header is what comes before a part's samples. After those come the lengths of the
// strands' sequences, if they have any, as int32. The samples are as they were computed, since
// what the Form's Type does to them depends on the format that the merge chooses.
type header struct {
	origin
	output.Form
	Shard
	span *[2]float64 // the values that a PNG shows as black and as white, if given

	hasWorld bool // it was read from a part that records its World, as the earliest do not

	path    abi.ISA
	strands int // the number of strands that have an output
	values  int // the same or, for sequences, the number of all their elements
}

func byteOrder() string {
	if raster.IsHostOrder(binary.LittleEndian) {
		return "little"
	}
	return "big"
}

// list returns numbers with spaces between them, exactly.
func list[T int | int64 | float64](numbers ...T) string {
	return strings.Trim(fmt.Sprint(numbers), "[]")
}

// shared returns the facts that all parts of an output must have.
func (h *header) shared() []fact {
	g := h.Grid
	var labels, thickness, vectors, span, chosen string
	if g.Labels != nil {
		labels = list(nifti.UnitCode(g.Unit), g.Labels.Form)
		thickness, vectors = list(g.Labels.Thickness), strconv.FormatBool(g.Labels.LPSVectors)
	}
	if h.span != nil {
		span = list(h.span[:]...)
	}
	if h.Type != nil {
		chosen = h.Type.String()
	}
	scan := cmp.Or(h.World.Scan, &raster.Raster{})
	return slices.Concat([]fact{{"program", h.program}, {"output", h.Name}}, h.given, []fact{
		{"number of parts", list(h.Count)},
		{"sample type", g.Type.String()}, {"byte order", byteOrder()}, {"shape", list(g.Shape...)}, {"kind", g.Kind},
		{"sequences", strconv.FormatBool(h.Dynamic)}, {"collection", strconv.FormatBool(g.List)}, {"sizes", list(g.Sizes...)},
		{"frame", g.Space}, {"origin", list(g.Origin...)}, {"directions", list(slices.Concat(g.Directions...)...)}, {"labels", labels},
		{"unit", g.Unit.String()}, {"thickness", thickness}, {"vectors in LPS", vectors}, {"range", span}, {"picture bits", list(g.PictureBits)},
		{typeKey, chosen}, {"world frame", h.World.Space}, {"world unit", h.World.Unit.String()},
		{"scan sizes", list(scan.Sizes...)}, {"scan origin", list(scan.Origin...)}, {"scan directions", list(slices.Concat(scan.Directions...)...)},
	})
}

// text returns the header up to its checksum.
func (h *header) text() string {
	var text strings.Builder
	text.WriteString(strings.TrimSuffix(nrrd.Header(&raster.Raster{Type: h.Grid.Type, Shape: h.Grid.Shape, Kind: h.Grid.Kind, Sizes: []int{h.values}, List: true}), "\n"))
	own := []fact{{"path", string(h.path)}, {"strands", list(h.strands)}, {"values", list(h.values)}}
	for _, f := range slices.Concat([]fact{{"version", version}, {"part", list(h.Index)}}, h.shared(), h.files, own) {
		fmt.Fprintf(&text, "%s%s:=%s\n", prefix, f.key, f.value)
	}
	return text.String()
}

// encode returns the header, given the checksum of all that follows it. It is padded to a
// length that does not depend on the counts, so a writer can leave room for it and fill it in
// last.
func (h *header) encode(sum hash.Hash32) []byte {
	longest := *h
	longest.strands, longest.values = math.MaxInt, math.MaxInt
	text := h.text()
	text += "#" + strings.Repeat(" ", len(longest.text())-len(text)) + "\n"
	sum.Write([]byte(text))
	return fmt.Appendf(nil, "%s%s%s:=%08x\n\n", text, prefix, checksumKey, sum.Sum32())
}
