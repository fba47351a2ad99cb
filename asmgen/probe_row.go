package asmgen

import (
	"slices"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// If all lanes are at the same y and z, their voxels lie in the same rows, and those rows have
// the same weights. The blocks after this one are likely to lie further along them. So a long
// stretch of the rows is summed once, in whole vectors, and each lane picks its columns from that.

// A line is the scratch memory of such a probe. It lasts for a call.
type line struct {
	*probe
	sums    []mach.Mem // the stretch, for each of the probe's Sums
	numbers mach.Mem

	// Lined finds these for the probe.
	places      []*mach.Var // for each tap along x, where each lane has it, in voxels from the first that the block needs
	lane        *mach.Var   // the first that is active
	yz          []*mach.Var // the bits of its position along those axes
	ofFirstLane *mach.Var   // the first voxel along x that it needs
	from, to    *mach.Var   // the first and the last that the block needs; within the probe, the range of their samples
}

// The numbers of a line.
const (
	lineY = 8 * iota // the bits of the position that the stretch is for
	lineZ
	lineIsAskew // a block of this call has had lanes in several rows, so the others are not worth a look
	lineFrom    // the stretch's first sample in a row
	lineTo      // the one after its last
	lineBytes
)

// maxStretch is how many samples a line has room for.
const maxStretch = 512

func (l *line) number(which int) mach.Mem { return l.numbers.Offset(which) }

// findLines gives each probe that may lie along a row its memory.
func (r *routine) findLines() {
	r.method.Body.Walk(func(v *ir.Value) {
		if v.Op != ir.Rows || v.N != ir.AlongRow {
			return
		}
		p := r.newProbe(v)
		l := &line{probe: p, numbers: r.shared.take(lineBytes)}
		for range p.Sums {
			l.sums = append(l.sums, r.shared.take(maxStretch*r.RealBytes()+abi.SlotBytes))
		}
		r.lines = append(r.lines, l)
	})
}

// lineOf returns that of an AlongRow, or of the Lined before it.
func (r *routine) lineOf(v *ir.Value) *line {
	return r.lines[slices.IndexFunc(r.lines, func(l *line) bool { return l.rows == v || l.rows.Block.Region.Args[0] == v })]
}

// forgetLines starts a call, in which the images may be others than in the last.
func (r *routine) forgetLines() {
	for _, l := range r.lines {
		r.Store(8, l.number(lineTo), mach.Constant(0))
		r.Store(8, l.number(lineIsAskew), mach.Constant(0))
	}
}

// spreaderOf returns a function that gives one lane of a vector in all.
func (r *routine) spreaderOf(lane *mach.Var) func(x *mach.Var) *mach.Var {
	places := r.Places(r.RepeatWord(lane))
	return func(x *mach.Var) *mach.Var { return r.Pick([]*mach.Var{x}, places) }
}

// isLined returns whether the lanes lie along a row, near enough to each other for that to pay.
func (l *line) isLined() *mach.Var {
	l.Comment("see if the lanes lie along a row")
	isLined := l.CopyOf(l.Truth(false))
	declared := func(class mach.Class, count int) (vars []*mach.Var) {
		for range count {
			vars = append(vars, l.Declared(class))
		}
		return vars
	}
	l.places, l.yz = declared(mach.Vector, l.Taps()), declared(mach.General, l.Dim()-1)
	l.lane, l.ofFirstLane, l.from, l.to = l.Declared(mach.General), l.Declared(mach.General), l.Declared(mach.General), l.Declared(mach.General)
	l.If(target.None(scalarAt(l.number(lineIsAskew))), func() {
		lanes := l.BitsOf(l.active)
		l.Copy(l.lane, l.LowestBit(lanes))
		firstLane := l.spreaderOf(l.lane)
		l.Store(8, l.number(lineIsAskew), mach.Constant(1))
		l.If(target.None(l.findRow(firstLane)), func() {
			l.Store(8, l.number(lineIsAskew), mach.Constant(0))
			l.If(target.None(l.findPlaces(firstLane, l.spreaderOf(l.HighestBit(lanes)))), func() {
				hasVector := target.Is(l.factScalar(abi.ImageRowSamples), target.AtLeast, mach.Constant(l.Reals()))
				l.If(hasVector, func() { l.Copy(isLined, l.Truth(true)) })
			})
		})
	})
	return isLined
}

// findRow notes the first lane's y and z, and returns the active lanes that have others.
func (l *line) findRow(firstLane func(*mach.Var) *mach.Var) (apart *mach.Var) {
	var same *mach.Var
	for axis, bits := range l.yz {
		x := l.value(l.at.Position[1+axis])
		common := firstLane(x)
		l.Copy(bits, l.First(l.RealBytes(), common))
		if equal := l.Compare(target.Equal, target.Real, x, common); same == nil {
			same = equal
		} else {
			same = l.and(same, equal)
		}
	}
	return l.without(l.active, same)
}

// findPlaces finds the voxels along x, taking their ends from the first and the last active lane.
// It returns the lanes that are not between those, or are too far from the start.
func (l *line) findPlaces(firstLane, lastLane func(*mach.Var) *mach.Var) (beyond *mach.Var) {
	indices := l.tapIndices(0)
	for tap := 0; l.Double && tap < len(indices); tap++ {
		indices[tap] = l.LowTwice(indices[tap])
	}
	low, high := indices[0], indices[len(indices)-1]
	ofFirstLane := firstLane(low)
	first := l.Binary(target.Min, target.Word, ofFirstLane, lastLane(low))
	last := l.Binary(target.Max, target.Word, firstLane(high), lastLane(high))
	l.Copy(l.from, l.First(4, first))
	l.Copy(l.to, l.First(4, last))
	l.Copy(l.ofFirstLane, l.First(4, ofFirstLane))
	// A vector of the stretch costs about as much as a fifth of the lanes would by themselves.
	width := l.Image.Width()
	longest := min((4+width)*l.Reals(), maxStretch) / width
	// Where a border turns the order round, last may be below first. Then nothing is between them.
	limit := l.Binary(target.Min, target.Word, last, l.addWords(first, l.Word(uint32(longest-1))))
	for tap, index := range indices {
		l.Copy(l.places[tap], l.Binary(target.Sub, target.Word, index, first))
		turns := l.Border == abi.Wrap || l.Border == abi.Mirror
		if tap == 0 || turns {
			beyond = l.orMaybe(beyond, l.lessWords(index, first))
		}
		if tap == len(indices)-1 || turns {
			beyond = l.orMaybe(beyond, l.lessWords(limit, index))
		}
	}
	return l.and(beyond, l.active)
}
