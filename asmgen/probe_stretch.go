package asmgen

import (
	"slices"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// This is the probe itself, once its lanes have been found to lie along a row.

// probeAlong emits the probe, and gives its results their values.
func (l *line) probeAlong() {
	l.warnIfOutside()
	l.Update(l.to, target.Add, mach.Constant(1))
	for _, voxel := range []*mach.Var{l.from, l.to} {
		l.Update(voxel, target.Mul, mach.Constant(l.Image.Width()))
	}
	// The stretch is stale if it has a negative margin at either end, or the position has other bits.
	isStale := l.Scalar(l.from, target.Sub, scalarAt(l.number(lineFrom)))
	l.Update(isStale, target.Or, l.Scalar(scalarAt(l.number(lineTo)), target.Sub, l.to))
	l.Update(isStale, target.ShiftRight, mach.Constant(63))
	for axis, bits := range l.yz {
		l.Update(isStale, target.Or, l.Scalar(scalarAt(l.number(lineY+8*axis)), target.Xor, bits))
	}
	l.If(target.Some(isStale), func() {
		for axis, bits := range l.yz {
			l.Store(8, l.number(lineY+8*axis), bits)
		}
		l.sumStretch(l.chooseStretch())
	})
	l.pick()
}

// chooseStretch sets lineFrom and lineTo to what the blocks that are left in this call will need,
// if they go on as this one does. It returns the first of those samples, and their number.
func (l *line) chooseStretch() (from, length *mach.Var) {
	atMost := func(x, limit *mach.Var) { l.SetIf(x, target.Is(x, target.Greater, limit), limit) }
	atLeast := func(x, limit *mach.Var) { l.SetIf(x, target.Is(x, target.Less, limit), limit) }
	const fraction = 24 // bits, for dividing by multiplying
	vectors := l.Scalar(scalarAt(inCall(callEnd)), target.Sub, blockReg)
	l.Update(vectors, target.Mul, mach.Constant(1<<fraction/(l.layout.Slots*l.VectorBytes)))
	l.Update(vectors, target.ShiftRight, mach.Constant(fraction))
	l.Update(vectors, target.Add, mach.Constant(1))
	length = l.Scalar(vectors, target.Mul, l.Scalar(l.to, target.Sub, l.from))
	rowSamples := l.factScalar(abi.ImageRowSamples)
	atLeast(length, mach.Constant(l.Reals()))
	atMost(length, mach.Constant(maxStretch))
	atMost(length, rowSamples)

	from = l.CopyOf(l.from)
	runsBack := target.Is(l.Scalar(l.ofFirstLane, target.Mul, mach.Constant(l.Image.Width())), target.NotEqual, l.from)
	l.SetIf(from, runsBack, l.Scalar(l.to, target.Sub, length))
	atLeast(from, mach.Constant(0))
	atMost(from, l.Scalar(rowSamples, target.Sub, length))
	l.Store(8, l.number(lineFrom), from)
	l.Store(8, l.number(lineTo), l.Scalar(from, target.Add, length))
	return from, length
}

// sumStretch sums some samples of the rows. Its last vector overlaps the one before.
func (l *line) sumStretch(from, length *mach.Var) {
	l.Comment("sum a stretch of the rows")
	firstLane := l.spreaderOf(l.lane)
	var offsets [3][]*mach.Var // of each tap along y and z, in bytes
	for axis := l.Dim() - 1; axis > 0; axis-- {
		for _, index := range l.tapIndices(axis) {
			offsets[axis] = append(offsets[axis], l.Scalar(l.First(4, firstLane(index)), target.Mul, l.factScalar(abi.ImageRowBytes)))
		}
	}
	weight := l.weightsOf(firstLane)
	last := l.Scalar(length, target.Sub, mach.Constant(l.Reals()))
	l.Reserve(mach.Vector, l.Orders+len(l.Sums)+2)
	l.forSampleType(func(t abi.SampleType) {
		whole, bytes := target.Chunk{Size: l.Reals(), Loaded: l.Reals()}, target.SampleBytes(t)
		start := l.Scalar(l.Scalar(from, target.Mul, mach.Constant(bytes)), target.Add, l.factScalar(abi.ImageAddress))
		at := l.CopyOf(mach.Constant(0))
		l.HoldForChunks(t, whole)
		l.Reserve(mach.General, 1)
		l.Repeat(func() target.Test {
			var totals []*mach.Var
			for z := range l.tapsAlong(2) {
				plane := mach.Mem{Base: l.AddressOf(mach.Mem{Base: start}.Indexed(at, bytes))}
				if l.Dim() == 3 {
					l.Update(plane.Base, target.Add, offsets[2][z])
				}
				row := func(y int) *mach.Var { return l.LoadChunk(t, whole, []mach.Mem{plane.Indexed(offsets[1][y], 1)}) }
				totals = l.addPlane(totals, z, l.sumRows(weight, row), weight)
			}
			for n, total := range totals {
				l.StoreVector(l.sums[n].Indexed(at, l.RealBytes()), total)
			}
			done := l.CopyOf(at)
			l.Update(at, target.Add, mach.Constant(l.Reals()))
			l.SetIf(at, target.Is(at, target.Greater, last), last)
			return target.Is(done, target.Less, last)
		})
	})
}

// weightsOf returns the weights of the rows, as one lane has them. They are all that stands
// before the probe in its block, and are computed only here.
func (l *line) weightsOf(lane func(*mach.Var) *mach.Var) func(int) target.Weight {
	for _, v := range l.rows.Block.Values[:slices.Index(l.rows.Block.Values, l.rows)] {
		delete(l.values, v)
	}
	defer l.computeEarly(l.weights())()
	weights := l.allValues(l.weights())
	for n, w := range weights {
		weights[n] = lane(w)
	}
	return func(n int) target.Weight {
		return func(sum, row *mach.Var) *mach.Var { return target.Accumulate(l, sum, row, weights[n]) }
	}
}

// pick gives each lane its columns, from as many spans of the stretch as the block needs. Only
// the low bits of a place count, so each span gives something to every lane. The later ones then
// put right those lanes whose places are further on.
func (l *line) pick() {
	l.Comment("pick each lane's columns")
	var samples []*mach.Var // for each column, which one each lane wants
	for _, place := range l.places {
		if l.Image.Width() > 1 {
			place = l.mulWords(place, l.Word(uint32(l.Image.Width())))
		}
		for component := range l.Image.Width() {
			if component > 0 {
				place = l.addWords(place, l.Word(1))
			}
			samples = append(samples, place)
		}
	}
	places := target.Memo(func(column int) *mach.Var { return l.Places(samples[column]) })
	left, at := l.Scalar(l.to, target.Sub, l.from), l.Scalar(l.from, target.Sub, scalarAt(l.number(lineFrom)))
	eachResult := func(do func(result *ir.Value, choices []*mach.Var, column int)) {
		choicesOf := target.Memo(func(n int) []*mach.Var { return l.LoadChoices(l.sums[n].Indexed(at, l.RealBytes())) })
		for _, result := range l.wanted[l.rows] {
			do(result, choicesOf(int(result.N)/l.Columns()), int(result.N)%l.Columns())
		}
	}
	eachResult(func(result *ir.Value, choices []*mach.Var, column int) {
		l.values[result] = l.Pick(choices, places(column))
	})
	span := l.ChoiceVectors * l.Reals()
	hasMore := target.Is(left, target.Greater, mach.Constant(span))
	l.If(hasMore, func() {
		passed := l.CopyOf(l.Word(uint32(span - 1)))
		l.Repeat(func() target.Test {
			l.Update(at, target.Add, mach.Constant(span))
			isDue := target.Memo(func(column int) *mach.Var { return l.lessWords(passed, samples[column]) })
			eachResult(func(result *ir.Value, choices []*mach.Var, column int) {
				l.PickWhere(l.values[result], isDue(column), choices, places(column))
			})
			l.Copy(passed, l.addWords(passed, l.Word(uint32(span))))
			l.Update(left, target.Sub, mach.Constant(span))
			return hasMore
		})
	})
}
