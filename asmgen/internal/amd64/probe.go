package amd64

import (
	"fmt"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
	"github.com/godiderot/diderot/rt/abi"
)

func (s *selector) Addresses(start *mach.Var, indices, strides []*mach.Var) (addresses []*mach.Var) {
	for half := range 8 / s.RealBytes() {
		address := start
		for i, index := range indices {
			if half == 1 {
				index = s.narrow(s.VectorBytes/2, byISA[mnemonic](s, "VEXTRACTI128", "VEXTRACTI64X4"), mach.Imm(1), mach.In(index))
			}
			if !s.Double {
				index = s.vector("VPMOVZXDQ", mach.In(index).Low(s.VectorBytes/2))
			}
			address = s.commutative("VPADDQ", s.commutative("VPMULUDQ", index, strides[i]), address)
		}
		addresses = append(addresses, address)
	}
	return addresses
}

// Rows scales the stride within the address, so that only its odd multiples take a register.
func (s *selector) Rows(stride *mach.Var, count int) func(first mach.Mem) []mach.Mem {
	strideAndScaled := func(scale int) *mach.Var { return s.AddressOf(mach.Mem{Base: stride}.Indexed(stride, scale)) }
	three, five := strideAndScaled(2), strideAndScaled(4)
	return func(m mach.Mem) []mach.Mem {
		return []mach.Mem{m, m.Indexed(stride, 1), m.Indexed(stride, 2), m.Indexed(three, 1), m.Indexed(stride, 4), m.Indexed(five, 1)}[:count]
	}
}

// widenings make 32-bit ints of samples.
var widenings = [...]mnemonic{abi.Uint8: "VPMOVZXBD", abi.Int16: "VPMOVSXWD", abi.Uint16: "VPMOVZXWD"}

func (s *selector) LoadChunk(t abi.SampleType, c target.Chunk, at []mach.Mem) *mach.Var {
	bytes, raw := target.SampleBytes(t), mach.At(at[0])
	if len(at) > 1 || c.Loaded < c.Size {
		joined := s.join(bytes, c, at)
		if bytes == s.RealBytes() {
			return joined
		}
		raw = mach.In(joined).Low(s.Reals() * bytes)
	}
	switch {
	case bytes == s.RealBytes():
		return s.vector("VMOVUPS", raw)
	case t == abi.Float32:
		return s.vector("VCVTPS2PD", raw)
	}
	return s.vector(s.packed("VCVTDQ2"), mach.In(s.narrow(4*s.Reals(), widenings[t], raw)).Low(4*s.Reals()))
}

// place returns where a lane's chunk of some bytes goes in a vector, as a bit for each element of some size.
func place(lane, chunkBytes, elementBytes int) int {
	elements := chunkBytes / elementBytes
	return (1<<elements - 1) << (lane * elements)
}

// join loads the samples for each lane of a group into their place.
func (s *selector) join(sampleBytes int, c target.Chunk, at []mach.Mem) *mach.Var {
	piece, stride, total := c.Loaded*sampleBytes, c.Size*sampleBytes, s.Reals()*sampleBytes
	load := func(lane int) *mach.Var {
		if piece < 16 {
			return s.narrow(total, broadcasts[piece], mach.At(at[lane]))
		}
		return s.narrow(piece, "VMOVUPS", mach.At(at[lane]))
	}
	joined := load(0)
	for lane := 1; lane < len(at); lane++ {
		switch {
		case piece >= 16:
			op := byISA(s, "VINSERTF128", [...]mnemonic{16: "VINSERTF32X4", 32: "VINSERTF64X4"}[piece])
			joined = s.narrow(total, op, mach.Imm(lane*stride/piece), mach.At(at[lane]), mach.In(joined).Low(total))
		case s.isAVX512():
			s.emit(broadcasts[piece], mach.At(at[lane]), mach.In(s.maskOf(uint64(place(lane, stride, piece)))), mach.InOut(joined).Low(total))
		default:
			joined = s.narrow(total, "VPBLENDD", mach.Imm(place(lane, stride, 4)), mach.In(load(lane)).Low(total), mach.In(joined).Low(total))
		}
	}
	return joined
}

func (s *selector) HoldForChunks(t abi.SampleType, c target.Chunk) {
	bytes := target.SampleBytes(t)
	for lane := 1; s.isAVX512() && c.Loaded*bytes < 16 && lane < s.Reals()/c.Size; lane++ {
		s.Hold(s.maskOf(uint64(place(lane, c.Size*bytes, c.Loaded*bytes))))
	}
}

// spreads returns a table with a permutation for each group's leader, which spreads each lane of
// the group over its chunk.
func (s *selector) spreads(size int) mach.Mem {
	words := s.RealBytes() / 4
	var picks []uint32
	for leader := range s.Leader(size, size-1) + 1 {
		for word := range s.VectorBytes / 4 {
			picks = append(picks, uint32((leader+word/words/size*s.LaneSpacing())*words+word%words))
		}
	}
	return s.Pool.Table(fmt.Sprintf("spread%dof%d", size, s.Reals()), picks)
}

func (s *selector) Spreader(size int, weights []*mach.Var, scratch func(int) mach.Mem) func(target.Group) func(int) target.Weight {
	within128 := size == s.LaneSpacing()
	var table mach.Mem
	if scratch != nil || !within128 {
		table.Base = s.AddressOf(s.spreads(size))
	}
	return func(g target.Group) func(int) target.Weight {
		var index *mach.Var
		if table.Base != nil {
			index = s.LoadVector(s.ElementOf(g, table, s.VectorBytes))
		}
		return func(n int) target.Weight {
			var spread *mach.Var
			switch {
			case index == nil:
				spread = s.vector("VPERMILPS", mach.Imm(0x55*g.Leader), mach.Any(weights[n]))
			case within128:
				spread = s.vector("VPERMILPS", mach.In(index), mach.In(weights[n]))
			default:
				spread = s.vector("VPERMPS", mach.Any(weights[n]), mach.In(index))
			}
			return func(sum, row *mach.Var) *mach.Var { return target.Accumulate(s, sum, row, spread) }
		}
	}
}

func (s *selector) LoadColumns(size int, groups mach.Mem) []*mach.Var {
	rows := make([]*mach.Var, size)
	for group := range rows {
		rows[group] = mach.InMemory(mach.Vector, groups.Offset(s.Leader(size, group)*s.VectorBytes))
	}
	shuffle := func(op mnemonic, pattern int, a, b *mach.Var) *mach.Var {
		return s.vector(op, mach.Imm(pattern), mach.Any(b), mach.In(a))
	}
	unpack := func(a, b *mach.Var) (low, high *mach.Var) {
		return s.binary(s.packed("VUNPCKL"), a, b), s.binary(s.packed("VUNPCKH"), a, b)
	}
	within := s.LaneSpacing() // first the squares that lie within 128 bits
	for i := 0; i < len(rows); i += within {
		r := rows[i:]
		if r[0], r[1] = unpack(r[0], r[1]); within == 4 {
			low, high := unpack(r[2], r[3])
			r[0], r[1], r[2], r[3] = shuffle("VSHUFPS", 0x44, r[0], low), shuffle("VSHUFPS", 0xee, r[0], low),
				shuffle("VSHUFPS", 0x44, r[1], high), shuffle("VSHUFPS", 0xee, r[1], high)
		}
	}
	for distance := within; distance < len(rows); distance *= 2 {
		for i := range rows {
			if i&distance != 0 {
				continue
			}
			a, b, op := rows[i], rows[i+distance], byISA[mnemonic](s, "VPERM2F128", "VSHUFF64X2")
			rows[i], rows[i+distance] = shuffle(op, byISA(s, 0x20, 0x88), a, b), shuffle(op, byISA(s, 0x31, 0xdd), a, b)
		}
	}
	return rows
}
