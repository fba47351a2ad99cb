package filter

import (
	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// vectorBytes is the size of the widest vector.
const vectorBytes = 64

// wholeVectors rounds a number of reals up.
func wholeVectors[R word.Real](n int) int {
	lanes := vectorBytes / sizeOf[R]()
	return ceilDiv(n, lanes) * lanes
}

// rows are runs of reals that begin pitch apart.
type rows[R word.Real] struct {
	data  []R
	pitch int
}

func (r rows[R]) row(i, width int) []R { return r.data[i*r.pitch:][:width] }

func (r rows[R]) skip(n int) rows[R] { return rows[R]{r.data[n:], r.pitch} }

// An extent is a number of rows, and of the samples in each. Neither is 0.
type extent struct{ rows, width int }

// samples are those of an image from some place on, in any type.
type samples struct {
	kind raster.Type
	data []byte
}

func samplesOf[R word.Real](s []R) samples {
	if sizeOf[R]() == 4 {
		return samples{raster.Float32, raster.Bytes(s)}
	}
	return samples{raster.Float64, raster.Bytes(s)}
}

func (s samples) skip(n int) samples { return samples{s.kind, s.data[n*s.kind.Size():]} }

// convert copies rows of samples that begin pitch apart.
func convert[R word.Real](isa abi.ISA, to rows[R], from samples, pitch int, e extent) {
	if convertVectors(isa, to, from, pitch, e) {
		return
	}
	switch from.kind {
	case raster.Uint8:
		convertFrom(to, from.data, pitch, e)
	case raster.Int16:
		convertFrom(to, raster.View[int16](from.data), pitch, e)
	case raster.Uint16:
		convertFrom(to, raster.View[uint16](from.data), pitch, e)
	case raster.Float32:
		convertFrom(to, raster.View[float32](from.data), pitch, e)
	case raster.Float64:
		convertFrom(to, raster.View[float64](from.data), pitch, e)
	case raster.Int8, raster.Uint32, raster.Int32, raster.Uint64, raster.Int64:
		panic("cannot filter samples of type " + from.kind.String())
	}
}

func convertFrom[R word.Real, T raster.Numeric](to rows[R], from []T, pitch int, e extent) {
	for i := range e.rows {
		row := to.row(i, e.width)
		for x, v := range from[i*pitch:][:e.width] {
			row[x] = R(v)
		}
	}
}

// repeat copies between rows that have one pitch.
func repeat[R word.Real](to rows[R], from []R, e extent) {
	if e.width == 1 { // a call of copy would cost many times as much
		for i := 0; i < e.rows*to.pitch; i += to.pitch {
			to.data[i] = from[i]
		}
		return
	}
	for i := range e.rows {
		copy(to.row(i, e.width), from[i*to.pitch:])
	}
}

// fill repeats a voxel along rows that begin at the given sample of the image.
func fill[R word.Real](to rows[R], e extent, voxel []float64, first int) {
	first %= len(voxel)
	for i := range e.rows {
		row, component := to.row(i, e.width), first
		for x := range row {
			row[x] = R(voxel[component])
			if component++; component == len(voxel) {
				component = 0
			}
		}
	}
}

// weigh sets each to[x] to Σₖ weights[k]·from[x+k·step], in every row. The two must not overlap.
func weigh[R word.Real](isa abi.ISA, to, from rows[R], e extent, weights []R, step int, ahead lookahead) {
	switch {
	case len(weights) > longestSum:
		weighInParts(isa, to, from, e, weights, step)
	case !weighVectors(isa, to, from, e, weights, step, ahead):
		for i := range e.rows {
			weighRow(to.row(i, e.width), from.data[i*from.pitch:], weights, step)
		}
	}
}

// longestSum is the most terms that are added one by one. In a much longer sum of float32,
// the terms would be so small beside the total that their rounding showed.
const longestSum = 512

func weighInParts[R word.Real](isa abi.ISA, to, from rows[R], e extent, weights []R, step int) {
	var part [256]R
	for i := range e.rows {
		for x := 0; x < e.width; x += len(part) {
			var total [len(part)]float64
			width := min(len(part), e.width-x)
			for k := 0; k < len(weights); k += longestSum {
				terms := rows[R]{data: from.data[i*from.pitch+x+k*step:]}
				weigh(isa, rows[R]{data: part[:]}, terms, extent{1, width}, weights[k:min(k+longestSum, len(weights))], step, lookahead{})
				for j, v := range part[:width] {
					total[j] += float64(v)
				}
			}
			convertFrom(rows[R]{data: to.data[i*to.pitch+x:]}, total[:], 0, extent{1, width})
		}
	}
}

// weighRow makes six sums at once, so that no addition waits for the one before it. More would
// not fit in the registers of amd64.
//
//nolint:unconvert // the conversions keep Go from fusing
func weighRow[R word.Real](to, from, weights []R, step int) {
	x := 0
	for ; x+6 <= len(to); x += 6 {
		var a, b, c, d, e, f R
		at := x
		for _, w := range weights {
			v := (*[6]R)(from[at : at+6])
			a, b, c = a+R(w*v[0]), b+R(w*v[1]), c+R(w*v[2])
			d, e, f = d+R(w*v[3]), e+R(w*v[4]), f+R(w*v[5])
			at += step
		}
		*(*[6]R)(to[x:]) = [6]R{a, b, c, d, e, f}
	}
	for ; x < len(to); x++ {
		var sum R
		for k, w := range weights {
			sum += R(w * from[x+k*step])
		}
		to[x] = sum
	}
}

// recur moves each row to (1-z)·itself + z·the row before, and then does the same from the last
// row back to the first. There are at least two rows, and the pitch is whole vectors.
//
//nolint:unconvert // the conversions keep Go from fusing
func recur[R word.Real](isa abi.ISA, r rows[R], z R) {
	if recurVectors(isa, r, z) {
		return
	}
	early, late := r.data[:len(r.data)-r.pitch], r.data[r.pitch:]
	for i := range late {
		late[i] = R((1-z)*late[i]) + R(z*early[i])
	}
	for i := len(early) - 1; i >= 0; i-- {
		early[i] = R((1-z)*early[i]) + R(z*late[i])
	}
}

// transpose makes each of these rows a column.
func transpose[R word.Real](isa abi.ISA, to, from rows[R], e extent) {
	done := transposeVectors(isa, to, from, e)
	for i := range e.rows {
		x := 0
		if i < done.rows {
			if x = done.width; x == e.width {
				continue
			}
		}
		at := x*to.pitch + i
		for _, v := range from.row(i, e.width)[x:] {
			to.data[at] = v
			at += to.pitch
		}
	}
}
