package nrrd

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// ShortListBytes is the most that a list can hold with no padding in its header.
const ShortListBytes = 1 << 20

const maxDigits = 19 // of a size

// Header returns the text that comes before r's samples. For a long list, a blank comment keeps
// it the same length whatever the count, so that the samples can be written before that is known.
func Header(r *raster.Raster) string {
	var sizes, kinds, directions []string
	if len(r.Shape) > 0 {
		sizes, kinds, directions = []string{strconv.Itoa(r.Components())}, []string{r.ComponentKind()}, []string{"none"}
	}
	for _, size := range r.Sizes {
		sizes, kinds = append(sizes, strconv.Itoa(size)), append(kinds, "space")
	}
	if r.List {
		kinds[len(kinds)-1] = "list"
	}
	lines := []string{"NRRD0003", "type: " + typeNames[r.Type][0], fmt.Sprint("dimension: ", len(sizes))}
	if r.Directions != nil {
		lines[0] = "NRRD0004"
		if r.Anatomical() && len(r.Origin) == 3 {
			lines = append(lines, "space: "+r.Space)
		} else {
			lines = append(lines, fmt.Sprint("space dimension: ", len(r.Origin)))
		}
	}
	lines = append(lines, "sizes: "+strings.Join(sizes, " "), "kinds: "+strings.Join(kinds, " "))
	if r.Directions != nil {
		for _, v := range r.Directions {
			directions = append(directions, formatVector(v))
		}
		lines = append(lines, "space directions: "+strings.Join(directions, " "), "space origin: "+formatVector(r.Origin))
		if r.Unit != 0 {
			lines = append(lines, "space units:"+strings.Repeat(" "+strconv.Quote(r.Unit.String()), len(r.Origin)))
		}
	}
	if r.List && r.Voxels() > ShortListBytes/max(1, r.VoxelBytes()) {
		lines = append(lines, "#"+strings.Repeat(" ", maxDigits-len(sizes[len(sizes)-1])))
	}
	endian := "endian: big"
	if raster.IsHostOrder(binary.LittleEndian) {
		endian = "endian: little"
	}
	return strings.Join(slices.Concat(lines, []string{endian, "encoding: raw", "", ""}), "\n")
}

// DetachedHeader returns the header for samples that are in a file of this name beside it.
func DetachedHeader(r *raster.Raster, dataFile string) string {
	if strings.HasPrefix(dataFile, " ") || strings.HasPrefix(strings.ToUpper(dataFile), "LIST") { // readers would drop the space, or look for a list
		dataFile = "./" + dataFile
	}
	return strings.TrimSuffix(Header(r), "\n") + "data file: " + dataFile + "\n"
}

func formatVector(v []float64) string {
	numbers := make([]string, len(v))
	for i, x := range v {
		numbers[i] = strconv.FormatFloat(x, 'g', -1, 64)
	}
	return "(" + strings.Join(numbers, ",") + ")"
}
