package arm64

import (
	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
)

// isTwoRegisters reports whether an address is only their sum.
func isTwoRegisters(m mach.Mem) bool { return m.Scale == 1 && m.Disp == 0 }

// load reads up to 16 bytes into a vector, and clears its others.
func (s *selector) load(bytes int, m mach.Mem) *mach.Var {
	switch {
	case isTwoRegisters(m):
		return s.vector(loadIndexed(size(bytes)), m.Base, m.Index)
	case bytes < 4:
		return s.vector(loadAt(size(bytes)), s.pointer(m))
	}
	dst := mach.NewVar(mach.Vector)
	s.emit([...]mnemonic{4: "FMOVS", 8: "FMOVD", 16: "FMOVQ"}[bytes], mach.At(s.unindexed(m)), mach.Out(dst))
	return dst
}

func (s *selector) LoadVector(m mach.Mem) *mach.Var { return s.load(s.VectorBytes, m) }

func (s *selector) StoreVector(m mach.Mem, x *mach.Var) {
	s.emit("FMOVQ", mach.In(x), mach.At(s.unindexed(m)))
}

func (s *selector) Broadcast(bytes int, m mach.Mem) *mach.Var {
	return s.vector(loadRepeated(size(bytes)), s.pointer(m))
}

func (s *selector) RepeatWord(x *mach.Var) *mach.Var { return s.vector(repeatWord, x) }

func (s *selector) First(bytes int, x *mach.Var) *mach.Var {
	return s.result(mach.General, [...]encoding{4: wordToGeneral(0), 8: longToGeneral}[bytes], x)
}

// Gather loads the lanes one by one. Those that are not wanted read at the index 0. No load is wider
// than an entry: another worker may be writing it, and Arm promises a whole one only to aligned loads.
func (s *selector) Gather(m mach.Mem, mask *mach.Var) *mach.Var {
	indices, start := s.Only(mask, m.Index), s.pointer(mach.Mem{Base: m.Base, Disp: m.Disp})
	at := func(offset int) mach.Mem {
		return mach.Mem{Base: start}.Indexed(s.result(mach.General, wordToGeneral(offset/4), indices), m.Scale)
	}
	bytes := min(s.LaneBytes(), m.Scale)
	words := s.load(bytes, at(0))
	for offset := s.LaneBytes(); offset < s.VectorBytes; offset += s.LaneBytes() {
		s.Emit(loadElement(size(bytes), offset/bytes), mach.InOut(words), mach.In(s.pointer(at(offset))))
	}
	return s.Logic(target.And, words, mask)
}
