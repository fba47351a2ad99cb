package asmgen

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// If all lanes are at the same y and z, their voxels lie in the same rows, and those rows have
// the same weights. The blocks after this one are likely to lie further along them. So a long
// stretch of the rows is summed once, in whole vectors, and each lane picks its columns from that.

// A line is the scratch memory of such a probe. It lasts for a call.
type line struct {
	*probe
	sums    []operand.Mem // the stretch, for each of the probe's Sums
	numbers operand.Mem
	places  []*mach.Var // for each tap along x, where each lane has it, in voxels from the first that the block needs
}

// The numbers of a line.
const (
	lineY = 8 * iota // the bits of the position that the stretch is for
	lineZ
	lineIsAskew   // a block of this call has had lanes in several rows, so the others are not worth a look
	lineFrom      // the stretch's first sample in a row
	lineTo        // the one after its last
	lineNeedsFrom // these keep two registers while it is summed
	lineNeedsTo
	linePlanes // for each tap along z, its offset in bytes
)

// maxStretch is how many samples a line has room for.
const maxStretch = 512

func (l *line) number(which int) operand.Mem { return l.numbers.Offset(which) }

// findLines gives each probe that may lie along a row its memory.
func (r *routine) findLines() {
	r.method.Body.Walk(func(v *ir.Value) {
		if v.Op != ir.Rows || v.N != ir.AlongRow {
			return
		}
		p := r.newProbe(v)
		l := &line{probe: p, numbers: r.shared.take(linePlanes + 8*p.Taps())}
		for range p.Sums {
			l.sums = append(l.sums, r.shared.take(maxStretch*r.realBytes+abi.SlotBytes))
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
		r.scalar("MOVQ", imm(0), l.number(lineTo))
		r.scalar("MOVQ", imm(0), l.number(lineIsAskew))
	}
}

// picker returns the permutation that spreads one lane over a vector.
func (t *target) picker(lane reg.GPPhysical) *mach.Var {
	if t.isAVX512() {
		return t.wordsOf(t.vector("VPBROADCASTD", mach.Fixed(lane.As32())))
	}
	low := mach.NewVar(mach.Vector)
	t.Emit("VMOVD", mach.Fixed(lane.As32()), mach.Out(low).Low(16))
	return t.wordsOf(t.vector("VPBROADCASTD", mach.In(low).Low(16)))
}

func (t *target) permute(x, places *mach.Var) *mach.Var {
	return t.vector("VPERMPS", mach.Any(x), mach.In(places))
}

// isLined returns whether the lanes lie along a row, near enough to each other for that to pay.
func (l *line) isLined() *mach.Var {
	l.Comment("see if the lanes lie along a row")
	isLined := l.copyOf(l.truth(false))
	l.places = nil
	for range l.Taps() {
		l.places = append(l.places, mach.NewVar(mach.Vector))
		l.Declare(l.places[len(l.places)-1])
	}
	l.scalar("CMPB", l.number(lineIsAskew), imm(0))
	l.Unless("JNE", func() {
		l.bitsOf(l.active, reg.EAX)
		l.scalar("TZCNTL", reg.EAX, laneReg.As32())
		firstLane := l.picker(laneReg)
		l.test(l.findRow(firstLane))
		l.scalar("SETNE", l.number(lineIsAskew))
		l.Unless("JNE", func() {
			l.test(l.findPlaces(firstLane))
			l.Unless("JNE", func() {
				l.scalar("CMPQ", l.fact(l.image, abi.ImageRowSamples), imm(l.reals()))
				l.Unless("JCS", func() { l.Copy(isLined, l.truth(true)) })
			})
		})
	})
	return isLined
}

// findRow notes the first lane's y and z, and returns the active lanes that have others.
func (l *line) findRow(firstLane *mach.Var) (apart *mach.Var) {
	for axis, bits := range yzRegs[:l.Dim()-1] {
		x := l.value(l.at.Position[1+axis])
		common := l.permute(x, firstLane)
		l.Emit(byPrecision(l.target, "VMOVD", "VMOVQ"), mach.In(common).Low(16), mach.Fixed(byPrecision(l.target, bits.As32(), bits.As64())))
		apart = l.orMaybe(apart, l.compare(notEqual, x, common))
	}
	return l.and(apart, l.active)
}

// orMaybe is or, where a nil x has no lanes.
func (t *target) orMaybe(x, y *mach.Var) *mach.Var {
	if x == nil {
		return y
	}
	return t.or(x, y)
}

// findPlaces finds the voxels along x, taking their ends from the first and the last active lane.
// It returns the lanes that are not between those, or are too far from the start.
func (l *line) findPlaces(firstLane *mach.Var) (beyond *mach.Var) {
	l.scalar("BSRL", reg.EAX, reg.EAX)
	indices, lastLane := l.tapIndices(0), l.picker(reg.RAX)
	for tap := 0; l.Double && tap < len(indices); tap++ {
		indices[tap] = l.lowTwice(indices[tap])
	}
	low, high := indices[0], indices[len(indices)-1]
	ofFirstLane := l.permute(low, firstLane)
	first := l.commutative("VPMINUD", ofFirstLane, l.permute(low, lastLane))
	last := l.commutative("VPMAXUD", l.permute(high, firstLane), l.permute(high, lastLane))
	for n, x := range []*mach.Var{first, last, ofFirstLane} {
		l.Emit("VMOVD", mach.In(x).Low(16), mach.Fixed([]reg.GPPhysical{needsFromReg, needsToReg, ofFirstLaneReg}[n].As32()))
	}
	// A vector of the stretch costs about as much as a fifth of the lanes would by themselves.
	width := l.Image.Width()
	longest := min((4+width)*l.reals(), maxStretch) / width
	// Where a border turns the order round, last may be below first. Then nothing is between them.
	limit := l.commutative("VPMINUD", last, l.commutative("VPADDD", first, l.twice(uint32(longest-1))))
	for tap, index := range indices {
		l.Copy(l.places[tap], l.binary("VPSUBD", index, first))
		turns := l.Border == abi.Wrap || l.Border == abi.Mirror
		if tap == 0 || turns {
			beyond = l.orMaybe(beyond, l.greaterWords(first, index))
		}
		if tap == len(indices)-1 || turns {
			beyond = l.orMaybe(beyond, l.greaterWords(index, limit))
		}
	}
	return l.and(beyond, l.active)
}

// greaterWords returns x > y, for vectors whose reals each hold one 32-bit int.
func (t *target) greaterWords(x, y *mach.Var) *mach.Var {
	return t.result(t.maskClass(), byISA(t, "VPCMPGTD", t.sized("VPCMPGT")), mach.Any(y), mach.In(x))
}

// These registers keep their meaning from Lined to the probe. Only vector code comes between.
var (
	laneReg        = reg.R8                             // the first that is active
	ofFirstLaneReg = reg.R9                             // the first voxel along x that it needs
	needsFromReg   = reg.RBX                            // the first that the block needs; within the probe, its first sample
	needsToReg     = reg.R14                            // the last; within the probe, the sample after that voxel
	yzRegs         = []reg.GPPhysical{reg.R10, reg.R11} // the bits of the position along those axes
)
