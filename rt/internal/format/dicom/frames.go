package dicom

import (
	"fmt"
	"slices"
)

// framePlaces says where the DICOM frames of a file are, if they have no positions of their
// own. If both lists are nil, each frame is the next slice.
type framePlaces struct {
	offsets []float64 // along the normal
	numbers []int     // of each frame's slice, from 1; frames of one slice at different times have the same
}

func (d *dataset) framePlaces(frames int) (places *framePlaces, err error) {
	if frames == 1 || len(d.items[perFrameGroups]) > 0 && d.holder(0, planePosition, position) != d {
		return nil, nil
	}
	places = &framePlaces{}
	for _, t := range []tag{frameOffsets, sliceLocations} {
		if places.offsets, err = d.decimals(t, frames); err != nil || places.offsets != nil {
			return places, err
		}
	}
	switch places.numbers = d.shorts(sliceNumbers); {
	case places.numbers != nil && len(places.numbers) != frames:
		return nil, fmt.Errorf("%s has %d numbers for %d frames", sliceNumbers, len(places.numbers), frames)
	case places.numbers == nil && d.framesShareAPlace():
		places.numbers = slices.Repeat([]int{1}, frames)
	}
	return places, nil
}

// framesShareAPlace reports whether what changes from one frame to the next is time or,
// in nuclear medicine, the energy, the detector or its angle.
func (d *dataset) framesShareAPlace() bool {
	const nuclearGroup = 0x54
	changing := d.pointers(frameIncrement)
	if slices.Contains(changing, frameTime) || slices.Contains(changing, frameTimes) {
		return !d.has(spacingBetweenSlices) // some writers have no other way to store a volume
	}
	return len(changing) > 0 && changing[0]>>16 == nuclearGroup && !slices.Contains(changing, sliceNumbers)
}

// offset returns how far a frame is from the first along the normal.
func (p *framePlaces) offset(frame int, thickness float64) float64 {
	switch {
	case p.offsets != nil:
		return p.offsets[frame] - p.offsets[0]
	case p.numbers != nil:
		return float64(p.numbers[frame]-p.numbers[0]) * thickness
	}
	return float64(frame) * thickness
}
