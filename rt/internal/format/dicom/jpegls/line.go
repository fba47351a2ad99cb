package jpegls

import (
	"math/bits"

	"github.com/godiderot/diderot/rt/internal/format/dicom/jpegstream"
)

// A line is a row of one component and the row above it, with one more sample at each end.
type line struct {
	above, own []uint16
	runIndex   int
}

// A context has the statistics of the errors where the gradients are alike.
type context struct {
	a, n int // the sum of their sizes, and their number
	b, c int // their sum, and the correction for that bias
	nn   int // how many were negative, where a run ends
}

type decoder struct {
	parameters
	coded     *jpegstream.Bits
	regular   [365]context
	afterRuns [2]context
}

// runOrders is J, the bits in the length of a run (A.2.1).
var runOrders = [...]int{0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 9, 10, 11, 12, 13, 14, 15}

func newDecoder(p parameters, coded *jpegstream.Bits) *decoder {
	first := context{a: max(2, (p.span+32)/64), n: 1}
	d := &decoder{parameters: p, coded: coded, afterRuns: [2]context{first, first}}
	for i := range d.regular {
		d.regular[i] = first
	}
	return d
}

// decodeLines decodes the next row of one component, or of several whose samples take turns.
func (d *decoder) decodeLines(lines []line) {
	width := len(lines[0].own) - 2
	for i := range lines {
		l := &lines[i]
		l.above, l.own = l.own, l.above
		l.own[0], l.above[width+1] = l.above[1], l.above[width]
	}
	var contexts [256]int16 // a frame header counts its components in a byte
	for x := 1; x <= width; x++ {
		flat := true
		for i := range lines {
			above, left := lines[i].above[x-1:x+2], int(lines[i].own[x-1])
			c, b := int(above[0]), int(above[1])
			q := 81*d.region(int(above[2])-b) + 9*d.region(b-c) + d.region(c-left)
			contexts[i], flat = int16(q), flat && q == 0
		}
		if flat {
			x = d.decodeRun(lines, x, width)
			continue
		}
		for i := range lines {
			l := &lines[i]
			l.own[x] = d.decodeRegular(int(contexts[i]), int(l.own[x-1]), int(l.above[x]), int(l.above[x-1]))
		}
	}
}

func (d *decoder) region(gradient int) int {
	return int(d.regions[min(max(gradient+d.t3, 0), len(d.regions)-1)])
}

// decodeRegular returns a sample, given those to its left, above it and between these (A.4 to A.6).
func (d *decoder) decodeRegular(q, a, b, c int) uint16 {
	sign := q>>31 | 1
	s := &d.regular[sign*q]
	prediction := min(max(a+b-c, min(a, b)), max(a, b))
	prediction = min(max(prediction+sign*s.c, 0), d.maxVal)
	k := order(s.n, s.a)
	mapped := d.golomb(k, d.limit)
	e := mapped>>1 ^ -(mapped & 1)
	if k == 0 && d.near == 0 && 2*s.b <= -s.n {
		e = ^e
	}
	s.a += max(e, -e)
	s.b += e * (2*d.near + 1)
	d.count(s)
	switch {
	case s.b <= -s.n:
		s.b, s.c = max(s.b+s.n, 1-s.n), max(s.c-1, -128)
	case s.b > 0:
		s.b, s.c = min(s.b-s.n, 0), min(s.c+1, 127)
	}
	return d.reconstruct(prediction, sign*e)
}

// decodeRun decodes a run from x and the pixel that ends it, and returns where that is (A.7.1).
func (d *decoder) decodeRun(lines []line, x, width int) int {
	index, end := &lines[0].runIndex, x
	for end <= width && d.coded.Read(1) == 1 {
		if end += 1 << runOrders[*index]; end <= width+1 {
			*index = min(*index+1, len(runOrders)-1)
		}
	}
	if end <= width {
		if end += d.coded.Read(runOrders[*index]); end > width {
			d.coded.Reject()
		}
	}
	for _, l := range lines {
		for i, a := x, l.own[x-1]; i < min(end, width+1); i++ {
			l.own[i] = a
		}
	}
	if end <= width {
		for _, l := range lines {
			l.own[end] = d.decodeAfterRun(int(l.own[end-1]), int(l.above[end]), len(lines) == 1, d.limit-runOrders[*index]-1)
		}
		*index = max(*index-1, 0)
	}
	return end
}

// decodeAfterRun returns the sample that ends a run (A.7.2).
func (d *decoder) decodeAfterRun(a, b int, alone bool, limit int) uint16 {
	kind, prediction, sign := 0, b, (b-a)>>31|1
	if alone && max(a-b, b-a) <= d.near {
		kind, prediction, sign = 1, a, 1
	}
	s := &d.afterRuns[kind]
	k := order(s.n, s.a+kind*(s.n>>1))
	mapped := d.golomb(k, limit)
	e := (mapped + kind + 1) / 2
	if isOdd := (mapped+kind)&1 == 1; e > 0 && isOdd == (k != 0 || 2*s.nn >= s.n) {
		e = -e
		s.nn++
	}
	s.a += (mapped + 1 - kind) >> 1
	d.count(s)
	return d.reconstruct(prediction, sign*e)
}

// count notes one more error, and now and then halves the weight of the earlier ones.
func (d *decoder) count(s *context) {
	if s.n == d.reset {
		s.a, s.b, s.n, s.nn = s.a>>1, s.b>>1, s.n>>1, s.nn>>1
	}
	s.n++
}

// order returns the least k for which n<<k is at least a.
func order(n, a int) int {
	k := max(0, bits.Len(uint(a))-bits.Len(uint(n)))
	if n<<(k&31) < a {
		k++
	}
	return k
}

// golomb reads a number whose code has at most limit bits (A.5.3).
func (d *decoder) golomb(k, limit int) int {
	high, escape := bits.LeadingZeros64(d.coded.Peek()), limit-d.qbpp-1
	d.coded.Skip(high + 1)
	var v int
	if high < escape {
		v = high<<(k&31) | d.coded.Read(k)
	} else {
		v = d.coded.Read(d.qbpp) + 1
	}
	if high > escape || v > 2*d.span {
		d.coded.Reject()
		return 0
	}
	return v
}

// reconstruct adds an error that has been quantized, and reduced modulo the range (A.4.4, A.4.5).
func (d *decoder) reconstruct(prediction, e int) uint16 {
	step := 2*d.near + 1
	v := prediction + e*step
	switch {
	case v < -d.near:
		v += d.span * step
	case v > d.maxVal+d.near:
		v -= d.span * step
	}
	return uint16(min(max(v, 0), d.maxVal))
}
