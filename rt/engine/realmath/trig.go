package realmath

import (
	"math"
	"math/bits"
)

// These add up to π/2. The first two have 33 bits, so their products with a number of quarter
// turns below 2²⁰ are exact.
const (
	halfPiHead   = 0x1921fb544p-32
	halfPiMiddle = 0x85a308d3p-65
	halfPiTail   = math.Pi/2 - halfPiHead - halfPiMiddle
)

// quadrant writes x as nπ/2 + r, with |r| up to about π/4. Only the last two bits of n count.
func quadrant(x float64) (n int, r float64) {
	switch size := math.Abs(x); {
	case size <= math.Pi/4:
		return 0, x
	case size < 1<<20:
		turns := nearest(x * (2 / math.Pi))
		head, lost := sumExactly(x-float64(turns*halfPiHead), -float64(turns*halfPiMiddle))
		if r = head + (lost - float64(turns*halfPiTail)); math.Abs(r) > 0x1p-40 { // or else too few digits are left
			return int(turns), r
		}
	case !(size <= math.MaxFloat64):
		return 0, math.NaN()
	}
	if n, r = longQuadrant(math.Abs(x)); x < 0 {
		return -n, -r
	}
	return n, r
}

// twoOverPi is 2/π in binary, with its point after the first word.
var twoOverPi = [...]uint64{
	0x0000000000000000, 0xa2f9836e4e441529, 0xfc2757d1f534ddc0, 0xdb6295993c439041,
	0xfe5163abdebbc561, 0xb7246e3a424dd2e0, 0x06492eea09d1921c, 0xfe1deb1cb129a73e,
	0xe88235f52ebb4484, 0xe99c7026b45f7e41, 0x3991d639835339f4, 0x9c845f8bbdf9283b,
	0x1ff897ffde05980f, 0xef2f118b5a0a6d1f, 0x6d367ecf27cb09b7, 0x4f463f669e5fea2d,
	0x7527bac7ebe5f17b, 0x3d0739f78a5292ea, 0x6bfb5fb11f8d5d08, 0x56033046fc7b6bab,
}

// longQuadrant is quadrant for any finite x from ½ on. It multiplies x, as a whole number, by
// 192 bits of 2/π. Those before them would add only whole turns, and those after too little.
func longQuadrant(x float64) (n int, r float64) {
	const halfPi = 0xc90fdaa22168c235 // times 2⁶³
	whole, exponent := math.Float64bits(x)&(1<<52-1)|1<<52, int(math.Float64bits(x)>>52)-1075
	first := uint(exponent + 62)
	word := func(i uint) uint64 {
		return twoOverPi[first/64+i]<<(first%64) | twoOverPi[first/64+i+1]>>(64-first%64)
	}
	carried, _ := bits.Mul64(whole, word(2))
	high, low := bits.Mul64(whole, word(1))
	low, carry := bits.Add64(low, carried, 0)
	high += whole*word(0) + carry

	// The first two bits count the quarter turns, and the others are the fraction of one.
	n, sign := int(high>>62), 1.0
	if high, low = high<<2|low>>62, low<<2; high >= 1<<63 {
		n, sign, high, low = n+1, -1, ^high, ^low
	}
	zeros := bits.LeadingZeros64(high)
	angle, _ := bits.Mul64(high<<zeros|low>>(64-zeros), halfPi)
	return n, float64(sign * float64(angle) * exp2(-63-zeros))
}

// sine returns sin(nπ/2 + r).
func sine(n int, r float64) (y float64) {
	switch z := -r * r; {
	case n&1 != 0:
		y = line(z, 1, evenSeries(z))
	case r == 0: // which keeps its sign
		y = r
	default:
		y = line(r, r, z*oddSeries(z))
	}
	if n&2 != 0 {
		return -y
	}
	return y
}

// Sin returns the sine.
func Sin(x float64) float64 { return sine(quadrant(x)) }

// Cos returns the cosine.
func Cos(x float64) float64 {
	n, r := quadrant(x)
	return sine(n+1, r)
}

// Tan returns the tangent.
func Tan(x float64) float64 {
	n, r := quadrant(x)
	return sine(n, r) / sine(n+1, r)
}
