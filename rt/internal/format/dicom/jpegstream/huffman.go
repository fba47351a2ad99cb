package jpegstream

const (
	maxCodeLength = 16
	quickLength   = 9 // codes up to this length are found by one look-up
)

// A Huffman is a table of codes (T.81, annex C).
type Huffman struct {
	quick   [1 << quickLength]struct{ length, symbol uint8 }
	symbols []byte

	// For each length, the codes are below end, and their symbols at the code plus offset.
	end, offset [maxCodeLength + 1]int
}

func (s *Stream) readHuffman(body []byte) error {
	invalid := Damaged("a Huffman table is not valid")
	for len(body) > 0 {
		if len(body) <= maxCodeLength {
			return invalid
		}
		h, code, count := &Huffman{symbols: body[1+maxCodeLength:]}, 0, 0
		for length := 1; length <= maxCodeLength; length++ {
			h.end[length], h.offset[length] = code+int(body[length]), count-code
			if count += int(body[length]); h.end[length] > 1<<length || count > len(h.symbols) {
				return invalid
			}
			if spare := quickLength - length; spare >= 0 {
				for i := code << spare; i < h.end[length]<<spare; i++ {
					h.quick[i].length, h.quick[i].symbol = uint8(length), h.symbols[i>>spare+h.offset[length]]
				}
			}
			code = 2 * h.end[length]
		}
		s.huffman[body[0]>>4&1][body[0]&3], body = h, h.symbols[count:]
	}
	return nil
}

// Symbol reads one code.
func (h *Huffman) Symbol(b *Bits) int {
	next := b.Peek()
	if entry := h.quick[next>>(64-quickLength)]; entry.length > 0 {
		b.Skip(int(entry.length))
		return int(entry.symbol)
	}
	for length := quickLength + 1; length <= maxCodeLength; length++ {
		if code := int(next >> (64 - length)); code < h.end[length] {
			b.Skip(length)
			return int(h.symbols[code+h.offset[length]])
		}
	}
	b.Reject()
	return 0
}

// Difference reads a code for a number of bits, and then a signed number of so many (T.81,
// F.2.2.1 and H.1.2.2).
func (h *Huffman) Difference(b *Bits) int {
	const widest = 16 // which has only one value, and so no bits
	size := h.Symbol(b)
	if size < widest {
		return b.Signed(size)
	}
	if size > widest {
		b.Reject()
	}
	return 1 << (widest - 1)
}

// Signed reads a number of this many bits, which is negative if the first of them is 0.
func (b *Bits) Signed(size int) int {
	v, all := b.Read(size), 1<<(size&31)-1
	return v - all&((2*v-all)>>31) // with no branch, since the sign cannot be predicted
}
