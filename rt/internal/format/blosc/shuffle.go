package blosc

import "encoding/binary"

// Unshuffle puts the bytes of each sample back together. Src has the first bytes of all samples,
// then all second bytes, and so on. Bytes after the last whole sample stay where they are.
func Unshuffle(dst, src []byte, typeSize int) {
	n := len(src) / typeSize
	for k := range typeSize {
		for i, b := range src[k*n:][:n] {
			dst[i*typeSize+k] = b
		}
	}
	copy(dst[n*typeSize:], src[n*typeSize:])
}

// unshuffleBits is Unshuffle for a block with a row for each bit of a sample. Blosc leaves a block
// as it is unless its samples fill the bytes of such rows.
func unshuffleBits(dst, src []byte, typeSize int) {
	n := len(src) / typeSize
	if n%8 != 0 {
		copy(dst, src)
		return
	}
	rowSize := n / 8
	var square [8]byte
	for k := range typeSize {
		rows := src[k*n:][:n]
		for i := range rowSize {
			for bit := range square {
				square[bit] = rows[bit*rowSize+i]
			}
			samples := transposeBits(binary.LittleEndian.Uint64(square[:]))
			for j := range 8 {
				dst[(8*i+j)*typeSize+k] = byte(samples >> (8 * j))
			}
		}
	}
	copy(dst[n*typeSize:], src[n*typeSize:])
}

// transposeBits transposes 8 x 8 bits, by swapping squares of 1, 2 and then 4 across the diagonal.
func transposeBits(x uint64) uint64 {
	swap := func(mask uint64, distance int) {
		differing := (x ^ x>>distance) & mask
		x ^= differing | differing<<distance
	}
	swap(0x00aa00aa00aa00aa, 7)
	swap(0x0000cccc0000cccc, 14)
	swap(0x00000000f0f0f0f0, 28)
	return x
}
