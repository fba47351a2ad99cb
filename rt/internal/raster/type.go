package raster

import (
	"strconv"
	"unsafe"
)

// Type is the type of one sample.
type Type uint8

// The sample types.
const (
	Uint8 Type = iota
	Int8
	Uint16
	Int16
	Uint32
	Int32
	Uint64
	Int64
	Float32
	Float64
)

var types = [...]struct {
	name string
	size int
}{
	Uint8: {"uint8", 1}, Int8: {"int8", 1},
	Uint16: {"uint16", 2}, Int16: {"int16", 2},
	Uint32: {"uint32", 4}, Int32: {"int32", 4},
	Uint64: {"uint64", 8}, Int64: {"int64", 8},
	Float32: {"float32", 4}, Float64: {"float64", 8},
}

// Size returns the size of one sample in bytes.
func (t Type) Size() int { return types[t].size }

// String returns the name that Go gives the type.
func (t Type) String() string {
	if int(t) >= len(types) {
		return "Type(" + strconv.Itoa(int(t)) + ")"
	}
	return types[t].name
}

// IsFloat reports whether t is Float32 or Float64.
func (t Type) IsFloat() bool { return t == Float32 || t == Float64 }

// IsSigned reports whether t has negative values.
func (t Type) IsSigned() bool {
	return t != Uint8 && t != Uint16 && t != Uint32 && t != Uint64
}

// Real returns the type for values computed from samples of type t: Float32
// if that holds every such sample exactly, and otherwise Float64.
func (t Type) Real() Type {
	if t == Float32 || t.Size() <= 2 {
		return Float32
	}
	return Float64
}

// Numeric is the set of Go types that a sample may have.
type Numeric interface {
	~uint8 | ~int8 | ~uint16 | ~int16 | ~uint32 | ~int32 | ~uint64 | ~int64 | ~float32 | ~float64
}

// TypeOf returns the Type of T.
func TypeOf[T Numeric]() Type {
	// Arithmetic tells named types apart, which a type switch would miss.
	var zero, one T = 0, 1
	t, _ := TypeWith(8*int(unsafe.Sizeof(zero)), zero-one < 0, one/2 != 0) // every Numeric has one
	return t
}

// TypeWith returns the Type of this many bits, if there is one. A float is signed.
func TypeWith(bits int, signed, float bool) (Type, bool) {
	for t := range Type(len(types)) {
		if 8*t.Size() == bits && t.IsSigned() == signed && t.IsFloat() == float {
			return t, true
		}
	}
	return 0, false
}

// View returns data as a slice of T, without copying.
func View[T Numeric](data []byte) []T {
	n := len(data) / int(unsafe.Sizeof(T(0)))
	if n == 0 {
		return nil
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&data[0])), n)
}

// Bytes returns the memory of s, without copying.
func Bytes[T Numeric](s []T) []byte {
	if len(s) == 0 {
		return nil
	}
	return unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), len(s)*int(unsafe.Sizeof(s[0])))
}
