package programs

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// Random nests of field operators over random images, kernels and borders. The
// operators keep away from their singularities, so rounding errors stay small.

// A testField has dim components along each of its rank axes.
type testField struct {
	text string
	at   func(p tensorValue) tensorValue
}

type fieldWriter struct {
	dice
	dim     int
	globals string
	images  []*testImage
}

func (w *fieldWriter) width(rank int) int { return int(math.Pow(float64(w.dim), float64(rank))) }

func (w *fieldWriter) shape(rank int) string {
	return "[" + strings.Join(slices.Repeat([]string{fmt.Sprint(w.dim)}, rank), ",") + "]"
}

// leaf returns a convolution that can be differentiated this often.
func (w *fieldWriter) leaf(rank, smoothness int) testField {
	img, name := randomImage(w.dice, w.dim, w.width(rank)), fmt.Sprint("img", len(w.images))
	k := pick(w.dice, testKernels[slices.IndexFunc(testKernels, func(k testKernel) bool { return k.continuity >= smoothness }):]...)
	w.globals += fmt.Sprintf("input image(%d)%s %s = load_image(\"%[3]s.nrrd\");\n", w.dim, w.shape(rank), name)
	w.images = append(w.images, img)
	switch img.border {
	case "":
	case "border":
		outside := fmt.Sprint(outsideValue)
		for range rank {
			outside = "[" + strings.Join(slices.Repeat([]string{outside}, w.dim), ",") + "]"
		}
		name = "border(" + name + ", " + outside + ")"
	default:
		name = img.border + "(" + name + ")"
	}
	return testField{"((" + k.name + " ⊛ " + name + ")/8)", func(p tensorValue) tensorValue {
		return contracted(img.probe(k, p), tensorValue{{1. / 8}}, 1)
	}}
}

func combined(format string, a, b testField, f func(a, b tensorValue) tensorValue) testField {
	return testField{fmt.Sprintf(format, a.text, b.text), func(p tensorValue) tensorValue { return f(a.at(p), b.at(p)) }}
}

func applied(format string, a testField, f func(a tensorValue) tensorValue) testField {
	return testField{fmt.Sprintf(format, a.text), func(p tensorValue) tensorValue { return f(a.at(p)) }}
}

func gradient(a testField) testField {
	return testField{a.text, func(p tensorValue) tensorValue { return differentiate(a.at, p) }}
}

func (w *fieldWriter) field(rank, smoothness, depth int) testField {
	if depth == 0 {
		return w.leaf(rank, smoothness)
	}
	sub := func(rank int) testField { return w.field(rank, smoothness, depth-1) }
	other := func(rank int) testField { return w.field(rank, smoothness, w.IntN(depth)) }
	choices := slices.Concat(w.anyRank(rank, sub, other), w.ofRank(rank, sub, other))
	if smoothness < 3 {
		choices = append(choices, w.derivatives(rank, func(rank int) testField { return gradient(w.field(rank, smoothness+1, depth-1)) })...)
	}
	return pick(w.dice, choices...)()
}

type operand func(rank int) testField

func (w *fieldWriter) anyRank(rank int, sub, other operand) []func() testField {
	each := func(f func(a, b dual) dual) func(a, b tensorValue) tensorValue {
		return func(a, b tensorValue) tensorValue {
			return tabulate(len(a), func(i int) dual { return f(a[i], b[i%len(b)]) })
		}
	}
	choices := []func() testField{
		func() testField { return combined("(%s - %s)", sub(rank), other(rank), each(dual.minus)) },
		func() testField { return combined("(%s * %s)", sub(rank), other(0), each(dual.times)) },
		func() testField {
			return combined("(%s / (2 + %s^2))", other(rank), sub(0), each(func(a, b dual) dual { return a.times(b.times(b).plus(dual{2}).pow(-1)) }))
		},
		func() testField {
			outer, inner := sub(rank), other(min(1, w.dim-1))
			return testField{"(" + outer.text + " ∘ " + inner.text + ")", func(p tensorValue) tensorValue { return outer.at(inner.at(p)) }}
		},
	}
	if w.dim == 1 {
		return choices
	}
	return append(choices,
		func() testField {
			left := 1 + w.IntN(rank+1)
			left = max(min(left, 2), rank)
			return combined("(%s • %s)", sub(left), other(rank+2-left), func(a, b tensorValue) tensorValue { return contracted(a, b, w.dim) })
		},
		func() testField {
			row := w.IntN(w.dim)
			if rank == 2 {
				return combined("(%s ⊗ %s)", sub(1), other(1), func(a, b tensorValue) tensorValue { return contracted(a, b, 1) })
			}
			return applied(fmt.Sprintf("(%%s[%d%s])", row, strings.Repeat(",:", rank)), sub(rank+1), func(a tensorValue) tensorValue {
				return a[row*w.width(rank):][:w.width(rank)]
			})
		})
}

func (w *fieldWriter) ofRank(rank int, sub, other operand) (choices []func() testField) {
	n := w.dim
	scalar := func(format string, operandRank int, f func(a tensorValue) dual) {
		if operandRank == 0 || n > 1 {
			choices = append(choices, func() testField {
				return applied(format, sub(operandRank), func(a tensorValue) tensorValue { return tensorValue{f(a)} })
			})
		}
	}
	shifted := func(a tensorValue) tensorValue {
		return tabulate(n*n, func(i int) dual { return a[i].times(dual{1. / 8}).plus(dual{map[bool]float64{true: 9}[i%(n+1) == 0]}) })
	}
	switch rank {
	case 0:
		scalar("sin(%s)", 0, func(a tensorValue) dual { return a[0].sin() })
		scalar("exp(atan(%s))", 0, func(a tensorValue) dual { return a[0].atan().exp() })
		scalar("log(sqrt(1 + %s^2))", 0, func(a tensorValue) dual { return a[0].times(a[0]).plus(dual{1}).pow(0.5).log() })
		scalar("pow(2 + sin(%s), 1.5)", 0, func(a tensorValue) dual { return a[0].sin().plus(dual{2}).pow(1.5) })
		scalar("det(%s)", 2, func(a tensorValue) dual { return a.det(n) })
		scalar("trace(%s)", 2, func(a tensorValue) dual { return traces(a, n)[0] })
		scalar(fmt.Sprintf("|(%%s/8 + 9*identity[%d])|", n), 2, func(a tensorValue) dual { return contracted(shifted(a), shifted(a), n*n)[0].pow(0.5) })
	case 2:
		choices = append(choices, func() testField {
			return applied("transpose(%s)", sub(2), func(a tensorValue) tensorValue { return tabulate(n*n, func(i int) dual { return a[i%n*n+i/n] }) })
		}, func() testField {
			return applied(fmt.Sprintf("inv(%%s/8 + 9*identity[%d])", n), sub(2), func(a tensorValue) tensorValue {
				return tabulate(n*n, func(i int) dual { return shifted(a).cofactor(n, i%n, i/n).times(shifted(a).det(n).pow(-1)) })
			})
		})
	}
	if rank == n-2 {
		cross := func() testField {
			return combined("(%s × %s)", sub(1), other(1), func(a, b tensorValue) tensorValue { return skewPart(contracted(a, b, 1), n) })
		}
		choices = append(choices, cross, cross)
	}
	if rank > 0 {
		choices = append(choices, func() testField {
			rows := testField{"", func(tensorValue) tensorValue { return nil }}
			for range n {
				rows = combined("%s, %s", rows, other(rank-1), func(a, b tensorValue) tensorValue { return slices.Concat(a, b) })
			}
			return testField{"[" + rows.text[2:] + "]", rows.at}
		})
	}
	return choices
}

// traces sums the last two axes' diagonal.
func traces(a tensorValue, n int) tensorValue {
	return contracted(a, tabulate(n*n, func(i int) dual { return dual{map[bool]float64{true: 1}[i%(n+1) == 0]} }), n*n)
}

// skewPart returns Σjk εijk Mjk, without the i in the plane.
func skewPart(m tensorValue, n int) tensorValue {
	if n == 2 {
		return tensorValue{m[1].minus(m[2])}
	}
	return tensorValue{m[5].minus(m[7]), m[6].minus(m[2]), m[1].minus(m[3])}
}

// derivatives gets an operand that evaluates to its own derivative.
func (w *fieldWriter) derivatives(rank int, derived operand) (choices []func() testField) {
	same := func(a tensorValue) tensorValue { return a }
	switch {
	case w.dim == 1:
		return append(choices, func() testField { return applied("(∇%s)", derived(0), same) })
	case rank > 0:
		choices = append(choices, func() testField { return applied("(∇⊗%s)", derived(rank-1), same) })
	}
	if rank < 2 {
		choices = append(choices, func() testField {
			return applied("(∇•%s)", derived(rank+1), func(a tensorValue) tensorValue { return traces(a, w.dim) })
		})
	}
	if rank == w.dim-2 {
		choices = append(choices, func() testField {
			return applied("(∇×%s)", derived(1), func(a tensorValue) tensorValue { return contracted(skewPart(a, w.dim), tensorValue{{-1}}, 1) })
		})
	}
	return slices.Concat(choices, choices)
}

const fieldStrands = 19

func randomFields(d dice, flags []string) randomProgram {
	w := &fieldWriter{dice: d, dim: pick(d, 1, 2, 2, 3, 3)}
	rank, orders := w.IntN(3)*min(1, w.dim-1), w.IntN(3)
	f := w.field(rank, orders, w.IntN(4))
	for range orders {
		f, rank = gradient(f), rank+min(1, w.dim-1)
		f.text = "∇⊗" + f.text
	}
	var coordinates []string
	for axis := range w.dim {
		coordinates = append(coordinates, fmt.Sprintf("((i * %d) %% 19 - 9) * spread + 0.0390625", 3+2*axis))
	}
	position := strings.Join(coordinates, ", ")
	if w.dim > 1 {
		position = "[" + position + "]"
	}
	// Near the middle most probes read the image in place. Further out, few do.
	spread := pick(d, 1./16, 7./16)
	source := fmt.Sprintf(`#version 2.0
input real spread = %v;
%sstrand S(int i) {
output tensor%s value = zeros%[3]s;
update { if (i %% 5 != 3) value = (%s)(%s); stabilize; }
}
create_array { S(i) | i in 0..%d }`, spread, w.globals, w.shape(rank), f.text, position, fieldStrands-1)
	var want []float64
	largest := 1.0
	for i := range fieldStrands {
		for _, x := range f.at(tabulate(w.dim, func(axis int) dual { return dual{float64(i*(3+2*axis)%19-9)*spread + 0.0390625} })) {
			want, largest = append(want, map[bool]float64{true: x[0]}[i%5 != 3]), max(largest, math.Abs(x[0]))
		}
	}
	tolerance := 1e-3 * largest
	if slices.Contains(flags, "--double") {
		tolerance = 1e-9 * largest
	}
	return randomProgram{source, func(t *testing.T, p program, isa string) {
		dir := t.TempDir()
		for n, img := range w.images {
			writeFile(t, filepath.Join(dir, fmt.Sprintf("img%d.nrrd", n)), img.text())
		}
		o := p.try(t, dir, isa)
		if o.status != 0 {
			t.Fatal(o.stderr)
		}
		for i, got := range o.output(t, "value").Values {
			if !(math.Abs(got-want[i]) <= tolerance) {
				t.Fatalf("component %d of strand %d is %v, want %v", i%w.width(rank), i/w.width(rank), got, want[i])
			}
		}
	}}
}

func TestRandomFields(t *testing.T) { testRandom(t, randomFields) }
