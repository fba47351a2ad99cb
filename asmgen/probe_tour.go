package asmgen

import (
	"slices"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
	"github.com/godiderot/diderot/rt/abi"
)

// A tour goes through the groups, for the chunks of one size.
type tour struct {
	*probe
	sampleType abi.SampleType
	size       int
	number     int // 1 for the shorter chunk at the end of a row
	chunks     []chunk
}

// lanes returns how many a group has.
func (s *tour) lanes() int { return s.Reals() / s.size }

// loads returns how many all groups take.
func (s *tour) loads() int { return s.rowsRead() * len(s.chunks) * s.Reals() }

// maxWrittenOut is the most loads that are written out to multiply by a lane. With more, loading
// the weights in a loop costs little beside them.
const maxWrittenOut = 128

// isWrittenOut reports whether each group has code of its own.
func (s *tour) isWrittenOut() bool {
	return s.loads() <= s.ShortLoads || s.MultipliesByLane && s.loads() <= maxWrittenOut
}

// leadersOf turns the bits of some lanes into those of their groups' leaders.
func (s *tour) leadersOf(lanes *mach.Var) *mach.Var {
	if s.lanes() == 1 {
		return lanes
	}
	for distance := s.lanes() / 2 * s.LaneSpacing(); distance >= s.LaneSpacing(); distance /= 2 {
		s.Update(lanes, target.Or, s.Scalar(lanes, target.ShiftRight, mach.Constant(distance)))
	}
	leaders := 0
	for group := range s.size {
		leaders |= 1 << s.Leader(s.size, group)
	}
	return s.Scalar(lanes, target.And, mach.Constant(leaders))
}

// sumAll sums every group, with no test.
func (s *tour) sumAll() {
	spread := s.Spreader(s.size, s.allValues(s.weights()), nil)
	for group := range s.size {
		g := target.Group{Leader: s.Leader(s.size, group)}
		s.sumGroup(g, spread(g))
	}
}

// sumGroups sums those that have a bit in leaders. Unless they are written out, there must be some.
func (s *tour) sumGroups(leaders *mach.Var) {
	s.HoldForChunks(s.sampleType, s.chunks[0].Chunk)
	if s.isWrittenOut() {
		spread := s.Spreader(s.size, s.allValues(s.weights()), nil)
		for group := range s.size {
			g := target.Group{Leader: s.Leader(s.size, group)}
			s.If(target.Is(leaders, target.Overlaps, mach.Constant(1<<g.Leader)), func() { s.sumGroup(g, spread(g)) })
		}
		return
	}
	spread := s.Spreader(s.size, s.allValues(s.weights()), s.spare.fresh().take)
	s.Reserve(mach.General, 1+s.lanes())
	s.Repeat(func() target.Test {
		g := target.Group{Scaled: s.Scalar(s.LowestBit(leaders), target.Mul, mach.Constant(s.VectorBytes/8))}
		s.ClearLowestBit(leaders)
		s.sumGroup(g, spread(g))
		return target.Some(leaders)
	})
}

func (s *tour) sumGroup(g target.Group, weight func(int) target.Weight) {
	alongY := target.Memo(weight) // every plane and chunk needs them
	for chunks := range slices.Chunk(s.chunks, s.together()) {
		planes := make([]*mach.Var, s.lanes()) // the address of the present one, for each lane
		for lane := range planes {
			planes[lane] = s.Load(8, s.ElementOf(g, s.addresses.Offset(8*lane*s.LaneSpacing()), 8))
		}
		totals := make([][]*mach.Var, len(chunks))
		for z := range s.tapsAlong(2) {
			for _, plane := range planes[:min(z, 1)*len(planes)] {
				s.Update(plane, target.Add, s.strides[1])
			}
			alongZ := target.Memo(weight)
			for i, c := range chunks {
				totals[i] = s.addPlane(totals[i], z, s.sumRows(alongY, s.rowLoader(c, planes)), alongZ)
			}
		}
		for i, c := range chunks {
			for sum, orders := range s.Sums { // what is not stored is dropped later
				if made := (segment{c, orders}); slices.Contains(s.needs, made) {
					s.StoreVector(s.ElementOf(g, s.memory[made], s.VectorBytes), totals[i][sum])
				}
			}
		}
	}
}

// rowLoader returns a function that loads a chunk of row y, from the plane of each lane.
func (s *tour) rowLoader(c chunk, planes []*mach.Var) func(y int) *mach.Var {
	rows := make([][]mach.Mem, s.tapsAlong(1))
	for _, plane := range planes {
		for y, row := range s.rowsFrom(mach.Mem{Base: plane, Disp: c.start * target.SampleBytes(s.sampleType)}) {
			rows[y] = append(rows[y], row)
		}
	}
	return func(y int) *mach.Var { return s.LoadChunk(s.sampleType, c.Chunk, rows[y]) }
}

// Both forms of a probe sum with the next two functions, and so round alike.

// sumRows returns a plane summed along y, for each order.
func (p *probe) sumRows(weight func(int) target.Weight, row func(y int) *mach.Var) []*mach.Var {
	if p.Dim() == 1 {
		return []*mach.Var{row(0)}
	}
	sums := make([]*mach.Var, p.Orders)
	for y := range p.Taps() {
		samples := row(y)
		for order := range sums {
			sums[order] = weight(p.weightOf(1, order, y))(sums[order], samples)
		}
	}
	return sums
}

// addPlane adds that of tap z to the totals for the probe's Sums, which are nil at first.
func (p *probe) addPlane(totals []*mach.Var, z int, plane []*mach.Var, weight func(int) target.Weight) []*mach.Var {
	if totals == nil {
		totals = make([]*mach.Var, len(p.Sums))
	}
	for n, orders := range p.Sums {
		if p.Dim() < 3 {
			totals[n] = plane[orders[0]]
		} else {
			totals[n] = weight(p.weightOf(2, orders[1], z))(totals[n], plane[orders[0]])
		}
	}
	return totals
}
