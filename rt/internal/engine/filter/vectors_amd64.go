//go:build gc && !purego

package filter

import (
	"unsafe"

	"github.com/godiderot/diderot/rt/abi"
)

// The functions here choose the routine for reals of some size. Steps and pitches are in bytes.

func weighRoutine(isa abi.ISA, size int, t *transfer, weights unsafe.Pointer, taps, step int) {
	switch wide := isa == abi.AVX512 && t.width*size >= vectorBytes; {
	case wide && size == 4:
		weigh32AVX512(t, weights, taps, step)
	case wide:
		weigh64AVX512(t, weights, taps, step)
	case size == 4:
		weigh32AVX2(t, weights, taps, step)
	default:
		weigh64AVX2(t, weights, taps, step)
	}
}

func recurRoutine(isa abi.ISA, size int, data, factors unsafe.Pointer, bytes, pitch int) {
	switch wide := isa == abi.AVX512; {
	case wide && size == 4:
		recur32AVX512(data, factors, bytes, pitch)
	case wide:
		recur64AVX512(data, factors, bytes, pitch)
	case size == 4:
		recur32AVX2(data, factors, bytes, pitch)
	default:
		recur64AVX2(data, factors, bytes, pitch)
	}
}

//go:noescape
func weigh32AVX2(t *transfer, weights unsafe.Pointer, taps, step int)

//go:noescape
func weigh64AVX2(t *transfer, weights unsafe.Pointer, taps, step int)

//go:noescape
func weigh32AVX512(t *transfer, weights unsafe.Pointer, taps, step int)

//go:noescape
func weigh64AVX512(t *transfer, weights unsafe.Pointer, taps, step int)

//go:noescape
func recur32AVX2(data, factors unsafe.Pointer, bytes, pitch int)

//go:noescape
func recur64AVX2(data, factors unsafe.Pointer, bytes, pitch int)

//go:noescape
func recur32AVX512(data, factors unsafe.Pointer, bytes, pitch int)

//go:noescape
func recur64AVX512(data, factors unsafe.Pointer, bytes, pitch int)
