package asmgen

import (
	"slices"
	"strings"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// sum emits the sums along y and z, for whichever type the samples have.
func (p *probe) sum() {
	p.activeBits, p.rowsFrom = p.BitsOf(p.active), func(first mach.Mem) []mach.Mem { return []mach.Mem{first} }
	for _, stride := range p.strides {
		p.Hold(stride)
	}
	if p.Dim() > 1 {
		p.rowsFrom = p.Rows(p.strides[0], p.Taps())
	}
	if p.regular {
		p.prefetch()
	}
	if p.in == nil {
		p.takeMemory()
	} else {
		p.Store(2, p.in.history, p.activeBits)
		p.openLinks--
	}
	if p.out != nil {
		p.sumAhead()
		p.openLinks++
	}
	p.tour(func(s *tour) {
		if s.loads() <= s.ShortLoads {
			s.sumAll()
			return
		}
		leaders := s.leadersOf(p.lanesToDo(s.number))
		if s.isWrittenOut() {
			s.sumGroups(leaders)
			return
		}
		s.If(target.Some(leaders), func() { s.sumGroups(leaders) })
	})
}

// weights returns the operands that weight the rows. Each has a place among them: see weightOf.
func (p *probe) weights() []*ir.Value { return p.rows.Args[p.Weight(1, 0, 0):] }

func (p *probe) weightOf(axis, order, tap int) int {
	return p.Weight(axis, order, tap) - p.Weight(1, 0, 0)
}

// takeMemory finds room for the sums of p, and of the probes that are linked to it.
func (p *probe) takeMemory() {
	room, needs := p.shared.fresh(), p.needs
	for l := p.out; l != nil; l = l.next.out {
		room, needs = &p.shared, slices.Concat(needs, l.next.needs) // other probes may come between
	}
	for _, needed := range needs {
		if _, taken := p.memory[needed]; !taken {
			p.memory[needed] = room.take((p.Leader(needed.Size, needed.Size-1) + 1) * p.VectorBytes)
		}
	}
}

// tour emits a tour for each size of chunk, and each type of sample.
func (p *probe) tour(emit func(*tour)) {
	var tours []*tour
	for _, c := range p.chunks {
		switch last := len(tours) - 1; {
		case !slices.ContainsFunc(p.needs, func(needed segment) bool { return needed.chunk == c }):
		case last >= 0 && tours[last].size == c.Size:
			tours[last].chunks = append(tours[last].chunks, c)
		default:
			tours = append(tours, &tour{probe: p, number: min(1, p.chunks[0].Size-c.Size), size: c.Size, chunks: []chunk{c}})
		}
	}
	registers := p.registersNeeded(min(p.together(), len(tours[0].chunks)))
	if p.MultipliesByLane && tours[0].isWrittenOut() {
		registers -= p.spreadRegisters()
	}
	p.Reserve(mach.Vector, registers)
	p.forSampleType(func(t abi.SampleType) {
		for _, s := range tours {
			s.sampleType = t
			emit(s)
		}
	})
}

// forSampleType emits some code for each type of sample, of which the image chooses one.
func (p *probe) forSampleType(emit func(abi.SampleType)) {
	sampleType := p.factScalar(abi.ImageSampleType)
	for _, t := range abi.SampleTypes(p.Double) {
		if p.IsPacked && t != abi.Float32 && t != abi.Float64 {
			continue
		}
		p.If(target.Is(sampleType, target.Equal, mach.Constant(int(t))), func() {
			p.Comment(strings.ToLower(t.String()) + " samples")
			emit(t)
		})
	}
}

// spreadRegisters returns how many hold weights. A target that multiplies by a lane holds all
// weights side by side. Any other needs a register for each along y, and for those of one plane.
func (p *probe) spreadRegisters() int {
	if p.MultipliesByLane {
		return (len(p.weights()) + p.Reals() - 1) / p.Reals()
	}
	return min(1, p.Dim()-1) * p.Orders * (p.Taps() + 1)
}

// registersNeeded returns how many it takes to sum some chunks side by side.
func (p *probe) registersNeeded(chunks int) int {
	const working = 4
	if p.Dim() == 1 {
		return working
	}
	return working + p.spreadRegisters() + chunks*(p.Orders+len(p.Sums))
}

// together returns how many chunks are summed side by side.
func (p *probe) together() int {
	n := 1
	for n < len(p.chunks) && p.registersNeeded(n+1) <= p.Registers[mach.Vector] {
		n++
	}
	return n
}

func (p *probe) tapsAlong(axis int) int {
	if axis < p.Dim() {
		return p.Taps()
	}
	return 1
}
