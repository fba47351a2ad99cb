//go:build gc && !purego

package filter

import (
	"unsafe"

	"github.com/godiderot/diderot/rt/abi"
)

// The functions here choose the routine for reals of some size. Steps and pitches are in bytes.

func weighRoutine(_ abi.ISA, size int, t *transfer, weights unsafe.Pointer, taps, step int) {
	if size == 4 {
		weigh32NEON(t, weights, taps, step)
	} else {
		weigh64NEON(t, weights, taps, step)
	}
}

func recurRoutine(_ abi.ISA, size int, data, factors unsafe.Pointer, bytes, pitch int) {
	if size == 4 {
		recur32NEON(data, factors, bytes, pitch)
	} else {
		recur64NEON(data, factors, bytes, pitch)
	}
}

//go:noescape
func weigh32NEON(t *transfer, weights unsafe.Pointer, taps, step int)

//go:noescape
func weigh64NEON(t *transfer, weights unsafe.Pointer, taps, step int)

//go:noescape
func recur32NEON(data, factors unsafe.Pointer, bytes, pitch int)

//go:noescape
func recur64NEON(data, factors unsafe.Pointer, bytes, pitch int)
