package strands

import (
	"unsafe"

	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/word"
)

// cellsPerSlot is the 32-bit cells in the 64 bytes that a block has for each slot.
const cellsPerSlot = 16

// A store holds strands in blocks. A block has 16 lanes, or 8 if any of the
// program's numbers have 64 bits, and is one vector of lanes for each slot.
// Lanes from n on are Dead.
type store struct {
	*Layout
	wide  uint // 1 if a lane takes two cells
	cells []uint32
	n     int
	ids   []int64 // each strand's place in the order of creation
	seqs  []word.Seq
}

func (p *Program) newStore() *store {
	s := &store{Layout: &p.Layout}
	if p.Double || p.LongInt {
		s.wide = 1
	}
	return s
}

func (s *store) lanes() int { return cellsPerSlot >> s.wide }

func (s *store) blocks() int { return (s.n + s.lanes() - 1) / s.lanes() }

// resize sets n. The strands that it adds are Dead.
func (s *store) resize(n int) error {
	for i := n; i < s.n; i++ {
		s.setStatus(i, Dead)
	}
	if n < s.n {
		clear(s.seqs[n*s.Seqs : s.n*s.Seqs])
	}
	if n > len(s.ids) {
		room := (max(n, len(s.ids)*3/2) + cellsPerSlot - 1) / cellsPerSlot * cellsPerSlot
		cells := room << s.wide * s.Slots
		if raster.CheckMemory(4*cells+room*(8+s.Seqs*int(unsafe.Sizeof(word.Seq{})))) != nil {
			return errNoRoom(int64(n))
		}
		old := *s
		s.cells = raster.View[uint32](raster.Bytes(word.Aligned(cells / 2)))
		s.ids, s.seqs = make([]int64, room), make([]word.Seq, room*s.Seqs)
		copy(s.cells, old.cells)
		copy(s.ids, old.ids)
		copy(s.seqs, old.seqs)
	}
	s.n = n
	return nil
}

// first returns the first cell of strand i. Those of its other slots follow at
// steps of cellsPerSlot.
func (s *store) first(i int) int {
	i <<= s.wide & 1
	return i&^(cellsPerSlot-1)*s.Slots + i&(cellsPerSlot-1)
}

func (s *store) status(i int) Status { return Status(s.cells[s.first(i)]) }

func (s *store) setStatus(i int, status Status) {
	at := s.first(i)
	s.cells[at], s.cells[at+int(s.wide)] = uint32(status), uint32(status)
}

func (s *store) get(i, slot int) word.Word {
	at := s.first(i) + slot*cellsPerSlot
	if s.wide == 1 {
		return *(*word.Word)(unsafe.Pointer(&s.cells[at]))
	}
	return word.Pack(int32(s.cells[at]))
}

func (s *store) set(i, slot int, w word.Word) {
	at := s.first(i) + slot*cellsPerSlot
	if s.wide == 1 {
		*(*word.Word)(unsafe.Pointer(&s.cells[at])) = w
	} else {
		s.cells[at] = uint32(w)
	}
}

// copyStrand makes strand i of s what strand j of from is.
func (s *store) copyStrand(i int, from *store, j int) {
	n := (s.Lasting-1)*cellsPerSlot + 1 + int(s.wide)
	dst, src := s.cells[s.first(i):][:n], from.cells[from.first(j):][:n]
	for at := 0; at < len(dst); at += cellsPerSlot {
		dst[at] = src[at]
	}
	if s.wide == 1 {
		for at := 1; at < len(dst); at += cellsPerSlot {
			dst[at] = src[at]
		}
	}
	s.ids[i] = from.ids[j]
	if s.Seqs > 0 {
		copy(s.seqs[i*s.Seqs:][:s.Seqs], from.seqs[j*s.Seqs:])
	}
}

// keep closes up the strands that are not Dead, in order.
func (s *store) keep() {
	n := 0
	for i := range s.n {
		if s.status(i) != Dead {
			if n != i {
				s.copyStrand(n, s, i)
			}
			n++
		}
	}
	_ = s.resize(n) // only growing can fail
}
