// Package word holds numbers of any type in one form, which vector code can
// broadcast without knowing the type.
package word

import "unsafe"

// A Word is the bits of a 64-bit number, or those of a 32-bit number twice. A bool
// is the int32 0 or 1.
type Word uint64

// Real is a type of real.
type Real interface{ float32 | float64 }

// Int is a type of int.
type Int interface{ int32 | int64 }

// Scalar is what a Word can hold.
type Scalar interface{ Real | Int | bool }

const twice = 1<<32 + 1

// Pack returns x as a Word.
func Pack[T Scalar](x T) Word {
	switch unsafe.Sizeof(x) {
	case 1:
		return twice * Word(*(*uint8)(unsafe.Pointer(&x)))
	case 4:
		return twice * Word(*(*uint32)(unsafe.Pointer(&x)))
	}
	return *(*Word)(unsafe.Pointer(&x))
}

// Unpack returns what Pack was given.
func Unpack[T Scalar](w Word) (x T) {
	switch unsafe.Sizeof(x) {
	case 1:
		*(*bool)(unsafe.Pointer(&x)) = w != 0
	case 4:
		*(*uint32)(unsafe.Pointer(&x)) = uint32(w)
	case 8:
		*(*Word)(unsafe.Pointer(&x)) = w
	}
	return x
}

// Aligned returns n zero words that start on a cache line.
func Aligned(n int) []Word {
	const line = 64
	words := make([]Word, n+line/8)
	skip := int(-uintptr(unsafe.Pointer(&words[0])) % line / 8)
	return words[skip : skip+n : skip+n+1]
}
