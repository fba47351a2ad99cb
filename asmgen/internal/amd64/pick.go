package amd64

import "github.com/godiderot/diderot/asmgen/internal/mach"

func (s *selector) LoadChoices(m mach.Mem) []*mach.Var { return []*mach.Var{s.LoadVector(m)} }

// Places turns the numbers of reals into those of their 32-bit words.
func (s *selector) Places(numbers *mach.Var) *mach.Var {
	if !s.Double {
		return numbers
	}
	return s.commutative("VPADDD", s.commutative("VPADDD", numbers, numbers), s.Fill(1<<32))
}

func (s *selector) Pick(choices []*mach.Var, places *mach.Var) *mach.Var {
	return s.vector("VPERMPS", mach.Any(choices[0]), mach.In(places))
}

func (s *selector) PickWhere(dst, mask *mach.Var, choices []*mach.Var, places *mach.Var) {
	if s.isAVX512() && !s.Double {
		s.emit("VPERMPS", mach.In(choices[0]), mach.In(places), mach.In(mask), mach.InOut(dst))
		return
	}
	s.Assign(dst, mask, s.Pick(choices, places))
}
