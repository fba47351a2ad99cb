package programs

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// A scenario is a program, and a test of its runs on one path.
type scenario struct {
	name, source string
	test         func(t *testing.T, p program, isa string)
}

// inUpdate returns a program of many strands with these globals and this update.
func inUpdate(globals, update string) string {
	return "#version 2.0\n" + globals + "\nstrand S(int i, int j) { output real x = 0; update {\n" + update +
		"\n} }\ncreate_array { S(i, j) | j in 0..99, i in 0..99 }"
}

func failsWith(message string, args ...string) func(*testing.T, program, string) {
	return func(t *testing.T, p program, isa string) {
		o := p.try(t, t.TempDir(), isa, args...)
		if o.status != 1 || !strings.Contains(o.stderr, message) || len(glob(t, o.dir, "*")) > 0 {
			t.Errorf("got the status %d, %q and the files %v; want only an error with %q", o.status, o.stderr, glob(t, o.dir, "*"), message)
		}
	}
}

func prints(want string, args ...string) func(*testing.T, program, string) {
	return func(t *testing.T, p program, isa string) {
		if got := p.run(t, isa, args...).stdout; got != want {
			t.Errorf("printed %q, want %q", got, want)
		}
	}
}

// printing returns a program that prints some expressions once.
func printing(globals, exprs string) string {
	return inUpdate(globals, "if (i == 1 && j == 0) print("+exprs+"); stabilize;")
}

func sameForAnyWorkers(t *testing.T, p program, isa string) {
	one := p.run(t, isa, "-n", "1", "-o", "-").stdout
	for _, workers := range []string{"2", "7"} {
		if p.run(t, isa, "-n", workers, "-o", "-").stdout != one {
			t.Errorf("%s workers give other bytes than one", workers)
		}
	}
}

// started returns an endless run that has printed its first line.
func (p program) started(t *testing.T, dir, isa string) *exec.Cmd {
	p.try(t, dir, isa, "-l", "1", "-passes", "1", "-o", "-") // skips if the CPU lacks the path
	cmd := p.command(t.Context(), dir, isa)
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	if _, err := bufio.NewReader(stdout).ReadString('\n'); err != nil {
		t.Fatal(err)
	}
	return cmd
}

func stopsOnInterrupt(t *testing.T, p program, isa string) {
	if runtime.GOOS == "windows" {
		t.Skip("a test cannot send Ctrl-C on Windows")
	}
	dir := t.TempDir()
	cmd := p.started(t, dir, isa)
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 130 || len(glob(t, dir, "*")) > 0 {
		t.Errorf("got %v and the files %v, want the status 130 and none", err, glob(t, dir, "*"))
	}
}

func ramp(t *testing.T) string {
	image := filepath.Join(t.TempDir(), "ramp.nrrd")
	writeFile(t, image, "NRRD0001\ntype: short\ndimension: 1\nsizes: 4\nencoding: ascii\n\n10 20 30 40")
	return image
}

func warnsOutside(t *testing.T, p program, isa string) {
	image := ramp(t)
	if o := p.run(t, isa, "-img", image, "-far", "3"); o.stderr != "" {
		t.Errorf("a probe of the last sample warns: %s", o.stderr)
	}
	for _, far := range []string{"3.5", "1e30", "-inf", "nan"} {
		o := p.run(t, isa, "-img", image, "-far", far)
		if strings.Count(o.stderr, "prog.diderot:4:5: warning: a probe is outside") != 1 {
			t.Errorf("at %s, got %q, want one warning", far, o.stderr)
		}
		if got := o.output(t, "x").Values[:3]; far == "3.5" && !slices.Equal(got, []float64{20, 40, 20}) {
			t.Errorf("got %v, want the nearest sample", got)
		}
		failsWith("prog.diderot:4:5: a probe is outside", "-img", image, "-far", far, "--strict")(t, p, isa)
	}
}

const endless = `input int passes = 2000000000; initialize { print("started\n"); }`

var scenarios = []scenario{
	{"division by zero", inUpdate("", "x = 7 / (i + 100*j - 4321); stabilize;"),
		failsWith("prog.diderot:4:7: an int is divided by zero, in strand 4321 (j = 43, i = 21)")},
	{"bad index", inUpdate("int[] s = {1, 2};", "if (j == 5) x = s[i]; stabilize;"),
		failsWith("prog.diderot:4:18: the index 2 is out of range for a sequence of length 2, in strand 502")},
	{"remainder by zero", inUpdate("", "if (j > 7) x = 7 % (i - 9); stabilize;"), failsWith("prog.diderot:4:18: an int is divided by zero, in strand 809")},
	{"division that is not reached", printing("input int zero = 0; int[] none = {};", "1/zero + none[0] if i == 2 else (-2147483647 - i)/(zero - 1)"), prints("-2147483648")},
	{"first of several faults", `#version 2.0
strand S(int i) {
    output int n = 0;
    update { n += 1 + 0/(n - 2); if (i == 5) stabilize; }
    stabilize { n /= i - 5; }
}
create_array { S(i) | i in 0..99999 }`, failsWith("prog.diderot:5:17: an int is divided by zero, in strand 5 ")},
	{"too many strands", strings.ReplaceAll(inUpdate("", "stabilize;"), "99", "2000000000"), failsWith("more than the limit")},
	{"too long a range", inUpdate("int[] s = 0..2000000000;", "x = length(s); stabilize;"), failsWith("a sequence has more than the limit")},
	{"outside", inUpdate("input image(1)[] img; input real far; field#0(1)[] F = tent ⊛ img;", "x = F(far if i == 1 else 1); stabilize;"), warnsOutside},
	{"endless steps", inUpdate(endless, "x += passes;"), stopsOnInterrupt},
	{"endless loops", inUpdate(endless, "foreach (int a in 1..passes) foreach (int b in 1..passes) x += 1;"), stopsOnInterrupt},
	{"endless spheres", `#version 2.0
input int passes = 200000;
strand P(int i) {
    output vec2 pos = [sin(i), cos(3*i)];
    update { pos *= sum { sum { |a.pos - b.pos| | b in sphere(9.0) } | a in sphere(9.0) }; }
}
start { print("started\n"); }
create_collection { P(i) | i in 1..passes }`, stopsOnInterrupt},
	{"long loop", printing("", "sum { k % 3 | k in i..3000000 }"), prints("3000000")},
	{"loop to the largest int", printing("", "sum { 1 | k in 2147483646 - i .. 2147483647 }"), prints("3")},
	{"reals as C prints them", printing("", `1e5*i, " ", 1e9*i, " ", 0.0001*i, " ", 0.5e-5*i, " ", -i/3.0, " ", 0.0*i, "%d"`),
		prints("100000 1e+09 9.99999975e-05 4.99999987e-06 -0.333333343 0%d")},
	{"bounds out of order", printing("", `clamp(3, i, 2), clamp(3, 1, 4*i), clamp(0, 1, nan*i)`), prints("31nan")},
	{"continue outside update", `#version 2.0
int step = 0;
strand S(int i) {
    output int n = 0;
    update { if (step == 3) stabilize; }
    stabilize { n = 1; if (i == 0) continue; n = 2; }
}
start { print("a"); continue; print("b"); }
update { step += 1; if (step < 3) continue; print(" ", sum { s.n | s in S.all }); }
create_array { S(i) | i in 0..2 }`, prints("a 0 5")},
	{"state across a global stabilize", `#version 2.0
strand S(int i) { output int n = i; update { n += 1; } stabilize { n += 100; } }
update { S s = S.all[1]; int before = s.n; stabilize; print(s.n - before); }
create_array { S(i) | i in 0..2 }`, prints("100")},
	{"first strands count themselves", `#version 2.0
strand S(int total) { output int n = numStrands(); update { print(n, total, " "); stabilize; } }
create_collection { S(numActive()) | j in 1..2, i in 0..1 }`, prints("44 44 44 44 ")},
	{"sequence of one", "#version 2.0\nstrand S(int i) { output int[1] n = {i}; update { stabilize; } } create_array { S(i) | i in 0..2 }",
		func(t *testing.T, p program, isa string) {
			if got := p.run(t, isa).output(t, "n").Sizes; !slices.Equal(got, []int{3}) {
				t.Errorf("got the sizes %v, want no axis for the one element", got)
			}
		}},
	{"tiles", inUpdate("", "x += 1.1 + sin(i*j + x); if (x > i % 13) stabilize; if ((i + j) % 97 == 5) print(x);"), sameForAnyWorkers},
	{"steps", `#version 2.0
int step = 0;
strand P(vec2 p) {
    output vec2 pos = p;
    update {
        vec2 push = sum { normalize(pos - q.pos) | q in sphere(1.3) };
        if (|push| > 2.1) die;
        if (|push| < 0.02 && step == 3) new P(pos + [0.3, 0.1]);
        pos += 0.01*push;
    }
}
update { step += 1; print(mean { q.pos | q in P.all }); if (step == 10) stabilize; }
create_collection { P([i + 0.1*sin(j), j]) | j in 0..40, i in 0..40 }`, sameForAnyWorkers},
}

func TestRuns(t *testing.T) { testScenarios(t, scenarios) }

func testScenarios(t *testing.T, scenarios []scenario) { new(bundle).testScenarios(t, scenarios) }

func (b *bundle) testScenarios(t *testing.T, scenarios []scenario) {
	programs := make([]program, len(scenarios))
	for i, s := range scenarios {
		programs[i] = b.add(t, s.source)
	}
	b.build(t)
	for i, s := range scenarios {
		t.Run(s.name, func(t *testing.T) { eachISA(t, func(t *testing.T, isa string) { s.test(t, programs[i], isa) }) })
	}
}
