package programs

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// Random nests of field operators over random images, kernels and borders.

// A testField is an expression, and its components at a position.
type testField struct {
	text string
	at   func(p tensorValue) tensorValue
}

// A goal says what an expression must be.
type goal struct {
	shape      []int
	smoothness int // how often it will be differentiated
	depth      int
	pointwise  bool // a tensor that depends on the position x, and no field
	global     bool // it cannot name the strand's i
}

type fieldWriter struct {
	dice
	dim     int
	globals string
	images  []*testImage
	names   int

	// While evaluating: the strand, and how near it came to a kink or a pole, where
	// rounding may decide the result.
	strand int
	margin float64
}

func (w *fieldWriter) near(distance float64) { w.margin = min(w.margin, math.Abs(distance)) }

func width(shape []int) int {
	n := 1
	for _, size := range shape {
		n *= size
	}
	return n
}

func shapeText(shape []int) string { return strings.ReplaceAll(fmt.Sprint(shape), " ", ",") }

// literal writes a tensor whose components come from next.
func literal(shape []int, next func() string) string {
	if len(shape) == 0 {
		return next()
	}
	rows := make([]string, shape[0])
	for i := range rows {
		rows[i] = literal(shape[1:], next)
	}
	return "[" + strings.Join(rows, ", ") + "]"
}

// position returns the shape of a position, which is also that of a direction.
func (w *fieldWriter) position() []int { return []int{w.dim}[:min(1, w.dim-1)] }

func (w *fieldWriter) expression(g goal) testField {
	if g.depth == 0 || g.pointwise && w.IntN(6) == 0 {
		return w.leaf(g)
	}
	o := &operators{fieldWriter: w, goal: g}
	o.arithmetic()
	o.products()
	o.components()
	o.kinks()
	o.matrices()
	o.functions()
	if !g.pointwise {
		o.calculus()
	}
	return pick(w.dice, o.choices...)()
}

func (w *fieldWriter) leaf(g goal) testField {
	switch {
	case !g.pointwise:
		return w.convolution(g)
	case slices.Equal(g.shape, w.position()) && w.IntN(2) == 0:
		return testField{"(x/4)", func(p tensorValue) tensorValue { return p.scaled(0.25) }}
	}
	g.pointwise = false
	f := w.expression(g)
	return testField{"(" + f.text + "(x))", f.at}
}

func (w *fieldWriter) convolution(g goal) testField {
	img, name := randomImage(w.dice, w.dim, width(g.shape)), fmt.Sprint("img", len(w.images))
	k := pick(w.dice, testKernels[slices.IndexFunc(testKernels, func(k testKernel) bool { return k.continuity >= g.smoothness }):]...)
	w.globals += fmt.Sprintf("input image(%d)%s %s = load_image(\"%[3]s.nrrd\");\n", w.dim, shapeText(g.shape), name)
	w.images = append(w.images, img)
	switch img.border {
	case "":
	case "border":
		name = "border(" + name + ", " + literal(g.shape, func() string { return fmt.Sprint(outsideValue) }) + ")"
	case "clamp", "mirror", "wrap":
		name = img.border + "(" + name + ")"
	default:
		panic("unknown border " + img.border)
	}
	return testField{"((" + k.name + " ⊛ " + name + ")/8)", func(p tensorValue) tensorValue { return img.probe(k, p).scaled(1. / 8) }}
}

// constant returns a tensor that does not depend on the position.
func (w *fieldWriter) constant(g goal) testField {
	var values tensorValue
	text := literal(g.shape, func() string {
		values = append(values, dual{float64(w.IntN(9)-4) / 4})
		return fmt.Sprintf("(%.2f)", values[len(values)-1][0])
	})
	switch choice := w.IntN(8); {
	case choice < 4 && len(g.shape) == 2 && g.shape[0] == g.shape[1]:
		text, values = fmt.Sprintf("identity[%d]", g.shape[0]), identity(g.shape[0])
	case choice == 4:
		text, values = "zeros"+shapeText(g.shape), values.scaled(0)
	case choice > 5 && !g.global:
		return testField{"(i % 3 * " + text + ")", func(tensorValue) tensorValue { return values.scaled(float64(w.strand % 3)) }}
	}
	return testField{text, func(tensorValue) tensorValue { return values }}
}

const fieldStrands = 19

func (w *fieldWriter) program(shape []int, f testField) string {
	axis := 0
	position := literal(w.position(), func() string {
		axis++
		return fmt.Sprintf("((i * %d) %% 19 - 9) * spread + 0.0390625", 1+2*axis)
	})
	return fmt.Sprintf(`#version 2.0
input real spread;
%sstrand S(int i) {
output tensor%s value = zeros%[2]s;
update { tensor%s x = %s; if (i %% 5 != 3) value = %s; stabilize; }
}
create_array { S(i) | i in 0..%d }`, w.globals, shapeText(shape), shapeText(w.position()), position, f.text, fieldStrands-1)
}

// evaluate returns each strand's value, or nil for one that rounding may decide.
func (w *fieldWriter) evaluate(f testField, spread float64) (values []tensorValue, largest float64) {
	values, largest = make([]tensorValue, fieldStrands), 1
	for w.strand = range fieldStrands {
		w.margin = 1
		value := f.at(tabulate(w.dim, func(axis int) dual { return dual{float64(w.strand*(3+2*axis)%19-9)*spread + 0.0390625} }))
		if w.strand%5 == 3 {
			value = tabulate(len(value), func(int) dual { return dual{0} })
		} else if !(w.margin > 0.01) {
			continue
		}
		values[w.strand] = value
		for _, x := range value {
			largest = max(largest, math.Abs(x[0]))
		}
	}
	return values, largest
}

func randomFields(d dice, flags []string) randomProgram {
	w := &fieldWriter{dice: d, dim: pick(d, 1, 2, 2, 3, 3)}
	shape := pick(d, []int{}, []int{}, []int{2}, []int{3}, []int{3}, []int{4}, []int{2, 2}, []int{3, 3}, []int{2, 3})
	g := goal{shape: shape, smoothness: w.IntN(3), depth: pick(d, 0, 1, 2, 2, 3, 3)}
	g.pointwise = g.smoothness == 0 && w.IntN(2) == 0
	f := w.expression(g)
	for range g.smoothness {
		f, shape = gradient(f), slices.Concat(shape, w.position())
	}
	if !g.pointwise {
		f.text += "(x)"
	}
	// Near the middle most probes read the image in place. Further out, few do.
	spread := pick(d, 1./16, 7./16)
	want, largest := w.evaluate(f, spread)
	tolerance := 1e-3 * largest
	if slices.Contains(flags, "--double") {
		tolerance = 1e-9 * largest
	}
	return randomProgram{w.program(shape, f), func(t *testing.T, p program, isa string) {
		dir := t.TempDir()
		for n, img := range w.images {
			writeFile(t, filepath.Join(dir, fmt.Sprintf("img%d.nrrd", n)), img.text())
		}
		o := p.try(t, dir, isa, "-spread", fmt.Sprint(spread))
		if o.status != 0 {
			t.Fatal(o.stderr)
		}
		p.sameInParts(t, dir, isa, 3, "-spread", fmt.Sprint(spread))
		got := o.output(t, "value").Values
		for strand, value := range want {
			for i, x := range value {
				if y := got[strand*len(value)+i]; !(math.Abs(y-x[0]) <= tolerance) {
					t.Fatalf("component %d of strand %d is %v, want %v", i, strand, y, x[0])
				}
			}
		}
	}}
}

func TestRandomFields(t *testing.T) { testRandom(t, randomFields) }
