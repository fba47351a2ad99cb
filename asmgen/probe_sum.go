package asmgen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/rt/abi"
)

// These registers keep their meaning while a group is summed.
var (
	leaderReg   = reg.RCX // eight times the group's first lane
	spreadsReg  = reg.RAX
	pointerRegs = []reg.Register{reg.R8, reg.R9, reg.R10, reg.R11}
	threeRows   = reg.R12
	fiveRows    = reg.R13
)

// sum emits the sums along y and z, for whichever type the samples have.
func (p *probe) sum() {
	if p.Dim() > 1 {
		p.scalar("MOVQ", inCoroutine(coroutineRowBytes), rowBytesReg)
	}
	if p.Dim() > 1 && p.Taps() > 2 {
		p.scalar("LEAQ", operand.Mem{Base: rowBytesReg, Index: rowBytesReg, Scale: 2}, threeRows)
	}
	if p.Dim() > 1 && p.Taps() > 4 {
		p.scalar("LEAQ", operand.Mem{Base: rowBytesReg, Index: rowBytesReg, Scale: 4}, fiveRows)
	}
	if p.regular {
		p.prefetch()
	}
	if p.in == nil {
		p.takeMemory()
	} else {
		p.bitsOf(p.active, reg.EAX)
		p.scalar("MOVW", reg.AX, p.in.history)
		p.openLinks--
	}
	if p.out != nil {
		p.sumAhead()
		p.openLinks++
	}
	p.tour(func(s *tour) {
		if s.isShort() {
			s.sumAll()
			return
		}
		p.lanesToDo(s.number)
		s.keepLeaders()
		s.Unless("JEQ", s.sumPending)
	})
}

// takeMemory finds room for the sums of p, and of the probes that are linked to it.
func (p *probe) takeMemory() {
	room, needs := p.shared.fresh(), p.needs
	for l := p.out; l != nil; l = l.next.out {
		room, needs = &p.shared, slices.Concat(needs, l.next.needs) // other probes may come between
	}
	for _, needed := range needs {
		if _, taken := p.memory[needed]; !taken {
			p.memory[needed] = room.take((p.leader(needed.size, needed.size-1) + 1) * p.bytes)
		}
	}
}

// tour emits a tour for each size of chunk, and each type of sample.
func (p *probe) tour(emit func(*tour)) {
	var tours []*tour
	for _, c := range p.chunks {
		switch last := len(tours) - 1; {
		case !slices.ContainsFunc(p.needs, func(needed segment) bool { return needed.chunk == c }):
		case last >= 0 && tours[last].size == c.size:
			tours[last].chunks = append(tours[last].chunks, c)
		default:
			tours = append(tours, &tour{probe: p, number: min(1, p.chunks[0].size-c.size), size: c.size, chunks: []chunk{c}})
		}
	}
	p.Reserve(p.registersNeeded(min(p.together(), len(tours[0].chunks))))
	p.forSampleType(func(t sampleType) {
		for _, s := range tours {
			s.sampleType = t
			if s.Dim() > 1 {
				s.scalar("LEAQ", s.spreads(), spreadsReg)
			}
			emit(s)
		}
	})
}

// forSampleType emits some code for each type of sample, of which the image chooses one.
func (p *probe) forSampleType(emit func(sampleType)) {
	for _, t := range abi.SampleTypes(p.Double) {
		if p.IsPacked && sampleTypes[t].widen != "" {
			continue
		}
		p.scalar("CMPL", p.fact(p.image, abi.ImageSampleType), imm(t))
		p.Unless("JNE", func() {
			p.Comment(strings.ToLower(t.String()) + " samples")
			emit(sampleTypes[t])
		})
	}
}

// registersNeeded returns how many it takes to sum some chunks side by side.
func (p *probe) registersNeeded(chunks int) int {
	const working = 4
	if p.Dim() == 1 {
		return working
	}
	return working + p.Orders*(p.Taps()+1) + chunks*(p.Orders+len(p.Sums))
}

// together returns how many chunks are summed side by side.
func (p *probe) together() int {
	n := 1
	for n < len(p.chunks) && p.registersNeeded(n+1) <= p.registers() {
		n++
	}
	return n
}

// A tour goes through the groups, for the chunks of one size.
type tour struct {
	*probe
	sampleType sampleType
	size       int
	number     int // 1 for the shorter chunk at the end of a row
	chunks     []chunk
	lane       int // the present group's first, or -1 if leaderReg has it
}

// lanes returns how many a group has.
func (s *tour) lanes() int { return s.reals() / s.size }

// ofGroup returns the present group's element of an array that has one for each lane.
func (s *tour) ofGroup(array operand.Mem, bytes int) operand.Mem {
	if s.lane < 0 {
		return array.Idx(leaderReg, uint8(bytes/8))
	}
	return array.Offset(s.lane * bytes)
}

// maxUnrolled is the most loads that are written out. More are a loop, which skips
// the groups that have no active lane.
const maxUnrolled = 64

func (s *tour) isShort() bool { return s.rowsRead()*len(s.chunks)*s.reals() <= maxUnrolled }

func (s *tour) sumAll() {
	for group := range s.size {
		s.lane = s.leader(s.size, group)
		s.sumGroup()
	}
}

// keepLeaders turns the lanes in pendingReg into the first lanes of their groups, and
// sets the zero flag if there are none.
func (s *tour) keepLeaders() {
	for distance := s.lanes() / 2 * s.perQuarter(); distance >= s.perQuarter(); distance /= 2 {
		s.scalar("MOVQ", pendingReg, leaderReg)
		s.scalar("SHRQ", operand.U8(distance), leaderReg)
		s.scalar("ORQ", leaderReg, pendingReg)
	}
	leaders := 0
	for group := range s.size {
		leaders |= 1 << s.leader(s.size, group)
	}
	s.scalar("ANDQ", imm(leaders), pendingReg)
}

// sumPending sums the groups in pendingReg, of which there must be some.
func (s *tour) sumPending() {
	if piece := s.chunks[0].loaded * s.sampleType.bytes; s.isAVX512() && piece < 16 {
		for lane := 1; lane < s.lanes(); lane++ {
			s.Load(s.maskOf(uint64(s.place(lane, piece))))
		}
	}
	s.lane = -1
	s.Loop("JNE", func() {
		s.scalar("TZCNTQ", pendingReg, leaderReg)
		s.scalar("SHLQ", operand.U8(3), leaderReg)
		s.sumGroup()
		s.scalar("BLSRQ", pendingReg, pendingReg)
	})
}

func (s *tour) sumGroup() {
	weight := s.spreader()
	alongY := memo(weight) // every plane and chunk needs them
	for chunks := range slices.Chunk(s.chunks, s.together()) {
		for lane, pointer := range pointerRegs[:s.lanes()] {
			s.scalar("MOVQ", s.ofGroup(s.addresses.Offset(8*lane*s.perQuarter()), 8), pointer)
		}
		totals := make([][]*mach.Var, len(chunks))
		for z := range s.tapsAlong(2) {
			for _, pointer := range pointerRegs[:min(z, 1)*s.lanes()] {
				s.scalar("ADDQ", inCoroutine(coroutinePlaneBytes), pointer)
			}
			alongZ := memo(weight)
			for i, c := range chunks {
				if z == 0 {
					totals[i] = make([]*mach.Var, len(s.Sums))
				}
				planes := s.sumPlane(c, alongY)
				for sum, orders := range s.Sums { // what is not stored is dropped later
					if s.Dim() < 3 {
						totals[i][sum] = planes[orders[0]]
					} else {
						totals[i][sum] = s.accumulate(totals[i][sum], planes[orders[0]], alongZ(s.Weight(2, orders[1], z)))
					}
				}
			}
		}
		for i, c := range chunks {
			for sum, orders := range s.Sums {
				if made := (segment{c, orders}); slices.Contains(s.needs, made) {
					s.store(s.ofGroup(s.memory[made], s.bytes), totals[i][sum])
				}
			}
		}
	}
}

func memo(f func(int) *mach.Var) func(int) *mach.Var {
	known := map[int]*mach.Var{}
	return func(n int) *mach.Var {
		if known[n] == nil {
			known[n] = f(n)
		}
		return known[n]
	}
}

// sumPlane returns a chunk of the present plane summed along y, for each order.
func (s *tour) sumPlane(c chunk, weight func(operand int) *mach.Var) []*mach.Var {
	if s.Dim() == 1 {
		return []*mach.Var{s.load(c, 0)}
	}
	planes := make([]*mach.Var, s.Orders)
	for y := range s.Taps() {
		row := s.load(c, y)
		for order := range planes {
			planes[order] = s.accumulate(planes[order], row, weight(s.Weight(1, order, y)))
		}
	}
	return planes
}

func (p *probe) tapsAlong(axis int) int {
	if axis < p.Dim() {
		return p.Taps()
	}
	return 1
}

// spreads returns a table with a permutation for each group's first lane, which
// spreads each lane of the group over its chunk.
func (s *tour) spreads() operand.Mem {
	words := s.realBytes / 4
	var picks []uint32
	for leader := range s.leader(s.size, s.size-1) + 1 {
		for word := range s.bytes / 4 {
			picks = append(picks, uint32((leader+word/words/s.size*s.perQuarter())*words+word%words))
		}
	}
	return s.table(fmt.Sprintf("spread%dof%d", s.size, s.reals()), picks)
}

// spreader returns a function that gives an operand of the probe, spread for the present group.
func (s *tour) spreader() func(operand int) *mach.Var {
	if s.size == s.perQuarter() && s.lane >= 0 {
		return func(n int) *mach.Var {
			return s.vector("VPERMILPS", mach.Imm(0x55*s.lane), mach.Any(s.value(s.rows.Args[n])))
		}
	}
	index := s.vector("VMOVUPS", mach.Fixed(s.ofGroup(operand.Mem{Base: spreadsReg}, s.bytes)))
	return func(n int) *mach.Var {
		if s.size == s.perQuarter() {
			return s.vector("VPERMILPS", mach.In(index), mach.In(s.value(s.rows.Args[n])))
		}
		return s.vector("VPERMPS", mach.Any(s.value(s.rows.Args[n])), mach.In(index))
	}
}
