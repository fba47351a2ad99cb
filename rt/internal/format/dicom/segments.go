package dicom

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// fillSegments adds the slices that a segmentation leaves out, since their segment is not in them.
func fillSegments(places [][]*slice) error {
	found := map[int]bool{}
	for _, s := range slices.Concat(places...) {
		found[s.rank.contrast.segment] = true
	}
	if len(found) > maxSlices/len(places) {
		return errTooManySlices
	}
	segments, zeros := slices.Sorted(maps.Keys(found)), make([]byte, len(places[0][0].data))
	for i, place := range places {
		for _, segment := range segments {
			if _, has := slices.BinarySearchFunc(place, segment, func(s *slice, n int) int { return s.rank.contrast.segment - n }); !has {
				empty := *place[0]
				empty.data, empty.rank.contrast.segment = zeros, segment
				places[i] = append(places[i], &empty)
			}
		}
		slices.SortStableFunc(places[i], byRank)
	}
	return nil
}

// fillGaps adds the places that a segmentation leaves out, since no segment is in them. Its step is
// the stated spacing, or else the least gap. A gap that is no multiple of that stays.
func fillGaps(places [][]*slice) (filled [][]*slice, err error) {
	gap := func(i int) float64 {
		return math.Abs(places[i][0].origin.Minus(places[i-1][0].origin).Dot(places[0][0].normal()))
	}
	least := math.Inf(1)
	for i := 1; i < len(places); i++ {
		least = min(least, gap(i))
	}
	spacing, zeros := cmp.Or(math.Abs(places[0][0].spacing), least), make([]byte, len(places[0][0].data))
	filled = places[:1:1]
	for i := 1; i < len(places); i++ {
		steps := math.Round(gap(i) / spacing)
		if !(math.Abs(gap(i)/spacing-steps) < 0.05) {
			return places, nil
		}
		if float64(len(filled))+steps > maxSlices {
			return nil, errTooManySlices
		}
		for step := 1.0; step < steps; step++ {
			empty := *places[i-1][0]
			empty.data = zeros
			empty.move(step/steps, places[i][0].origin.Minus(empty.origin))
			filled = append(filled, []*slice{&empty})
		}
		filled = append(filled, places[i])
	}
	return filled, nil
}
