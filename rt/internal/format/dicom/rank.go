package dicom

import (
	"cmp"
	"math"
	"slices"
)

// A rank orders the slices that are at one position, and so makes volumes of them.
type rank struct {
	contrast contrast
	echoTime float64
	time     []float64 // whatever else changes, with the slowest first
	number   float64   // of the instance
	instance string    // the UID of the slice's file
	frame    int
}

// A contrast is what must be the same for all slices of a volume.
type contrast struct {
	segment int // from 1, or 0 if the image is no segmentation
	part    int // of a complex signal, as an index into complexParts
	echo    float64
}

// complexParts has the names of each part. An image that has none counts as the first.
var complexParts = [][]string{{}, {"P", "PHASE"}, {"R", "REAL"}, {"I", "IMAGINARY"}}

func (a rank) compareContrast(b rank) int {
	return cmp.Or(a.contrast.segment-b.contrast.segment, a.contrast.part-b.contrast.part,
		cmp.Compare(a.contrast.echo, b.contrast.echo), cmp.Compare(a.echoTime, b.echoTime))
}

func byRank(a, b *slice) int {
	return cmp.Or(a.rank.compareContrast(b.rank), slices.Compare(a.rank.time, b.rank.time), a.rank.frame-b.rank.frame)
}

// rank returns the rank of a DICOM frame. The order is meant to be that of dcm2niix, so that its
// lists of b-values and directions fit.
func (d *dataset) rank(frame int) rank {
	r := rank{instance: d.text(instanceUID), frame: frame, number: d.number(instanceNumber), echoTime: d.number(echoTime)}
	r.contrast.segment = d.holder(frame, segmentIdentity, segmentNumber).short(segmentNumber, 0)
	r.contrast.echo = cmp.Or(d.holder(frame, echo, effectiveEchoTime).double(effectiveEchoTime), d.number(echoNumber))
	if math.IsNaN(r.contrast.echo) {
		r.contrast.echo = 0
	}
	part := d.holder(frame, frameType, complexPart).text(complexPart)
	r.contrast.part = max(0, slices.IndexFunc(complexParts, func(names []string) bool {
		return slices.Contains(names, part) || part == "" && slices.ContainsFunc(names, d.hasImageType)
	}))
	r.time = []float64{d.holder(frame, philipsFrame, diffusionOrder).number(diffusionOrder)}
	for _, t := range []tag{bValueNumber, gradientNumber, temporalPosition, referenceTime, instanceNumber} {
		r.time = append(r.time, d.number(t))
	}
	for _, index := range slices.Concat(d.dimensionIndices(frame), d.holder(frame, frameContent, temporalIndex).longs(temporalIndex)) {
		r.time = append(r.time, float64(index))
	}
	for _, t := range []tag{acquisitionNumber, triggerTime, acquisitionTime, contentTime} {
		r.time = append(r.time, d.number(t))
	}
	return r
}

// dimensionIndices returns those of an enhanced file's frame, with the slowest first. The slice
// changes fastest, so their order is turned unless that is the last.
func (d *dataset) dimensionIndices(frame int) []uint32 {
	indices := d.holder(frame, frameContent, dimensionIndices).longs(dimensionIndices)
	if all := d.items[dimensions]; len(all) > 0 {
		if last := all[len(all)-1].pointers(dimensionPointer); slices.Contains(last, inStackPosition) || slices.Contains(last, position) {
			return indices
		}
	}
	slices.Reverse(indices)
	return indices
}
