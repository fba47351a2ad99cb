package asmgen

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// This is the probe itself, once its lanes have been found to lie along a row.

// probeAlong emits the probe, and gives its results their values.
func (l *line) probeAlong() {
	l.warnIfOutside()
	l.scalar("INCQ", needsToReg)
	for _, voxel := range []reg.GPPhysical{needsFromReg, needsToReg} {
		if l.Image.Width() > 1 {
			l.scalar("IMUL3Q", imm(l.Image.Width()), voxel, voxel)
		}
	}
	// The stretch is stale if any of these is negative, or the position has other bits.
	isStale := reg.RCX
	l.scalar("MOVQ", needsFromReg, isStale)
	l.scalar("SUBQ", l.number(lineFrom), isStale)
	l.scalar("MOVQ", l.number(lineTo), reg.RAX)
	l.scalar("SUBQ", needsToReg, reg.RAX)
	l.scalar("ORQ", reg.RAX, isStale)
	l.scalar("SHRQ", operand.U8(63), isStale)
	for axis, bits := range yzRegs[:l.Dim()-1] {
		l.scalar("XORQ", l.number(lineY+8*axis), bits)
		l.scalar("ORQ", bits, isStale)
	}
	l.Unless("JEQ", func() {
		for axis, change := range yzRegs[:l.Dim()-1] {
			l.scalar("XORQ", change, l.number(lineY+8*axis))
		}
		l.scalar("MOVQ", needsFromReg, l.number(lineNeedsFrom))
		l.scalar("MOVQ", needsToReg, l.number(lineNeedsTo))
		l.chooseStretch()
		l.sumStretch()
		l.scalar("MOVQ", l.number(lineNeedsFrom), needsFromReg)
		l.scalar("MOVQ", l.number(lineNeedsTo), needsToReg)
	})
	l.pick()
}

// chooseStretch sets lineFrom and lineTo to what the blocks that are left in this call will need,
// if they go on as this one does.
func (l *line) chooseStretch() {
	from, to, length, bound := needsFromReg, needsToReg, reg.RCX, reg.RAX
	atMost := func(x reg.Register, limit operand.Op) {
		l.scalar("MOVQ", limit, bound)
		l.scalar("CMPQ", x, bound)
		l.scalar("CMOVQGT", bound, x)
	}
	atLeast := func(x reg.Register, limit operand.Op) {
		l.scalar("MOVQ", limit, bound)
		l.scalar("CMPQ", x, bound)
		l.scalar("CMOVQLT", bound, x)
	}
	const fraction = 24 // bits, for dividing by multiplying
	l.scalar("MOVQ", inCall(callEnd), length)
	l.scalar("SUBQ", blockReg, length)
	l.scalar("IMUL3Q", imm(1<<fraction/(l.layout.Slots*l.bytes)), length, length)
	l.scalar("SHRQ", operand.U8(fraction), length)
	l.scalar("INCQ", length)
	l.scalar("MOVQ", to, bound)
	l.scalar("SUBQ", from, bound)
	l.scalar("IMULQ", bound, length)
	atLeast(length, imm(l.reals()))
	atMost(length, imm(maxStretch))
	atMost(length, l.fact(l.image, abi.ImageRowSamples))

	l.scalar("SUBQ", length, to)
	l.scalar("IMUL3Q", imm(l.Image.Width()), ofFirstLaneReg, bound)
	l.scalar("CMPQ", bound, from)
	l.scalar("CMOVQNE", to, from) // the lanes run toward the start of the row
	atLeast(from, imm(0))
	l.scalar("LEAQ", operand.Mem{Base: from, Index: length, Scale: 1}, to)
	atMost(to, l.fact(l.image, abi.ImageRowSamples))
	l.scalar("MOVQ", to, from)
	l.scalar("SUBQ", length, from)
	l.scalar("MOVQ", from, l.number(lineFrom))
	l.scalar("MOVQ", to, l.number(lineTo))
}

// sumStretch sums the samples from lineFrom up to lineTo. Its last vector overlaps the one before.
func (l *line) sumStretch() {
	at, last, plane, rows := reg.RCX, reg.R14, reg.RAX, []reg.Register{reg.R8, reg.R9, reg.R10, reg.R11, reg.R12, reg.R13}
	l.Comment("sum a stretch of the rows")
	lane := l.picker(laneReg)
	for axis := 1; axis < l.Dim(); axis++ {
		for tap, index := range l.tapIndices(axis) {
			l.Emit("VMOVD", mach.In(l.permute(index, lane)).Low(16), mach.Fixed(reg.EAX))
			l.scalar("IMULQ", l.fact(l.image, abi.ImageRowBytes), reg.RAX)
			if axis == 1 {
				l.scalar("MOVQ", reg.RAX, rows[tap])
			} else {
				l.scalar("MOVQ", reg.RAX, l.number(linePlanes+8*tap))
			}
		}
	}
	weights := l.weights(lane)
	l.scalar("MOVQ", l.number(lineTo), last)
	l.scalar("SUBQ", l.number(lineFrom), last)
	l.scalar("SUBQ", imm(l.reals()), last)
	l.scalar("XORL", at.As32(), at.As32())
	l.Reserve(l.Orders + len(l.Sums) + 2)
	l.forSampleType(func(t sampleType) {
		start := needsFromReg
		l.scalar("IMUL3Q", imm(t.bytes), start, start)
		l.scalar("ADDQ", l.fact(l.image, abi.ImageAddress), start)
		l.Loop("JCS", func() {
			sums := l.sumVector(weights, func(y, z int) *mach.Var {
				if y == 0 {
					l.scalar("LEAQ", operand.Mem{Base: start, Index: at, Scale: uint8(t.bytes)}, plane)
				}
				if y == 0 && l.Dim() == 3 {
					l.scalar("ADDQ", l.number(linePlanes+8*z), plane)
				}
				return l.toReals(t, mach.Fixed(operand.Mem{Base: plane, Index: rows[y], Scale: 1}))
			})
			for n, sum := range sums {
				l.store(l.sums[n].Idx(at, uint8(l.realBytes)), sum)
			}
			l.scalar("MOVQ", at, reg.RAX)
			l.scalar("ADDQ", imm(l.reals()), at)
			l.scalar("CMPQ", at, last)
			l.scalar("CMOVQHI", last, at)
			l.scalar("CMPQ", reg.RAX, last)
		})
	})
}

// weights returns the operands of the probe that weight its rows, as the first active lane has
// them. They are all that stands before it in its block, and are computed only here.
func (l *line) weights(lane *mach.Var) []*mach.Var {
	for _, v := range l.rows.Block.Values[:slices.Index(l.rows.Block.Values, l.rows)] {
		delete(l.values, v)
	}
	defer l.computeEarly(l.rows.Args[l.Weight(1, 0, 0):])()
	weights := make([]*mach.Var, len(l.rows.Args))
	for n := l.Weight(1, 0, 0); n < len(weights); n++ {
		weights[n] = l.permute(l.value(l.rows.Args[n]), lane)
	}
	return weights
}

// wordsOf turns the numbers of reals in a vector into those of their 32-bit words.
func (t *target) wordsOf(places *mach.Var) *mach.Var {
	if !t.Double {
		return places
	}
	return t.commutative("VPADDD", t.commutative("VPADDD", places, places), t.fill(1<<32))
}

// sumVector returns a vector of each row, summed for each of the probe's Sums.
func (l *line) sumVector(weights []*mach.Var, row func(y, z int) *mach.Var) []*mach.Var {
	sums := make([]*mach.Var, len(l.Sums))
	for z := range l.tapsAlong(2) {
		planes := make([]*mach.Var, l.Orders)
		for y := range l.Taps() {
			samples := row(y, z)
			for order := range planes {
				planes[order] = l.accumulate(planes[order], samples, weights[l.Weight(1, order, y)])
			}
		}
		for n, orders := range l.Sums {
			if l.Dim() < 3 {
				sums[n] = planes[orders[0]]
			} else {
				sums[n] = l.accumulate(sums[n], planes[orders[0]], weights[l.Weight(2, orders[1], z)])
			}
		}
	}
	return sums
}

// pick gives each lane its columns, from as many vectors of the stretch as the block needs. A
// permutation looks only at the low bits of a place, so each vector gives something to every lane.
// The later ones then put right those lanes whose places are further on.
func (l *line) pick() {
	at, left := needsFromReg, needsToReg
	l.Comment("pick each lane's columns")
	var places []*mach.Var
	for _, place := range l.places {
		if l.Image.Width() > 1 {
			place = l.commutative("VPMULLD", place, l.twice(uint32(l.Image.Width())))
		}
		for component := range l.Image.Width() {
			if component > 0 {
				place = l.commutative("VPADDD", place, l.twice(1))
			}
			places = append(places, l.wordsOf(place))
		}
	}
	eachResult := func(do func(result *ir.Value, sums *mach.Var, column int)) {
		vectors := memo(func(n int) *mach.Var { return l.vector("VMOVUPS", mach.Fixed(l.sums[n].Idx(at, uint8(l.realBytes)))) })
		for _, result := range l.wanted[l.rows] {
			do(result, vectors(int(result.N)/l.Columns()), int(result.N)%l.Columns())
		}
	}
	l.scalar("SUBQ", at, left)
	l.scalar("SUBQ", l.number(lineFrom), at)
	eachResult(func(result *ir.Value, sums *mach.Var, column int) {
		l.values[result] = l.permute(sums, places[column])
	})
	l.scalar("SUBQ", imm(l.reals()), left)
	l.Unless("JLE", func() {
		words := l.twice(uint32(l.bytes / 4))
		passed := l.copyOf(l.twice(uint32(l.bytes/4 - 1)))
		l.Loop("JGT", func() {
			l.scalar("ADDQ", imm(l.reals()), at)
			isDue := memo(func(column int) *mach.Var { return l.greaterWords(places[column], passed) })
			eachResult(func(result *ir.Value, sums *mach.Var, column int) {
				if l.isAVX512() && !l.Double {
					l.Emit("VPERMPS", mach.In(sums), mach.In(places[column]), mach.In(isDue(column)), mach.InOut(l.values[result]))
				} else {
					l.assign(l.values[result], isDue(column), l.permute(sums, places[column]))
				}
			})
			l.Emit("VPADDD", mach.Any(words), mach.In(passed), mach.Out(passed))
			l.scalar("SUBQ", imm(l.reals()), left)
		})
	})
}
