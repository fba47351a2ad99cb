package lower

import (
	"math"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
)

// A solver emits the eigensystem of a symmetric matrix, as straight-line code that
// all back ends share.
type solver struct{ *ir.Builder }

type vector = []*ir.Value

// eigen returns the eigenvalues, largest first, and the unit eigenvectors of the
// matrix with this upper triangle.
func eigen(b *ir.Builder, upper vector) (values vector, vectors []vector) {
	s := solver{b}
	if len(upper) == 3 {
		return s.solve2(upper[0], upper[1], upper[2])
	}
	return s.solve3(upper)
}

// scaled returns v over its largest magnitude, so that squares neither overflow nor
// vanish, and that magnitude. A v that is all but zero becomes fallback.
func (s solver) scaled(v vector, fallback ...float64) (vector, *ir.Value) {
	size := s.Abs(v[0])
	for _, x := range v[1:] {
		size = s.Max(size, s.Abs(x))
	}
	least := 0x1p-126
	if s.Program.Double {
		least = 0x1p-1022
	}
	isZero, inverse := s.Less(size, s.Const(least)), s.Div(s.Const(1), size)
	return each(ir.Tensor(len(v)), func(i int) *ir.Value { return s.Select(isZero, s.Const(fallback[i]), s.Mul(v[i], inverse)) }), size
}

func (s solver) solve2(a, b, c *ir.Value) (vector, []vector) {
	halfA, halfC := s.Mul(a, s.Const(0.5)), s.Mul(c, s.Const(0.5))
	mean := s.Add(halfA, halfC)
	unit, size := s.scaled(vector{s.Sub(halfA, halfC), b}, 1, 0)
	radius := s.Apply(ein.Sqrt, s.dot(unit, unit))
	// Of the two rows that give the first eigenvector, this one does not cancel.
	far, leansDown := s.Add(s.Abs(unit[0]), radius), s.Less(unit[0], s.Const(0))
	v := s.normalize(s.pick(leansDown, vector{unit[1], far}, vector{far, unit[1]}))
	spread := s.Mul(radius, size)
	return vector{s.Add(mean, spread), s.Sub(mean, spread)}, []vector{v, {s.Neg(v[1]), v[0]}}
}

// solve3 finds the eigenvalue that lies farthest from the others, which is well
// conditioned, and its eigenvector. The other two come from the 2×2 problem in the
// plane across it, so the basis is orthonormal even if they are equal.
func (s solver) solve3(upper vector) (vector, []vector) {
	third := s.Const(1.0 / 3)
	xx, yy, zz := upper[0], upper[3], upper[5]
	xy, yz, zx := s.Mul(s.Sub(xx, yy), third), s.Mul(s.Sub(yy, zz), third), s.Mul(s.Sub(zz, xx), third)
	deviator := vector{s.Sub(xy, zx), upper[1], upper[2], s.Sub(yz, xy), upper[4], s.Sub(zx, yz)}
	mean := s.Sub(xx, deviator[0])
	d, size := s.scaled(deviator, 1, 0, 0, 0, 0, -1)
	rows := []vector{{d[0], d[1], d[2]}, {d[1], d[3], d[4]}, {d[2], d[4], d[5]}}

	diagonal, offDiagonal := vector{d[0], d[3], d[5]}, vector{d[1], d[2], d[4]}
	square := s.Add(s.Mul(s.dot(diagonal, diagonal), s.Const(1.0/6)), s.Mul(s.dot(offDiagonal, offDiagonal), third))
	p := s.Apply(ein.Sqrt, square)
	det := s.Div(s.dot(rows[0], s.cross(rows[1], rows[2])), s.Mul(square, p))
	isLeast, distance := s.Less(det, s.Const(0)), s.Mul(s.outerRoot(s.Abs(det)), p)
	lone := s.Select(isLeast, s.Neg(distance), distance)

	w := s.nullVector(rows, lone)
	u, v := s.across(w)
	du, dv := s.transform(rows, u), s.transform(rows, v)
	pair, mixes := s.solve2(s.dot(u, du), s.dot(u, dv), s.dot(v, dv))
	columns := []vector{{u[0], v[0]}, {u[1], v[1]}, {u[2], v[2]}}
	major, minor := s.transform(columns, mixes[0]), s.transform(columns, mixes[1])

	values := s.pick(isLeast, vector{pair[0], pair[1], lone}, vector{lone, pair[0], pair[1]})
	for i, x := range values {
		values[i] = s.Add(mean, s.Mul(x, size))
	}
	return values, []vector{s.pick(isLeast, major, w), s.pick(isLeast, minor, major), s.pick(isLeast, w, minor)}
}

// outerRoot returns the largest root of x³ - 3x = q, for q from 0 to 2.
func (s solver) outerRoot(q *ir.Value) *ir.Value {
	// The cubic has the root's values and slopes at both ends, and is within 3e-4.
	const slope0, slope2, rise = 1.0 / 6, 1.0 / 9, 2 - 1.7320508075688772
	x := s.Polynomial(q, []float64{math.Sqrt(3), slope0, 0.75*rise - slope0 - slope2/2, (slope0+slope2)/4 - rise/4})
	steps := 1
	if s.Program.Double {
		steps = 3
	}
	for range steps { // Newton's method
		square := s.Mul(x, x)
		excess := s.Sub(s.Mul(x, s.Sub(square, s.Const(3))), q)
		x = s.Sub(x, s.Div(excess, s.Sub(s.Mul(square, s.Const(3)), s.Const(3))))
	}
	return x
}

// nullVector returns the unit eigenvector of a simple eigenvalue: the largest column
// of the adjugate of the shifted matrix.
func (s solver) nullVector(rows []vector, value *ir.Value) vector {
	shifted := make([]vector, 3)
	for i, row := range rows {
		shifted[i] = append(vector{}, row...)
		shifted[i][i] = s.Sub(row[i], value)
	}
	best := s.cross(shifted[1], shifted[2])
	weight := best[0]
	for i := 1; i < 3; i++ {
		column := s.cross(shifted[(i+1)%3], shifted[(i+2)%3])
		best, weight = s.pick(s.Less(weight, column[i]), column, best), s.Max(column[i], weight)
	}
	return s.normalize(best)
}

// across returns two unit vectors that make an orthonormal basis with w.
func (s solver) across(w vector) (u, v vector) {
	zero := s.Const(0)
	u = s.normalize(s.pick(s.Less(s.Abs(w[1]), s.Abs(w[0])), vector{s.Neg(w[2]), zero, w[0]}, vector{zero, w[2], s.Neg(w[1])}))
	return u, s.cross(w, u)
}

func (s solver) dot(u, v vector) *ir.Value {
	sum := s.Mul(u[0], v[0])
	for i := 1; i < len(u); i++ {
		sum = s.Add(sum, s.Mul(u[i], v[i]))
	}
	return sum
}

func (s solver) cross(u, v vector) vector {
	return each(ir.Tensor(3), func(i int) *ir.Value {
		j, k := (i+1)%3, (i+2)%3
		return s.Sub(s.Mul(u[j], v[k]), s.Mul(u[k], v[j]))
	})
}

func (s solver) transform(rows []vector, v vector) vector {
	return each(ir.Tensor(len(rows)), func(i int) *ir.Value { return s.dot(rows[i], v) })
}

func (s solver) normalize(v vector) vector {
	inverse := s.Div(s.Const(1), s.Apply(ein.Sqrt, s.dot(v, v)))
	return each(ir.Tensor(len(v)), func(i int) *ir.Value { return s.Mul(v[i], inverse) })
}

func (s solver) pick(cond *ir.Value, u, v vector) vector {
	return each(ir.Tensor(len(u)), func(i int) *ir.Value { return s.Select(cond, u[i], v[i]) })
}
