package nan

import (
	"math"
	"slices"
	"testing"
	"unsafe"
)

func TestUnify(t *testing.T) {
	checkUnify[float32](t, []uint32{0xffc00000, 0x7fc00001, 0x7f800001, 0xffffffff}, 0x7fc00000)
	checkUnify[float64](t, []uint64{0xfff8 << 48, 0x7ff8<<48 + 1, 0x7ff0<<48 + 1, math.MaxUint64}, 0x7ff8<<48)
}

// checkUnify puts one NaN at each place in turn, among numbers that must stay as they are.
func checkUnify[R float32 | float64, Bits uint32 | uint64](t *testing.T, nans []Bits, plain Bits) {
	t.Helper()
	numbers := []float64{1, math.Inf(-1), math.Copysign(0, -1), math.Inf(1), 1e-42, -math.MaxFloat32, 0.1}
	for _, n := range []int{1, 15, 16, 32, 33, 2*pieceBytes/4 + 45} {
		reals := make([]R, n)
		for i := range reals {
			reals[i] = R(numbers[i%len(numbers)])
		}
		bits := unsafe.Slice((*Bits)(unsafe.Pointer(&reals[0])), n)
		want := slices.Clone(bits)
		for at, number := range want {
			bits[at], want[at] = nans[at%len(nans)], plain
			if Unify(reals); !slices.Equal(bits, want) {
				t.Fatalf("of %d reals, number %d is %#x, or another has changed", n, at, bits[at])
			}
			bits[at], want[at] = number, number
		}
	}
}
