package dicom

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A dataset is the elements of a file, or of an item of a sequence.
type dataset struct {
	order  binary.ByteOrder
	values map[tag][]byte
	items  map[tag][]*dataset
	blocks map[tag]tag // for a private block whose owner is named, the one in privateBlocks, or 0

	pixels         tag
	pixelLength    uint32
	pixelsAreWords bool
}

func newDataset(order binary.ByteOrder) *dataset {
	return &dataset{order: order, values: map[tag][]byte{}, items: map[tag][]*dataset{}, blocks: map[tag]tag{}}
}

// usual returns the tag that this package knows an element by.
func (d *dataset) usual(t tag) tag {
	if block, isOwned := d.blocks[t>>8]; isOwned {
		return block<<8 | t&0xff
	}
	return t
}

func (d *dataset) text(t tag) string { return strings.Trim(string(d.values[t]), " \x00") }

func (d *dataset) has(t tag) bool { return len(d.values[t]) > 0 }

func (d *dataset) short(t tag, fallback int) int {
	if len(d.values[t]) < 2 {
		return fallback
	}
	return int(d.order.Uint16(d.values[t]))
}

func (d *dataset) shorts(t tag) (numbers []int) {
	for rest := d.values[t]; len(rest) >= 2; rest = rest[2:] {
		numbers = append(numbers, int(d.order.Uint16(rest)))
	}
	return numbers
}

func (d *dataset) longs(t tag) (numbers []uint32) {
	for rest := d.values[t]; len(rest) >= 4; rest = rest[4:] {
		numbers = append(numbers, d.order.Uint32(rest))
	}
	return numbers
}

// pointers returns the tags that an element lists.
func (d *dataset) pointers(t tag) (tags []tag) {
	for rest := d.shorts(t); len(rest) >= 2; rest = rest[2:] {
		tags = append(tags, tag(rest[0])<<16|tag(rest[1]))
	}
	return tags
}

// number returns the first number in an element's text, or 0. It is for those that an image can
// do without.
func (d *dataset) number(t tag) float64 {
	first, _, _ := strings.Cut(d.text(t), `\`)
	if x, ok := parseDecimal(first); ok {
		return x
	}
	return 0
}

func parseDecimal(word string) (float64, bool) {
	x, ok := payload.ParseReal(strings.Replace(strings.TrimSpace(word), ",", ".", 1)) // some scanners follow their locale
	return x, ok && raster.Finite(x)
}

func (d *dataset) double(t tag) float64 {
	if len(d.values[t]) < 8 {
		return 0
	}
	return math.Float64frombits(d.order.Uint64(d.values[t]))
}

// decimals returns the n numbers of an element, or nil if it is absent or empty.
func (d *dataset) decimals(t tag, n int) ([]float64, error) {
	if d.text(t) == "" {
		return nil, nil
	}
	words := strings.Split(d.text(t), `\`)
	numbers := make([]float64, len(words))
	for i, word := range words {
		x, ok := parseDecimal(word)
		if numbers[i] = x; !ok || len(words) != n {
			return nil, fmt.Errorf("%s is %s, but needs %d numbers", t, raster.Printable(d.text(t)), n)
		}
	}
	return numbers, nil
}

// holder returns the dataset in which to look up the element t for a DICOM frame: the item of
// this functional group for that frame, or else the one that all frames share, or else the
// file's own.
func (d *dataset) holder(frame int, group, t tag) *dataset {
	for _, groups := range [][]*dataset{d.items[perFrameGroups][min(frame, len(d.items[perFrameGroups])):], d.items[sharedGroups]} {
		if len(groups) > 0 && len(groups[0].items[group]) > 0 && groups[0].items[group][0].has(t) {
			return groups[0].items[group][0]
		}
	}
	if only := d.items[detectors]; len(only) == 1 && only[0].has(t) && !d.has(t) { // as in SPECT
		return only[0]
	}
	return d
}
