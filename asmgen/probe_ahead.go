package asmgen

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/godiderot/diderot/lower/ir"
)

// A program often probes a value, and then, for some strands, derivatives at the same
// place. The sums for the second probe include those for the first. So for the lanes
// that came to the second probe in their last step, the first makes those sums at once,
// and the voxels are read only once. The results are the same to the bit.

// A link joins two such probes.
type link struct {
	next    *probe
	history operand.Mem // a bit for each lane that came to next
	done    operand.Mem // for each tour, a bit for each lane that has the sums of next
}

// A block's trail slot is where one step leaves notes for the next. With AVX2 each half of a
// block has only 32 bytes of it. Those hold the last address of up to maxTrails probes, 8 bytes
// each, for prefetch, and then the history of up to maxLinks links, 2 bytes each.
const maxTrails, maxLinks = 3, 4

// findProbes readies the method's probes, and links them.
func (r *routine) findProbes() {
	var earlier []*probe
	r.method.Body.Walk(func(v *ir.Value) {
		if v.Op != ir.Rows || v.N == ir.AlongRow {
			return
		}
		p := r.newProbe(v)
		r.probes[v] = p
		if !r.method.Role.IsUpdate() || r.Trail == nil || p.rowsRead()*r.reals() <= maxUnrolled || v.IsInLoop() {
			return
		}
		n := slices.IndexFunc(earlier, func(q *probe) bool {
			return q.out == nil && q.image == p.image && q.Kernel == p.Kernel && q.Border == p.Border && q.Masked == p.Masked &&
				q.Orders < p.Orders && slices.Equal(q.at.Position, p.at.Position)
		})
		if n >= 0 && len(r.links) < maxLinks {
			p.in = &link{p, inBlock(r.Trail.Slot).Offset(8*maxTrails + 2*len(r.links)), r.own.take(8)}
			earlier[n].out, p.memory, r.links = p.in, earlier[n].memory, append(r.links, p.in)
		}
		earlier = append(earlier, p)
	})
}

// lanesToDo puts a bit for each active lane that lacks its sums into pendingReg.
func (p *probe) lanesToDo(tour int) {
	p.bitsOf(p.active, pendingReg.As32())
	for _, l := range []*link{p.in, p.out} {
		if l != nil {
			p.scalar("MOVL", l.done.Offset(4*tour), leaderReg.As32())
			p.scalar("ANDNL", pendingReg.As32(), leaderReg.As32(), pendingReg.As32())
		}
	}
}

// sumAhead makes the sums of the next probe, for the lanes that are likely to want them.
func (p *probe) sumAhead() {
	l := p.out
	p.Comment("sum ahead")
	p.lanesToDo(0)
	p.scalar("MOVWLZX", l.history, reg.EAX)
	p.scalar("MOVW", operand.U16(0), l.history)
	p.scalar("ANDL", pendingReg.As32(), reg.EAX)
	p.Unless("JEQ", func() {
		p.scalar("MOVL", reg.EAX, l.done)
		p.scalar("MOVL", reg.EAX, l.done.Offset(4))
		both := *l.next
		both.addresses, both.needs = p.addresses, slices.Concat(p.needs, l.next.needs)
		defer p.computeEarly(l.next.rows.Args[l.next.Weight(1, 0, 0):])()
		both.tour(func(s *tour) {
			done := l.done.Offset(4 * s.number)
			s.scalar("MOVL", done, pendingReg.As32())
			s.keepLeaders()
			// A group is summed as a whole, so its other active lanes are done too. Multiplying the
			// leaders' bits by members gives the bits of all their lanes.
			members := 0
			for lane := range s.lanes() {
				members |= 1 << (lane * s.perQuarter())
			}
			s.bitsOf(s.active, leaderReg.As32())
			s.scalar("IMUL3L", imm(members), pendingReg.As32(), reg.R8L)
			s.scalar("ANDL", reg.R8L, leaderReg.As32())
			s.scalar("MOVL", leaderReg.As32(), done)
			s.sumPending()
		})
	})
}

// computeEarly computes pure values before their turn, and returns a function that
// forgets them again.
func (r *routine) computeEarly(values []*ir.Value) (forget func()) {
	var added []*ir.Value
	var add func(v *ir.Value)
	add = func(v *ir.Value) {
		if v.Block != nil && r.values[v] == nil {
			for _, arg := range v.Args {
				add(arg)
			}
			r.values[v], added = r.compute(v), append(added, v)
		}
	}
	for _, v := range values {
		add(v)
	}
	return func() {
		for _, v := range added {
			delete(r.values, v)
		}
	}
}
