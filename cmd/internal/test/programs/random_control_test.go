package programs

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/godiderot/diderot/rt/abi"
)

// Random programs whose strands branch, loop and end at different times. Their
// reals stay multiples of ¼, so every path must give exactly the evaluator's results.

// A machine is the evaluator's state for one strand. Bools are the ints 0 and 1.
type machine struct {
	ints    map[string]int64
	reals   map[string]float64
	lists   map[string][]int64 // sequences and tensors, which are replaced and never changed
	images  map[string]volume
	printed string
	result  int64 // of the function that has returned
}

type term[T any] struct {
	text string
	eval func(*machine) T
}

type ending int

const (
	goesOn ending = iota
	breaks
	returns
	continues
	stabilizes
	dies
)

type controlWriter struct {
	dice
	long       bool
	assignable []string // ints
	readable   []string
	reals      []string
	functions  []term[int64] // f0(a, b), f1(a, b), …
	inFunction bool
	inLoop     bool
	names      int
}

var lookup = []int64{7, -3, 0, 12, 5}

func (w *controlWriter) wrapped(text string, eval func(*machine) int64) term[int64] {
	return term[int64]{text, func(m *machine) int64 {
		if w.long {
			return eval(m)
		}
		return int64(int32(eval(m)))
	}}
}

func (w *controlWriter) integer(depth int) term[int64] {
	if depth == 0 {
		if name := pick(w.dice, w.readable...); w.IntN(4) > 0 {
			return term[int64]{name, func(m *machine) int64 { return m.ints[name] }}
		}
		return number(pick[int64](w.dice, 0, 1, 2, 3, -1, -7, 100, 65537, math.MaxInt32))
	}
	a, b := w.integer(depth-1), w.integer(w.IntN(depth))
	with := func(format string, f func(a, b int64) int64) term[int64] {
		return w.wrapped(fmt.Sprintf(format, a.text, b.text), func(m *machine) int64 { return f(a.eval(m), b.eval(m)) })
	}
	switch choice := w.IntN(12); {
	case choice == 0:
		c := w.condition(depth - 1)
		return term[int64]{fmt.Sprintf("(%s if %s else %s)", a.text, c.text, b.text), func(m *machine) int64 {
			if c.eval(m) {
				return a.eval(m)
			}
			return b.eval(m)
		}}
	case choice == 3 && !w.inFunction:
		return w.element(a)
	case choice < 3 && len(w.functions) > 0:
		f := pick(w.dice, w.functions...)
		return with(f.text+"(%s, %s)", func(a, b int64) int64 { return f.eval(&machine{ints: map[string]int64{"a": a, "b": b}}) })
	}
	return pick(w.dice,
		with("(%s + %s)", func(a, b int64) int64 { return a + b }),
		with("(%s - %s)", func(a, b int64) int64 { return a - b }),
		with("(%s * %s)", func(a, b int64) int64 { return a * b }),
		with("(%s / (%s %% 5 * 2 + 1))", func(a, b int64) int64 { return a / (b%5*2 + 1) }),
		with("(%s %% (%s %% 5 * 2 + 1))", func(a, b int64) int64 { return a % (b%5*2 + 1) }),
		with("min(%s, %s)", func(a, b int64) int64 { return min(a, b) }),
		with("max(-(%s %% 99), %s)", func(a, b int64) int64 { return max(-(a % 99), b) }),
		with("(lookup[|%s %% 5|] + %s)", func(a, b int64) int64 { return lookup[max(a%5, -(a%5))] + b }),
		with("int(%s %% 99 * 0.75 + %s %% 2)", func(a, b int64) int64 { return int64(float64(a%99)*0.75 + float64(b%2)) }),
		with("int(random(%s, %s) * 64)", func(a, b int64) int64 { return abi.Hash(a, b) >> (abi.HashBits - 6) }),
		with("sum { k * %s | k in 1 .. %s %% 4 }", func(a, b int64) int64 { return a * (max(0, b%4) * (b%4 + 1) / 2) }),
	)
}

func (w *controlWriter) real(depth int) term[float64] {
	if name := pick(w.dice, w.reals...); depth == 0 {
		return term[float64]{name, func(m *machine) float64 { return m.reals[name] }}
	}
	a, b, n := w.real(depth-1), w.real(0), w.integer(depth-1)
	with := func(format string, f func(a, b float64, n int64) float64) term[float64] {
		return term[float64]{fmt.Sprintf(format, a.text, b.text, n.text), func(m *machine) float64 { return f(a.eval(m), b.eval(m), n.eval(m)) }}
	}
	return pick(w.dice,
		with("fmod(%s - %s + %s %% 9 / 4.0, 64)", func(a, b float64, n int64) float64 { return math.Mod(a-b+float64(n%9)/4, 64) }),
		with("clamp(-50, 50, %s * (%[3]s %% 3) + %[2]s)", func(a, b float64, n int64) float64 { return max(-50, min(50, a*float64(n%3)+b)) }),
		with("(sign(%s) * abs(%s) + %s %% 2)", func(a, b float64, n int64) float64 { return float64(cmp.Compare(a, 0))*math.Abs(b) + float64(n%2) }),
		with("max(round(%s / 2), |%s| - %s %% 7)", func(a, b float64, n int64) float64 { return max(math.Round(a/2), math.Abs(b)-float64(n%7)) }),
	)
}

func (w *controlWriter) condition(depth int) term[bool] {
	if depth > 0 && w.IntN(2) == 0 {
		a, b := w.condition(depth-1), w.condition(depth-1)
		with := func(format string, f func(a, b bool) bool) term[bool] {
			return term[bool]{fmt.Sprintf(format, a.text, b.text), func(m *machine) bool { return f(a.eval(m), b.eval(m)) }}
		}
		return pick(w.dice,
			with("(%s && %s)", func(a, b bool) bool { return a && b }), with("(%s || !%s)", func(a, b bool) bool { return a || !b }),
			with("(%s != %s)", func(a, b bool) bool { return a != b }), with("(!%s && %s)", func(a, b bool) bool { return !a && b }))
	}
	if choice := w.IntN(6); !w.inFunction && choice == 0 {
		return term[bool]{"flag", func(m *machine) bool { return m.ints["flag"] == 1 }}
	} else if !w.inFunction && choice == 1 {
		a, b := w.real(depth), w.real(0)
		return term[bool]{fmt.Sprintf("(%s <= %s)", a.text, b.text), func(m *machine) bool { return a.eval(m) <= b.eval(m) }}
	}
	a, b := w.integer(depth), w.integer(0)
	return pick(w.dice,
		term[bool]{fmt.Sprintf("(%s %% 3 == 0)", a.text), func(m *machine) bool { return a.eval(m)%3 == 0 }},
		term[bool]{fmt.Sprintf("(%s >= %s)", a.text, b.text), func(m *machine) bool { return a.eval(m) >= b.eval(m) }})
}

func (w *controlWriter) block(depth int) term[ending] {
	stmts := make([]term[ending], 1+w.IntN(4))
	for i := range stmts {
		stmts[i] = w.statement(depth)
	}
	return inOrder(stmts...)
}

func inOrder(stmts ...term[ending]) term[ending] {
	text := "{\n"
	for _, s := range stmts {
		text += s.text + "\n"
	}
	return term[ending]{text + "}", func(m *machine) ending {
		for _, s := range stmts {
			if end := s.eval(m); end != goesOn {
				return end
			}
		}
		return goesOn
	}}
}

func action(text string, do func(*machine)) term[ending] {
	return term[ending]{text, func(m *machine) ending { do(m); return goesOn }}
}

func branch(c term[bool], then, otherwise term[ending]) term[ending] {
	return term[ending]{fmt.Sprintf("if (%s) %s else %s", c.text, then.text, otherwise.text), func(m *machine) ending {
		if c.eval(m) {
			return then.eval(m)
		}
		return otherwise.eval(m)
	}}
}

var (
	nothing  = action("{}", func(*machine) {})
	breakOut = term[ending]{"break;", func(*machine) ending { return breaks }}
)

func (w *controlWriter) statement(depth int) term[ending] {
	name, n := pick(w.dice, w.assignable...), w.integer(w.IntN(3))
	switch choice := w.IntN(20); {
	case choice < 4 && depth > 0:
		return branch(w.condition(1), w.block(depth-1), pick(w.dice, nothing, w.block(depth-1)))
	case choice < 7 && depth > 0:
		return w.loop(depth)
	case choice == 19 && w.inLoop:
		return branch(w.condition(0), breakOut, nothing)
	case choice > 15 && choice < 19 && !w.inFunction:
		return w.changeList(n)
	case choice < 9 && w.inFunction:
		return branch(w.condition(1), term[ending]{"return " + n.text + ";", func(m *machine) ending { m.result = n.eval(m); return returns }}, nothing)
	case choice < 9:
		end := pick(w.dice, continues, continues, stabilizes, dies)
		jump := term[ending]{[]string{continues: "continue;", stabilizes: "stabilize;", dies: "{ if (id > 0) die; }"}[end], func(m *machine) ending {
			if end == dies && m.ints["id"] == 0 {
				return goesOn
			}
			return end
		}}
		return branch(w.condition(0), branch(w.condition(0), jump, nothing), nothing)
	case choice < 11:
		other := pick(w.dice, w.assignable...)
		return action(fmt.Sprintf("{ int t = %s; %[1]s = %s; %[2]s = t; }", name, other), func(m *machine) { m.ints[name], m.ints[other] = m.ints[other], m.ints[name] })
	case choice < 16 && !w.inFunction:
		return w.effect(n)
	}
	return action(name+" = "+n.text+";", func(m *machine) { m.ints[name] = n.eval(m) })
}

func (w *controlWriter) effect(n term[int64]) term[ending] {
	name, x, c := pick(w.dice, w.reals...), w.real(w.IntN(3)), w.condition(1)
	setReal := action(name+" = "+x.text+";", func(m *machine) { m.reals[name] = x.eval(m) })
	return pick(w.dice, setReal, setReal, setReal,
		action("flag = "+c.text+";", func(m *machine) { m.ints["flag"] = map[bool]int64{true: 1}[c.eval(m)] }),
		branch(c, action("trail = trail @ "+n.text+" % 99;", func(m *machine) { m.lists["trail"] = append(slices.Clip(m.lists["trail"]), n.eval(m)%99) }), nothing),
		branch(c, action("print("+n.text+`, "\n");`, func(m *machine) { m.printed += fmt.Sprintln(n.eval(m)) }), nothing))
}

func (w *controlWriter) loop(depth int) term[ending] {
	w.names++
	name, lo, hi, outer, wasInLoop := fmt.Sprint("k", w.names), w.integer(0), w.integer(1), w.readable, w.inLoop
	w.readable, w.inLoop = append(slices.Clone(outer), name), true
	body, again := w.block(depth-1), w.condition(0)
	w.readable, w.inLoop = outer, wasInLoop
	return pick(w.dice, forEach(name, lo, hi, body), forEach(name, number(0), number(2), body), while(name, again, body))
}

func number(n int64) term[int64] {
	return term[int64]{fmt.Sprintf("(%d)", n), func(*machine) int64 { return n }}
}

func forEach(name string, lo, hi term[int64], body term[ending]) term[ending] {
	return term[ending]{fmt.Sprintf("foreach (int %s in %s %% 2 .. %s %% 5) %s", name, lo.text, hi.text, body.text), func(m *machine) ending {
		end := goesOn
		for k, last := lo.eval(m)%2, hi.eval(m)%5; k <= last && end == goesOn; k++ {
			m.ints[name] = k
			end = body.eval(m)
		}
		return afterLoop(end)
	}}
}

// while counts its passes in a variable, so that it ends.
func while(name string, again term[bool], body term[ending]) term[ending] {
	return term[ending]{fmt.Sprintf("{ int %s = 0; while (%[1]s < 3 && %s) { %[1]s += 1; %[3]s } }", name, again.text, body.text), func(m *machine) ending {
		end := goesOn
		for m.ints[name] = 0; end == goesOn && m.ints[name] < 3 && again.eval(m); {
			m.ints[name]++
			end = body.eval(m)
		}
		return afterLoop(end)
	}}
}

func afterLoop(end ending) ending {
	if end == breaks {
		return goesOn
	}
	return end
}

const controlStrands, controlSteps = 83, 5

func randomControl(d dice, flags []string) randomProgram {
	w := &controlWriter{dice: d, long: slices.Contains(flags, "--long-int"), inFunction: true, assignable: []string{"a", "b"}, readable: []string{"a", "b"}}
	source := "#version 2.0\ninput int[] lookup = {7, -3, 0, 12, 5};\n"
	for n := range 2 {
		body, last := w.block(2), w.integer(1)
		source += fmt.Sprintf("function int f%d(int a, int b) { %s return %s; }\n", n, body.text, last.text)
		w.functions = append(w.functions, term[int64]{fmt.Sprint("f", n), func(m *machine) int64 {
			if body.eval(m) == returns {
				return m.result
			}
			return last.eval(m)
		}})
	}
	w.inFunction, w.assignable, w.reals = false, []string{"a", "b", "c"}, []string{"x", "y"}
	w.readable = []string{"a", "b", "c", "id", "age"}
	first, second := w.block(3), w.block(3)
	source += fmt.Sprintf(`strand S(int id) {
int a = id; int b = 40 - id; int c = id * id; int age = 0; real x = id / 4.0; real y = 3; bool flag = id %% 2 == 0; 
int[] trail = {1}; int[] spare = trail; int[3] triple = {id, 2, 1}; vec3 v = [3, 1, 2];
output int[6] ints = {0, 0, 0, 0, 0, 0}; output vec2 reals = [0, 0];
update { age += 1; if (age > %d) stabilize; %s %s }
stabilize { ints = {id, a %% 9973, b %% 9973, c %% 9973, 1 if flag else 0, %s}; reals = [x, y]; }
}
create_collection { S(i) | i in 0..%d }`, controlSteps, first.text, second.text, listDigest.text, controlStrands-1)
	ints, reals, printed := evaluateControl(first, second)
	return randomProgram{source, func(t *testing.T, p program, isa string) {
		o := p.run(t, isa)
		if got := o.output(t, "ints").Values; !slices.Equal(got, ints) {
			t.Errorf("ints:\n got %v\nwant %v", got, ints)
		}
		if got := o.output(t, "reals").Values; !slices.Equal(got, reals) {
			t.Errorf("reals:\n got %v\nwant %v", got, reals)
		}
		if o.stdout != printed {
			t.Errorf("printed:\n got %q\nwant %q", o.stdout, printed)
		}
	}}
}

func evaluateControl(first, second term[ending]) (ints, reals []float64, printed string) {
	var byStep [controlSteps + 1]string
	for id := range int64(controlStrands) {
		m := &machine{
			ints:  map[string]int64{"id": id, "a": id, "b": 40 - id, "c": id * id, "flag": 1 - id%2},
			reals: map[string]float64{"x": float64(id) / 4, "y": 3},
			lists: map[string][]int64{"trail": {1}, "spare": {1}, "triple": {id, 2, 1}, "v": {3, 1, 2}},
		}
		end := goesOn
		for age := int64(1); age <= controlSteps && end < stabilizes; age++ {
			m.ints["age"], m.printed = age, ""
			if end = first.eval(m); end == goesOn {
				end = second.eval(m)
			}
			byStep[age] += m.printed
		}
		if end == dies {
			continue
		}
		for _, n := range []int64{id, m.ints["a"] % 9973, m.ints["b"] % 9973, m.ints["c"] % 9973, m.ints["flag"], listDigest.eval(m)} {
			ints = append(ints, float64(n))
		}
		reals = append(reals, m.reals["x"], m.reals["y"])
	}
	return ints, reals, strings.Join(byStep[:], "")
}

func TestRandomControlFlow(t *testing.T) { testRandom(t, randomControl) }
