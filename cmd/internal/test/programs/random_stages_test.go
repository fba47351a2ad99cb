package programs

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"testing"
)

// Random programs that pass images through stages, branches, loops and a function. An image
// that is freed too early, or that is read with the wrong border or grid, gives other values.

type stageWriter struct {
	dice
	dim      int
	function *term[volume] // f(a, b), once it is written
	inLoop   bool
	names    int
	largest  float64 // of the samples that the evaluator has made
}

// A sampler is a field, and its values on a grid.
type sampler struct {
	text string
	on   func(m *machine, grid volume) []float64
}

func (w *stageWriter) variable() term[volume] {
	name := pick(w.dice, "a", "b", "c")
	return term[volume]{name, func(m *machine) volume { return m.images[name] }}
}

func (w *stageWriter) condition() term[bool] {
	divisor := int64(2 + w.IntN(2))
	return term[bool]{fmt.Sprintf("(n %% %d == 0)", divisor), func(m *machine) bool { return m.ints["n"]%divisor == 0 }}
}

func (w *stageWriter) image(depth int) term[volume] {
	if depth == 0 {
		return w.variable()
	}
	a := w.image(depth - 1)
	switch choice := w.IntN(8); {
	case choice < 2:
		border := pick(w.dice, "clamp", "mirror", "wrap", "border")
		text := border + "(" + a.text + map[bool]string{true: fmt.Sprint(", ", outsideValue)}[border == "border"] + ")"
		return term[volume]{text, func(m *machine) volume { v := a.eval(m); v.border = border; return v }}
	case choice == 2:
		deviation := pick(w.dice, 0.4, 0.9, 5.1)
		return term[volume]{fmt.Sprintf("blur(%s, %v * unit)", a.text, deviation), func(m *machine) volume { return a.eval(m).blurred(deviation) }}
	case choice == 3:
		c, b := w.condition(), w.image(w.IntN(depth))
		return term[volume]{fmt.Sprintf("(%s if %s else %s)", a.text, c.text, b.text), func(m *machine) volume {
			if c.eval(m) {
				return a.eval(m)
			}
			return b.eval(m)
		}}
	case choice == 4 && w.function != nil:
		b := w.variable()
		return term[volume]{fmt.Sprintf("f(%s, %s, n, r)", a.text, b.text), func(m *machine) volume {
			return w.function.eval(&machine{
				images: map[string]volume{"a": a.eval(m), "b": b.eval(m), "c": b.eval(m)},
				ints:   map[string]int64{"n": m.ints["n"]}, reals: map[string]float64{"r": m.reals["r"]},
			})
		}}
	}
	return w.sample(w.field(a), w.grid())
}

func (w *stageWriter) sample(f sampler, grid term[volume]) term[volume] {
	return term[volume]{fmt.Sprintf("sample(%s, %s)", f.text, grid.text), func(m *machine) volume {
		g := grid.eval(m)
		made := volume{sizes: g.sizes, step: g.step, samples: f.on(m, g)}
		w.largest = max(w.largest, slices.Max(made.samples), -slices.Min(made.samples))
		return made
	}}
}

func (w *stageWriter) grid() term[volume] {
	v, step := w.variable(), pick(w.dice, 0.5, 1, 2)
	return pick(w.dice, term[volume]{"grid(" + v.text + ")", v.eval},
		term[volume]{fmt.Sprintf("grid(%s, %v * unit)", v.text, step), func(m *machine) volume { return v.eval(m).regridded(step) }})
}

func (w *stageWriter) field(img term[volume]) sampler {
	k := pick(w.dice, testKernels[0], testKernels[1], testKernels[2], testKernels[3], testKernel{name: "nearest"})
	f := sampler{"(" + k.name + " ⊛ " + img.text + ")", func(m *machine, grid volume) []float64 { return img.eval(m).probed(k, grid, false) }}
	switch choice := w.IntN(4); {
	case choice == 0 && k.continuity > 1:
		return sampler{fmt.Sprintf("(%s ⊛ prefilter(%s, %[1]s))", k.name, img.text), func(m *machine, grid volume) []float64 {
			return img.eval(m).prefiltered(k).probed(k, grid, false)
		}}
	case choice == 1 && k.continuity > 0:
		f = sampler{"(∇" + f.text + ")" + map[bool]string{true: "[0]"}[w.dim > 1], func(m *machine, grid volume) []float64 { return img.eval(m).probed(k, grid, true) }}
	case choice < 3:
		return f
	}
	other := w.field(w.variable())
	return sampler{fmt.Sprintf("(%s/8 + %s/2 + r/4)", f.text, other.text), func(m *machine, grid volume) []float64 {
		sums := other.on(m, grid)
		for i, x := range f.on(m, grid) {
			sums[i] = x/8 + sums[i]/2 + m.reals["r"]/4
		}
		return sums
	}}
}

func mean(values []float64) (sum float64) {
	for _, x := range values {
		sum += x
	}
	return sum / float64(len(values))
}

func (w *stageWriter) reduction() term[float64] {
	v, grid := w.variable(), w.grid()
	f, name := w.field(v), pick(w.dice, "mean", "min", "max")
	reduce := map[string]func([]float64) float64{"mean": mean, "min": slices.Min[[]float64], "max": slices.Max[[]float64]}[name]
	return pick(w.dice,
		term[float64]{fmt.Sprintf("%s { %s[p] | p in voxels(%[2]s) }", name, v.text), func(m *machine) float64 { return reduce(v.eval(m).samples) }},
		term[float64]{fmt.Sprintf("%s { %s(x) | x in %s }", name, f.text, grid.text), func(m *machine) float64 { return reduce(f.on(m, grid.eval(m))) }})
}

func (w *stageWriter) block(depth int) term[ending] {
	stmts := make([]term[ending], 1+w.IntN(3))
	for i := range stmts {
		stmts[i] = w.statement(depth)
	}
	return inOrder(append(stmts, action("n += 1;", func(m *machine) { m.ints["n"]++ }))...)
}

func (w *stageWriter) statement(depth int) term[ending] {
	switch choice := w.IntN(10); {
	case choice == 0 && depth > 0:
		return branch(w.condition(), w.block(depth-1), pick(w.dice, nothing, w.block(depth-1)))
	case choice < 4 && depth > 0:
		return w.loop(depth)
	case choice == 4 && w.inLoop:
		return branch(w.condition(), breakOut, nothing)
	case choice == 5:
		x := w.reduction()
		return action("r = "+x.text+";", func(m *machine) { m.reals["r"] = x.eval(m) })
	}
	to, v := w.variable().text, w.image(w.IntN(3))
	return action(to+" = "+v.text+";", func(m *machine) { m.images[to] = v.eval(m) })
}

func (w *stageWriter) loop(depth int) term[ending] {
	w.names++
	name, wasInLoop := fmt.Sprint("k", w.names), w.inLoop
	w.inLoop = true
	body := w.block(depth - 1)
	w.inLoop = wasInLoop
	last := pick(w.dice, number(1), term[int64]{"n % 3", func(m *machine) int64 { return m.ints["n"] % 3 }})
	return pick(w.dice, forEach(name, number(0), last, body), while(name, term[bool]{"n >= 0", func(*machine) bool { return true }}, body))
}

func randomStages(d dice, flags []string) randomProgram {
	w := &stageWriter{dice: d, dim: pick(d, 1, 2, 2, 3), largest: 8}
	inner, result := w.block(1), w.image(1)
	w.function = &term[volume]{eval: func(m *machine) volume { inner.eval(m); return result.eval(m) }}
	body, last, grid := w.block(2), w.sample(w.field(w.variable()), w.grid()), w.grid()
	position := "tensor" + shapeText([]int{w.dim}[:min(1, w.dim-1)])
	source := fmt.Sprintf(`#version 2.0
input image(%d)[] img; input int first = 0;
%s unit = spacing(img);
function image(%[1]d)[] f(image(%[1]d)[] a, image(%[1]d)[] b, int n, real r) { image(%[1]d)[] c = b; %[3]s return %[4]s; }
image(%[1]d)[] a = img; image(%[1]d)[] b = mirror(img);
output image(%[1]d)[] c = img; output image(%[1]d)[] last = img;
output real r = 1; int n = first;
initialize { %[5]s last = %[6]s; }
strand S(%[2]s x) { output real probed = (ctmr ⊛ b)(x); update { stabilize; } }
create_array { S(x) | x in %[7]s }`, w.dim, position, inner.text, result.text, body.text, last.text, grid.text)

	img := randomImage(d, w.dim, 1)
	given := volume{sizes: img.sizes, step: 1, samples: img.samples}
	mirrored := given
	mirrored.border = "mirror"
	m := &machine{images: map[string]volume{"a": given, "b": mirrored, "c": given}, ints: map[string]int64{}, reals: map[string]float64{"r": 1}}
	body.eval(m)
	want := map[string][]float64{
		"c": m.images["c"].samples, "last": last.eval(m).samples, "r": {m.reals["r"]},
		"probed": m.images["b"].probed(testKernels[1], grid.eval(m), false),
	}
	tolerance := 1e-4 * w.largest
	if slices.Contains(flags, "--double") {
		tolerance = 1e-10 * w.largest
	}
	return randomProgram{source, func(t *testing.T, p program, isa string) {
		dir := t.TempDir()
		writeFile(t, filepath.Join(dir, "img.nrrd"), img.text())
		o := p.try(t, dir, isa, "-img", "img.nrrd")
		if o.status != 0 {
			t.Fatal(o.stderr)
		}
		for name, values := range want {
			if got := o.output(t, name).Values; !slices.EqualFunc(got, values, func(x, y float64) bool { return math.Abs(x-y) <= tolerance }) {
				t.Errorf("%s:\n got %d values, %.5v\nwant %d values, %.5v", name, len(got), got[:min(len(got), 40)], len(values), values[:min(len(values), 40)])
			}
		}
		p.sameInParts(t, dir, isa, 2, "-img", "img.nrrd")
	}}
}

func TestRandomStages(t *testing.T) { testRandom(t, randomStages) }
