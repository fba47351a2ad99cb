package programs

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// operators collects the ways to reach a goal. They keep away from their poles, so
// rounding errors stay small.
type operators struct {
	*fieldWriter
	goal
	choices []func() testField
}

// maxWidth bounds the components of an operand.
const maxWidth = 27

func (o *operators) offer(possible bool, choice func() testField) {
	if possible {
		o.choices = append(o.choices, choice)
	}
}

// sub returns the operand that carries the depth.
func (o *operators) sub(shape ...int) testField {
	g := o.goal
	g.shape, g.depth = shape, g.depth-1
	return o.expression(g)
}

// lesser returns another operand, which may be shallower.
func (o *operators) lesser(shape ...int) testField {
	g := o.goal
	g.shape, g.depth = shape, o.IntN(g.depth)
	return o.expression(g)
}

// other is lesser, or a constant.
func (o *operators) other(shape ...int) testField {
	if o.IntN(3) == 0 {
		return o.constant(goal{shape: shape, global: o.global})
	}
	return o.lesser(shape...)
}

// pair returns two operands, of which either may be the constant.
func (o *operators) pair(left, right []int) (a, b testField) {
	if o.IntN(2) == 0 {
		return o.other(left...), o.sub(right...)
	}
	return o.sub(left...), o.other(right...)
}

func combined(format string, a, b testField, f func(a, b tensorValue) tensorValue) testField {
	return testField{fmt.Sprintf(format, a.text, b.text), func(p tensorValue) tensorValue { return f(a.at(p), b.at(p)) }}
}

func applied(format string, a testField, f func(a tensorValue) tensorValue) testField {
	return testField{fmt.Sprintf(format, a.text), func(p tensorValue) tensorValue { return f(a.at(p)) }}
}

func gradient(a testField) testField {
	return testField{"(∇⊗" + a.text + ")", func(p tensorValue) tensorValue { return differentiate(a.at, p) }}
}

// componentwise offers an operator on the goal's shape and another, which is the same or a scalar's.
func (o *operators) componentwise(possible bool, format string, right []int, f func(a, b dual) dual) {
	o.offer(possible, func() testField {
		a, b := o.pair(o.shape, right)
		return combined(format, a, b, func(a, b tensorValue) tensorValue {
			return tabulate(len(a), func(i int) dual { return f(a[i], b[i%len(b)]) })
		})
	})
}

func (o *operators) arithmetic() {
	o.componentwise(true, "(%s + %s)", o.shape, dual.plus)
	o.componentwise(true, "(-%s - %s)", o.shape, func(a, b dual) dual { return dual{0}.minus(a).minus(b) })
	o.componentwise(true, "(%s * %s)", nil, dual.times)
	o.componentwise(true, "(%s / (2 + %s^2))", nil, func(a, b dual) dual { return a.over(b.times(b).plus(dual{2})) })
	o.componentwise(len(o.shape) > 0, "modulate(%s, %s)", o.shape, dual.times)
	o.componentwise(true, "lerp(%s, %[1]s*3, -1, %s, 3)", nil, func(a, t dual) dual { return a.times(t.plus(dual{3})).times(dual{0.5}) })
	o.offer(len(o.shape) > 0, func() testField {
		return applied("normalize(%s)", o.sub(o.shape...), func(a tensorValue) tensorValue {
			return contracted(a, tensorValue{o.norm(a).pow(-1)}, 1)
		})
	})
	o.offer(len(o.shape) == 0, func() testField {
		return applied("(|(%s)|)", o.sub(pick(o.dice, nil, []int{3}, []int{2, 3})...), func(a tensorValue) tensorValue { return tensorValue{o.norm(a)} })
	})
}

func (w *fieldWriter) norm(a tensorValue) dual {
	length := contracted(a, a, len(a))[0].pow(0.5)
	w.near(length[0] / 8)
	return length
}

func (o *operators) products() {
	for summed, operator := range []string{"⊗", "•", ":"} {
		inner, cut := []int{pick(o.dice, 2, 3, 3), pick(o.dice, 2, 3)}[:summed], o.IntN(len(o.shape)+1)
		left, right := slices.Concat(o.shape[:cut], inner), slices.Concat(inner, o.shape[cut:])
		product := func() testField {
			a, b := o.pair(left, right)
			return combined("(%s "+operator+" %s)", a, b, func(a, b tensorValue) tensorValue { return contracted(a, b, width(inner)) })
		}
		o.offer(max(width(left), width(right)) <= maxWidth, product)
		o.offer(summed == 1 && max(width(left), width(right)) <= maxWidth, product)
	}
	n := 2 + len(o.shape)
	for range 3 {
		o.offer(len(o.shape) == 0 || slices.Equal(o.shape, []int{3}), func() testField {
			a, b := o.pair([]int{n}, []int{n})
			return combined("(%s × %s)", a, b, func(a, b tensorValue) tensorValue { return skewVector(contracted(a, b, 1), n) })
		})
	}
}

// components offers the operators that take a tensor apart, or put one together.
func (o *operators) components() {
	size := pick(o.dice, 2, 3)
	o.offer(width(o.shape)*size <= maxWidth, func() testField {
		axis, row := o.IntN(len(o.shape)+1), o.IntN(size)
		indices := slices.Insert(slices.Repeat([]string{":"}, len(o.shape)), axis, fmt.Sprint(row))
		after := width(o.shape[axis:])
		return applied("(%s["+strings.Join(indices, ",")+"])", o.sub(slices.Insert(slices.Clone(o.shape), axis, size)...), func(a tensorValue) tensorValue {
			return tabulate(width(o.shape), func(i int) dual { return a[(i/after*size+row)*after+i%after] })
		})
	})
	o.offer(len(o.shape) > 0, func() testField {
		rows := o.sub(o.shape[1:]...)
		for range o.shape[0] - 1 {
			rows = combined("%s, %s", o.other(o.shape[1:]...), rows, func(a, b tensorValue) tensorValue { return slices.Concat(a, b) })
		}
		return testField{"[" + rows.text + "]", rows.at}
	})
	o.offer(width(o.shape)*size*size <= maxWidth, func() testField {
		return applied("trace(%s)", o.sub(slices.Concat(o.shape, []int{size, size})...), func(a tensorValue) tensorValue { return traces(a, size) })
	})
	o.offer(len(o.shape) == 2, func() testField {
		return applied("transpose(%s)", o.sub(o.shape[1], o.shape[0]), func(a tensorValue) tensorValue { return a.transposed(o.shape[1]) })
	})
}

// kinks offers the operators that choose.
func (o *operators) kinks() {
	least := func(a, b dual) dual {
		if o.near(a[0] - b[0]); a[0] < b[0] {
			return a
		}
		return b
	}
	greatest := func(a, b dual) dual { return a.plus(b).minus(least(a, b)) }
	o.componentwise(len(o.shape) == 0, "min(%s, %s)", nil, least)
	o.componentwise(len(o.shape) == 0, "max(%s, %s)", nil, greatest)
	o.componentwise(width(o.shape) < 5, "clamp(-0.3, 0.2 + %[2]s^2, %[1]s)", nil, func(a, b dual) dual {
		return least(greatest(a, dual{-0.3}), b.times(b).plus(dual{0.2}))
	})
	o.componentwise(true, "clerp(%s, -%[1]s, 0.3 + %s)", nil, func(a, t dual) dual {
		return a.minus(a.times(least(greatest(t.plus(dual{0.3}), dual{0}), dual{1})).times(dual{2}))
	})
	o.offer(o.pointwise || !o.global, func() testField {
		a, b, sign := o.sub(o.shape...), o.lesser(o.shape...), testField{"i % 2", func(tensorValue) tensorValue { return tensorValue{{float64(o.strand % 2)}} }}
		if o.pointwise {
			sign = o.lesser()
		}
		cond := sign.text + pick(o.dice, " < 0.1", " <= 0.1")
		text := fmt.Sprintf("(%s if %s else %s)", a.text, cond, b.text)
		if o.pointwise && o.global && o.IntN(2) == 0 {
			text = o.newName("choose")
			o.globals += fmt.Sprintf("function tensor%s %s(tensor%s x) { tensor%[1]s y; if (%[4]s) return %s; else y = %s; return y; }\n",
				shapeText(o.shape), text, shapeText(o.position()), cond, a.text, b.text)
			text += "(x)"
		}
		return testField{text, func(p tensorValue) tensorValue {
			x := sign.at(p)[0][0] - 0.1
			if o.near(x); x < 0 {
				return a.at(p)
			}
			return b.at(p)
		}}
	})
}

func (o *operators) matrices() {
	n := pick(o.dice, 2, 3)
	o.offer(len(o.shape) == 0, func() testField {
		return applied("det(%s)", o.sub(n, n), func(a tensorValue) tensorValue { return tensorValue{a.det(n)} })
	})
	for range 2 {
		o.offer(len(o.shape) == 0, func() testField {
			k := o.IntN(n)
			return applied(fmt.Sprintf("(evals(%%s + transpose(%%[1]s))[%d])", k), o.sub(n, n), func(a tensorValue) tensorValue {
				values := a.plus(a.transposed(n)).eigenvalues(n)
				for i := range n - 1 {
					o.near((values[i][0] - values[i+1][0]) / 16 / max(1, values[0][0], -values[n-1][0]))
				}
				return values[k : k+1]
			})
		})
	}
	o.offer(len(o.shape) == 2 && o.shape[0] == o.shape[1] && o.shape[0] < 4, func() testField {
		n := o.shape[0]
		return applied(fmt.Sprintf("inv(%%s/4 + identity[%d])", n), o.sub(n, n), func(a tensorValue) tensorValue {
			a = a.scaled(0.25).plus(identity(n))
			o.near(a.det(n)[0] / 16)
			return tabulate(n*n, func(i int) dual { return a.cofactor(n, i%n, i/n).over(a.det(n)) })
		})
	})
}

var scalarFunctions = []struct {
	format string
	of     func(x dual) dual
}{
	{"sin(%s)", dual.sin},
	{"cos(%s)", dual.cos},
	{"tan(sin(%s))", func(x dual) dual { return x.sin().sin().over(x.sin().cos()) }},
	{"exp(atan(%s))", func(x dual) dual { return x.atan().exp() }},
	{"asin(sin(%s)/2)", func(x dual) dual { return x.sin().times(dual{0.5}).asin() }},
	{"acos(sin(%s)/2)", func(x dual) dual { return dual{math.Pi / 2}.minus(x.sin().times(dual{0.5}).asin()) }},
	{"log(sqrt(1 + %s^2))", func(x dual) dual { return x.times(x).plus(dual{1}).pow(0.5).log() }},
	{"log2(2 + sin(%s))", func(x dual) dual { return x.sin().plus(dual{2}).log().times(dual{1 / math.Ln2}) }},
	{"log10(2 + sin(%s))", func(x dual) dual { return x.sin().plus(dual{2}).log().times(dual{1 / math.Ln10}) }},
	{"inv((2 + sin(%s))^-3)", func(x dual) dual { return x.sin().plus(dual{2}).pow(3) }},
	{"sinh(atan(%s))", func(x dual) dual { return x.atan().sinh() }},
	{"cosh(atan(%s))", func(x dual) dual { return x.atan().cosh() }},
	{"tanh(sin(%s))", func(x dual) dual { return x.sin().sinh().over(x.sin().cosh()) }},
	{"abs(sin(%s) - 2)", func(x dual) dual { return dual{2}.minus(x.sin()) }},
	{"(sign(sin(%s) - 2) * %[1]s)", func(x dual) dual { return x.times(dual{-1}) }},
	{"erf(%s)", dual.erf},
	{"erfc(%s)", func(x dual) dual { return dual{1}.minus(x.erf()) }},
}

func (o *operators) functions() {
	for range 4 {
		o.offer(len(o.shape) == 0, func() testField {
			f := pick(o.dice, scalarFunctions...)
			return applied(f.format, o.sub(), func(a tensorValue) tensorValue { return tensorValue{f.of(a[0])} })
		})
	}
	o.componentwise(len(o.shape) == 0, "pow(2 + sin(%s), 1 + cos(%s))", nil, func(a, b dual) dual {
		return a.sin().plus(dual{2}).log().times(b.cos().plus(dual{1})).exp()
	})
	o.componentwise(len(o.shape) == 0, "atan2(2 + sin(%s), %s)", nil, func(y, x dual) dual {
		return dual{math.Pi / 2}.minus(x.over(y.sin().plus(dual{2})).atan())
	})
}

// calculus offers what only fields can do.
func (o *operators) calculus() {
	o.offer(true, func() testField {
		outer, inner := o.sub(o.shape...), o.lesser(o.position()...)
		return testField{"(" + outer.text + " ∘ " + inner.text + ")", func(p tensorValue) tensorValue { return outer.at(inner.at(p)) }}
	})
	for range 2 {
		o.offer(true, o.formula)
	}
	if o.smoothness >= 3 {
		return
	}
	derivative := func(operator string, shape []int, f func(slopes tensorValue) tensorValue) testField {
		operand := o.expression(goal{shape, o.smoothness + 1, o.depth - 1, false, o.global})
		return applied("("+operator+"%s)", testField{operand.text, gradient(operand).at}, f)
	}
	kept := max(0, len(o.shape)-len(o.position()))
	for range 3 {
		o.offer(slices.Equal(o.shape[kept:], o.position()), func() testField {
			return derivative(pick(o.dice, []string{"∇⊗", "∇"}[:2-min(1, kept)]...), o.shape[:kept], slices.Clone)
		})
		o.offer(o.dim > 1 && width(o.shape)*o.dim <= maxWidth, func() testField {
			return derivative("∇•", slices.Concat(o.shape, o.position()), func(a tensorValue) tensorValue { return traces(a, o.dim) })
		})
		o.offer(o.dim > 1 && slices.Equal(o.shape, o.position()[:o.dim/3]), func() testField {
			return derivative("∇×", o.position(), func(a tensorValue) tensorValue { return skewVector(a, o.dim).scaled(-1) })
		})
	}
}

func (o *operators) newName(prefix string) string {
	o.names++
	return fmt.Sprint(prefix, o.names)
}

func (o *operators) formula() testField {
	body := o.expression(goal{o.shape, o.smoothness, o.depth, true, true})
	name := o.newName("f")
	o.globals += fmt.Sprintf("field#%d(%d)%s %s(x) = %s;\n", o.smoothness, o.dim, shapeText(o.shape), name, body.text)
	return testField{name, body.at}
}
