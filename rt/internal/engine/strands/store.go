package strands

import (
	"unsafe"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A store holds strands in blocks. A block has 16 lanes, or 8 if any of the program's numbers
// have 64 bits, and is one vector of lanes for each slot. Strands are numbered by their
// position in the store, which changes when they are moved. The lanes from n on are Dead.
//
// Throughout this package, a shift by wide is written with wide&1. That changes no value, but
// it tells Go's compiler that the shift is small, so that it emits no check for a count of 64
// or more.
type store struct {
	*abi.Layout
	wide      uint // 1 if a lane takes two cells, and otherwise 0
	cells     []uint32
	n         int        // the number of strands, with those that are Dead
	ids       []int64    // each strand's place in the order of creation, which never changes; see [store.id]
	isInOrder bool       // the strands have consecutive ids, and only the first is filled in
	seqs      []word.Seq // the dynamic sequences, Seqs for each strand
}

func (p *Compiled) newStore() *store {
	s := &store{Layout: &p.Layout}
	if p.Double || p.LongInt {
		s.wide = 1
	}
	return s
}

func (s *store) lanes() int { return cellsPerSlot >> (s.wide & 1) }

func (s *store) blocks() int { return (s.n<<(s.wide&1) + cellsPerSlot - 1) / cellsPerSlot }

// truncate drops the strands from n on.
func (s *store) truncate(n int) {
	i := n
	for ; i < s.n && i&(s.lanes()-1) != 0; i++ {
		s.setStatus(i, abi.Dead)
	}
	for ; i < s.n; i += s.lanes() {
		s.block(i)[0] = vector{}
	}
	clear(s.seqs[n*s.Seqs : s.n*s.Seqs])
	s.n = n
}

// resize sets n. The strands that it adds are Dead.
func (s *store) resize(n int) error {
	s.truncate(min(n, s.n))
	if n > len(s.ids) {
		room := (max(n, len(s.ids)*3/2) + cellsPerSlot - 1) / cellsPerSlot * cellsPerSlot
		cells := room << s.wide * s.Slots
		if memory.Check(4*cells+room*(8+s.Seqs*int(unsafe.Sizeof(word.Seq{})))) != nil {
			return errNoRoomFor(int64(n))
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

// first returns the index in cells of strand i's first slot. Its other slots follow at steps of
// cellsPerSlot.
func (s *store) first(i int) int {
	i <<= s.wide & 1
	return i&^(cellsPerSlot-1)*s.Slots + i&(cellsPerSlot-1)
}

// block returns the slots of the block that starts with strand i.
func (s *store) block(i int) []vector {
	return unsafe.Slice((*vector)(s.cells[i<<(s.wide&1)*s.Slots:]), s.Slots)
}

func (s *store) id(i int) int64 {
	if s.isInOrder {
		return s.ids[0] + int64(i)
	}
	return s.ids[i]
}

func (s *store) status(i int) abi.Status { return abi.Status(s.cells[s.first(i)]) }

func (s *store) setStatus(i int, status abi.Status) {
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

// copyStrand copies strand j of another store, or of s itself, to strand i of s. It leaves out
// the slots that do not outlast a step.
func (s *store) copyStrand(i int, from *store, j int) {
	dst, src := unsafe.Pointer(&s.cells[s.first(i)]), unsafe.Pointer(&from.cells[from.first(j)])
	if s.wide == 1 {
		copyLane[uint64](dst, src, s.Lasting)
	} else {
		copyLane[uint32](dst, src, s.Lasting)
	}
	s.ids[i] = from.ids[j]
	if s.Seqs > 0 {
		copy(s.seqs[i*s.Seqs:][:s.Seqs], from.seqs[j*s.Seqs:])
	}
}

// copyFrom makes s a copy of another store's strands from number first on. That strand must be
// the first of its block.
func (s *store) copyFrom(from *store, first int) error {
	if err := s.resize(from.n - first); err != nil || s.n == 0 {
		return err
	}
	copy(s.cells[:s.blocks()*s.Slots*cellsPerSlot], from.cells[from.first(first):])
	copy(s.ids[:s.n], from.ids[first:])
	copy(s.seqs[:s.n*s.Seqs], from.seqs[first*s.Seqs:])
	return nil
}

func copyLane[Lane uint32 | uint64](dst, src unsafe.Pointer, slots int) {
	for at := 0; at < slots*4*cellsPerSlot; at += 4 * cellsPerSlot {
		*(*Lane)(unsafe.Add(dst, at)) = *(*Lane)(unsafe.Add(src, at))
	}
}

// keep removes the Dead strands from number n on, and keeps the others in order. Strand n must
// be the first of its block.
func (s *store) keep(n int) {
	for first := n; first < s.n; first += s.lanes() {
		n = s.moveDown(n, first, s.allLanes()&^s.lanesWith(&s.block(first)[0], abi.Dead))
	}
	s.truncate(n)
}

// moveDown moves some lanes of the block that starts with strand first to the numbers n, n+1
// and so on, where n is at most first. It returns the next free number.
func (s *store) moveDown(n, first int, lanes laneSet) int {
	if n == first && lanes == s.allLanes() {
		return n + s.lanes()
	}
	for ; lanes != 0; lanes, n = lanes&(lanes-1), n+1 {
		s.copyStrand(n, s, first+lanes.first(s.wide))
	}
	return n
}
