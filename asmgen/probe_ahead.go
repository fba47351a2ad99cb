package asmgen

import (
	"slices"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
	"github.com/godiderot/diderot/lower/ir"
)

// A program often probes a value, and then, for some strands, derivatives at the same
// place. The sums for the second probe include those for the first. So for the lanes
// that came to the second probe in their last step, the first makes those sums at once,
// and the voxels are read only once. The results are the same to the bit.

// A link joins two such probes.
type link struct {
	next    *probe
	history mach.Mem // a bit for each lane that came to next
	done    mach.Mem // for each tour, a bit for each lane that has the sums of next
}

// A block's trail slot is where one step leaves notes for the next, and each vector of lanes has
// only its own bytes of it. They hold the last address of some probes, 8 bytes each, for prefetch,
// and then the history of up to maxLinks links, 2 bytes each.
const maxTrails, maxLinks = 3, 4

// trailsPerVector returns for how many addresses that leaves room: all, or on NEON one.
func (r *routine) trailsPerVector() int { return min(maxTrails, (r.VectorBytes-2*maxLinks)/8) }

// findProbes readies the method's probes, and links them.
func (r *routine) findProbes() {
	var earlier []*probe
	r.method.Body.Walk(func(v *ir.Value) {
		if v.Op != ir.Rows || v.N == ir.AlongRow {
			return
		}
		p := r.newProbe(v)
		r.probes[v] = p
		if !r.method.Role.IsUpdate() || r.program.Trail == nil || p.rowsRead()*r.Reals() <= r.ShortLoads || v.IsInLoop() {
			return
		}
		n := slices.IndexFunc(earlier, func(q *probe) bool {
			return q.out == nil && q.image == p.image && q.Kernel == p.Kernel && q.Border == p.Border && q.Masked == p.Masked &&
				q.Orders < p.Orders && slices.Equal(q.at.Position, p.at.Position)
		})
		if n >= 0 && len(r.links) < maxLinks {
			p.in = &link{p, inBlock(r.program.Trail.Slot).Offset(8*r.trailsPerVector() + 2*len(r.links)), r.own.take(8)}
			earlier[n].out, p.memory, r.links = p.in, earlier[n].memory, append(r.links, p.in)
		}
		earlier = append(earlier, p)
	})
}

// lanesToDo returns a bit for each active lane that lacks its sums.
func (p *probe) lanesToDo(tour int) *mach.Var {
	lanes := p.CopyOf(p.activeBits)
	for _, l := range []*link{p.in, p.out} {
		if l != nil {
			p.Update(lanes, target.AndNot, p.Load(4, l.done.Offset(4*tour)))
		}
	}
	return lanes
}

// sumAhead makes the sums of the next probe, for the lanes that are likely to want them.
func (p *probe) sumAhead() {
	l := p.out
	p.Comment("sum ahead")
	likely := p.Scalar(p.lanesToDo(0), target.And, p.Load(2, l.history))
	p.Store(2, l.history, mach.Constant(0))
	p.If(target.Some(likely), func() {
		p.Store(4, l.done, likely)
		p.Store(4, l.done.Offset(4), likely)
		both := *l.next
		both.addresses, both.strides, both.rowsFrom, both.spare = p.addresses, p.strides, p.rowsFrom, p.spare
		both.needs = slices.Concat(p.needs, l.next.needs)
		defer p.computeEarly(l.next.weights())()
		both.tour(func(s *tour) {
			done := l.done.Offset(4 * s.number)
			leaders := s.leadersOf(s.Load(4, done))
			// A group is summed as a whole, so its other active lanes are done too. Multiplying the
			// leaders' bits by members gives the bits of all their lanes.
			members := 0
			for lane := range s.lanes() {
				members |= 1 << (lane * s.LaneSpacing())
			}
			if members > 1 {
				s.Store(4, done, s.Scalar(s.Scalar(leaders, target.Mul, mach.Constant(members)), target.And, p.activeBits))
			}
			s.sumGroups(leaders)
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
