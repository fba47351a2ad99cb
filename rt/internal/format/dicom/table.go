package dicom

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A table gives each stored value another: one colour of a palette, or a modality's value (PS3.3,
// C.7.6.3.1.5 and C.11.1).
type table struct {
	first   int // the stored value of the first entry
	entries []uint16
	samples raster.Type
}

func (f *file) palette() (tables []table, err error) {
	tables = make([]table, 3)
	for i := range tag(len(tables)) {
		if tables[i], err = f.table(redDescriptor+i, redTable+i, redSegments+i, f.stored.samples); err != nil {
			return nil, err
		}
		if tables[i].samples != tables[0].samples {
			return nil, fmt.Errorf("%s and %s differ in their bits", redDescriptor, redDescriptor+i)
		}
	}
	return tables, nil
}

// table reads a table for stored values of some type, from whichever of two elements has it.
func (d *dataset) table(descriptor, plain, segmented tag, stored raster.Type) (table, error) {
	numbers := d.shorts(descriptor)
	if len(numbers) != 3 {
		return table{}, fmt.Errorf("%s is missing, or does not have three numbers", descriptor)
	}
	t, count, source := table{first: numbers[1], samples: raster.Uint16}, cmp.Or(numbers[0], 1<<16), plain
	if stored.IsSigned() {
		t.first = int(int16(t.first))
	}
	if !d.has(plain) && d.has(segmented) {
		source = segmented
	}
	entries := d.shorts(source)
	if numbers[2] <= 8 && (source == segmented || len(entries) < count) { // some give each byte a word of its own
		entries = splitWords(entries)
	}
	if source == segmented {
		entries = expand(nil, entries, entries, allSegments, count, numbers[2] <= 8)
	}
	if len(entries) < count {
		return t, fmt.Errorf("%s is missing or damaged: it has %d of its %d entries", source, len(entries), count)
	}
	var err error
	t.entries, err = memory.Make[uint16](count)
	for i := range t.entries {
		t.entries[i] = uint16(entries[i])
	}
	if numbers[2] <= 8 && slices.Max(entries[:count]) <= math.MaxUint8 {
		t.samples = raster.Uint8
	}
	return t, err
}

func splitWords(words []int) (bytes []int) {
	for _, w := range words {
		bytes = append(bytes, w&0xff, w>>8)
	}
	return bytes
}

const allSegments = math.MaxInt

// expand appends the entries of the first n segments in rest, which is an end of all (PS3.3,
// C.7.9.2). It stops once there are enough, and returns nil if a segment is not valid.
func expand(entries, all, rest []int, n, enough int, inBytes bool) []int {
	const discrete, linear, indirect = 0, 1, 2
	isCopy, width := n != allSegments, 16
	if inBytes {
		width = 8
	}
	for ; n > 0 && len(entries) < enough && len(rest) > 2; n-- {
		kind, length := rest[0], rest[1]
		switch rest = rest[2:]; {
		case length == 0:
			return nil
		case kind == discrete && length <= len(rest):
			entries, rest = append(entries, rest[:length]...), rest[length:]
		case kind == linear && len(entries) > 0:
			from := entries[len(entries)-1]
			for i := range length {
				entries = append(entries, int(math.RoundToEven(float64(from)+float64(rest[0]-from)*float64(i+1)/float64(length))))
			}
			rest = rest[1:]
		case kind == indirect && !isCopy && len(rest) >= 32/width:
			var offset int64 // in bytes, with its low part first
			for i, part := range rest[:32/width] {
				offset |= int64(part) << (i * width)
			}
			before := len(entries)
			entries, rest = expand(entries, all, all[min(offset/int64(width/8), int64(len(all))):], length, enough, inBytes), rest[32/width:]
			if len(entries) <= before {
				return nil
			}
		default:
			return nil
		}
	}
	return entries
}

// lookUp replaces each stored value by its entries. Those outside a table get its first or last.
func (f *file) lookUp(data []byte) ([]byte, error) {
	out, err := memory.Make[byte](f.shown.pixels() * f.shown.pixelSize())
	if err != nil {
		return nil, err
	}
	for start, values := range (&raster.Raster{Type: f.stored.samples, Data: data}).Floats() {
		for channel, t := range f.tables {
			if at := start*len(f.tables) + channel; t.samples == raster.Uint8 {
				lookUp(out[at:], len(f.tables), values, t)
			} else {
				lookUp(raster.View[uint16](out)[at:], len(f.tables), values, t)
			}
		}
	}
	return out, nil
}

func lookUp[T uint8 | uint16](out []T, stride int, values []float64, t table) {
	for i, v := range values {
		out[i*stride] = T(t.entries[min(max(int(v)-t.first, 0), len(t.entries)-1)])
	}
}
