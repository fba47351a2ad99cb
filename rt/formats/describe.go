package formats

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// Describe returns some lines for a person to read: the Diderot type that reads img,
// its size, sample type, place in the world and range of values.
func Describe(img *rt.Image) string {
	r := raster.Of(img)
	if r == nil || len(r.Sizes) == 0 {
		return "no image\n"
	}
	var text strings.Builder
	line := func(label, value string) { fmt.Fprintf(&text, "%-11s %s\n", label, value) }
	line("type", readingTypes(r))
	line("size", raster.FormatSizes(r.Sizes))
	if r.Kind == "" {
		line("samples", r.Type.String())
	} else {
		line("samples", fmt.Sprintf("%s, %d in each voxel (%s)", r.Type, r.Components(), r.Kind))
	}
	if r.Anatomical() {
		line("space", fmt.Sprintf("%s (%s)", img.Space(), r.Space))
	} else {
		line("space", cmp.Or(raster.Printable(r.Space), "not named"))
	}
	line("unit", cmp.Or(img.Unit(), "not named"))
	switch {
	case !r.Anatomical() || !r.IsDirected():
	case r.StoredIn != "" && r.StoredIn != r.Space:
		writers := ""
		if r.Labels != nil && r.Labels.LPSVectors {
			writers = ", as ITK and ANTs store them"
		}
		line("vectors", fmt.Sprintf("in %s in the file%s; turned into %s", raster.Initials(r.StoredIn), writers, img.Space()))
	default:
		line("vectors", fmt.Sprintf("in %s, as the positions are", img.Space()))
	}
	place := r.Placement()
	var steps, spacings []string
	for _, step := range place.Directions {
		length := 0.0
		for _, v := range step {
			length = raster.Hypot(length, v)
		}
		steps, spacings = append(steps, vector(step)), append(spacings, number(length))
	}
	line("origin", vector(place.Origin))
	line("directions", strings.Join(steps, " "))
	line("spacing", strings.Join(spacings, " x "))
	lo, hi := r.Bounds()
	line("bounds", vector(lo)+" to "+vector(hi))
	line("values", valueRange(r))
	return text.String()
}

// readingTypes returns the types that r fits, the likeliest first.
func readingTypes(r *raster.Raster) string {
	var types []string
	add := func(dim int, shape []int) {
		if fitted, err := r.Fit(dim, shape); err == nil && dim <= 3 && !slices.Contains(types, fitted.DiderotType()) {
			types = append(types, fitted.DiderotType())
		}
	}
	const mostComponents = 9
	for dim := len(r.Sizes); dim > 0; dim-- {
		add(dim, r.Shape)
	}
	if r.Loose && len(r.Sizes) > 1 && r.Sizes[0] > 1 && (r.Sizes[0] <= mostComponents || len(r.Sizes) > 3) {
		add(len(r.Sizes)-1, r.Sizes[:1])
	}
	return cmp.Or(strings.Join(types, " or "), "none: a field has 1 to 3 axes, and no empty one")
}

func valueRange(r *raster.Raster) string {
	lo, hi := r.Range()
	format := func(x float64) string {
		if !r.Type.IsFloat() {
			return strconv.FormatFloat(x, 'f', 0, 64)
		}
		return strconv.FormatFloat(x, 'g', -1, 8*r.Type.Size())
	}
	if math.IsNaN(lo) {
		return "none is finite"
	}
	return format(lo) + " to " + format(hi)
}

func number(x float64) string { return strconv.FormatFloat(x+0, 'g', 7, 64) }

func vector(v []float64) string {
	numbers := make([]string, len(v))
	for i, x := range v {
		numbers[i] = number(x)
	}
	return "(" + strings.Join(numbers, ", ") + ")"
}
