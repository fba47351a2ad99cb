// Package nan gives every NaN that leaves a run the same bits: positive, quiet, and with no
// payload. CPUs differ in the sign of the NaNs that they make, and in which payload they pass on.
package nan

import (
	"math"
	"unsafe"
)

const (
	single = 0x7fc00000
	double = 0x7ff8000000000000
)

const (
	roundBytes = 128     // what a search takes in one round of its loop
	pieceBytes = 8 << 10 // what is searched at a time, and gone through again if it has a NaN
)

// Unify replaces each NaN among some reals with the one that outputs have. Most outputs have
// none, so it first searches them with vectors, which takes a small part of the time.
func Unify[R float32 | float64](reals []R) {
	size := int(unsafe.Sizeof(R(0)))
	for len(reals)*size >= roundBytes {
		bytes := min(len(reals)*size, pieceBytes) / roundBytes * roundBytes
		if mayHave(unsafe.Pointer(&reals[0]), bytes, size) {
			replace(reals[:bytes/size])
		}
		reals = reals[bytes/size:]
	}
	replace(reals)
}

func replace[R float32 | float64](reals []R) {
	plain := R(math.Float64frombits(double))
	if unsafe.Sizeof(plain) == 4 {
		plain = R(math.Float32frombits(single))
	}
	for i, x := range reals {
		if math.IsNaN(float64(x)) {
			reals[i] = plain
		}
	}
}
