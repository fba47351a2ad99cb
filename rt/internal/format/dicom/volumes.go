package dicom

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
)

// byPlace sorts slices along their normal, and groups those that are at one position. Each group
// has a slice of each volume, in order.
func byPlace(all []*slice) (places [][]*slice, err error) {
	normal := all[0].normal()
	slices.SortStableFunc(all, func(a, b *slice) int { return cmp.Compare(a.origin.Dot(normal), b.origin.Dot(normal)) })
	tolerance := jitter(all)
	for _, s := range all {
		if len(places) == 0 || s.origin.Minus(places[len(places)-1][0].origin).Length() > tolerance {
			places = append(places, nil)
		}
		places[len(places)-1] = append(places[len(places)-1], s)
	}
	for i := range places {
		if places[i], err = inOrder(places[i]); err != nil {
			return nil, err
		}
	}
	if all[0].rank.contrast.segment > 0 {
		if places, err = fillGaps(places); err != nil {
			return nil, err
		}
		if err := fillSegments(places); err != nil {
			return nil, err
		}
	}
	if err := checkVolumes(places); err != nil {
		return nil, err
	}
	places = preferNumbers(places)
	return places, checkSplices(places)
}

// preferNumbers puts the volumes in the order of their instance numbers, if those count through
// one volume after another. dcm2niix then looks at nothing else.
func preferNumbers(places [][]*slice) [][]*slice {
	sorted := make([][]*slice, len(places))
	for i, place := range places {
		sorted[i] = slices.SortedStableFunc(slices.Values(place), func(a, b *slice) int {
			return cmp.Or(a.rank.compareContrast(b.rank), cmp.Compare(a.rank.number, b.rank.number))
		})
		for volume, s := range sorted[i] {
			if i > 0 && math.Abs(s.rank.number-sorted[i-1][volume].rank.number) > 1 {
				return places
			}
		}
	}
	return sorted
}

// jitter returns how far apart sorted slices may be, and still be at one position. It is a small
// part of both a pixel and the step.
func jitter(all []*slice) float64 {
	pixel, widest := min(all[0].across.Length(), all[0].down.Length()), 0.0
	for i, s := range all[1:] {
		widest = max(widest, s.origin.Minus(all[i].origin).Length())
	}
	return max(1e-4*pixel, 0.05*min(pixel, widest))
}

// inOrder sorts the slices at one position, and drops those from further copies of a file.
func inOrder(all []*slice) ([]*slice, error) {
	slices.SortStableFunc(all, byRank)
	kept := all[:1]
	for _, s := range all[1:] {
		switch last := kept[len(kept)-1]; {
		case byRank(last, s) != 0:
			kept = append(kept, s)
		case s.rank.instance != last.rank.instance || s.scale != last.scale || !bytes.Equal(s.data, last.data):
			return nil, fmt.Errorf("%s and %s are at the same position, and no number or time says which comes first", last.name, s.name)
		}
	}
	return kept, nil
}

// checkVolumes returns an error unless every volume has a slice at every position.
func checkVolumes(places [][]*slice) error {
	byLength := func(a, b []*slice) int { return len(a) - len(b) }
	fewest, most := slices.MinFunc(places, byLength), slices.MaxFunc(places, byLength)
	if len(fewest) != len(most) {
		return fmt.Errorf("the volumes are not complete: there are %d slices at the position of %s, but %d at that of %s; "+
			"files are missing or extra, or the scan stopped within its last volume", len(most), most[0].name, len(fewest), fewest[0].name)
	}
	for _, place := range places {
		for i, s := range place {
			if len(place) > 1 && s.rank.contrast != most[i].rank.contrast {
				return fmt.Errorf("the volumes are not complete: %s and %s would be in one, but differ in their echo or their kind", most[i].name, s.name)
			}
		}
	}
	return nil
}

// checkSplices returns an error if the instance numbers count through one volume after another,
// but some volume spans more of them than another. Then just so many files are missing that the
// start of one volume and the end of a later one look like a whole.
func checkSplices(places [][]*slice) error {
	type span struct{ first, last *slice }
	byNumber := func(a, b *slice) int { return cmp.Compare(a.rank.number, b.rank.number) }
	spans, volume := make([]span, len(places[0])), make([]*slice, len(places))
	for v := range spans {
		for i, place := range places {
			volume[i] = place[v]
		}
		spans[v] = span{slices.MinFunc(volume, byNumber), slices.MaxFunc(volume, byNumber)}
	}
	slices.SortFunc(spans, func(a, b span) int { return byNumber(a.first, b.first) })
	for v, s := range spans[1:] {
		if byNumber(spans[v].last, s.first) >= 0 {
			return nil
		}
	}
	byWidth := func(a, b span) int {
		return cmp.Compare(a.last.rank.number-a.first.rank.number, b.last.rank.number-b.first.rank.number)
	}
	if widest := slices.MaxFunc(spans, byWidth); byWidth(widest, slices.MinFunc(spans, byWidth)) > 0 {
		return fmt.Errorf("the volumes are not complete: files are missing between %s and %s, which would be in one volume", widest.first.name, widest.last.name)
	}
	return nil
}
