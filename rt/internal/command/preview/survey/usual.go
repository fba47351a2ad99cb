package survey

import "slices"

// air is its value in CT.
const air = -1000

// isCT reports whether some sorted values look like Hounsfield units: many are near that of air,
// hardly any are just below that, and some are tissue.
func isCT(values []float64) bool {
	between := func(lo, hi float64) int {
		from, _ := slices.BinarySearch(values, lo)
		to, _ := slices.BinarySearch(values, hi)
		return to - from
	}
	inAir := between(air-100, air+100)
	return inAir > len(values)/50 && between(air-500, air-100) < inAir/8 && between(-200, 200) > len(values)/50
}

// usual returns black and white for an image, given some of its values in order. It leaves out the
// outer thousandth at each end. The least value does not count toward that, since it is often
// padding that fills most of a scan.
func (h *Histogram) usual(values []float64) [2]float64 {
	const mostLabels = 64 // of so few different values, none is an outlier
	values = slices.DeleteFunc(values, func(x float64) bool { return x == h.Least })
	lo, hi := h.Least, h.Greatest
	if outliers := len(values) / 1000; len(slices.Compact(slices.Clone(values))) > mostLabels {
		lo, hi = values[outliers], values[len(values)-1-outliers]
	}
	switch {
	case h.IsCT:
		return [2]float64{air, hi}
	case h.Least == 0 && hi > 0:
		return [2]float64{0, hi}
	case lo < hi:
		return [2]float64{lo, hi}
	case h.Least < h.Greatest:
		return [2]float64{h.Least, h.Greatest}
	case h.Least == 0:
		return [2]float64{0, 1}
	}
	return [2]float64{min(h.Least, 0), max(h.Least, 0)}
}
