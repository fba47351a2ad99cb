package raster

import (
	"encoding/binary"
	"math/bits"
)

// IsHostOrder reports whether samples stored in this order need no swapping.
func IsHostOrder(order binary.ByteOrder) bool {
	probe := []byte{1, 0}
	return order.Uint16(probe) == binary.NativeEndian.Uint16(probe)
}

// ToHostOrder rearranges, in place, samples of type t stored in this order.
func ToHostOrder(data []byte, t Type, order binary.ByteOrder) {
	if IsHostOrder(order) {
		return
	}
	switch t.Size() {
	case 2:
		s := View[uint16](data)
		for i, v := range s {
			s[i] = bits.ReverseBytes16(v)
		}
	case 4:
		s := View[uint32](data)
		for i, v := range s {
			s[i] = bits.ReverseBytes32(v)
		}
	case 8:
		s := View[uint64](data)
		for i, v := range s {
			s[i] = bits.ReverseBytes64(v)
		}
	}
}
