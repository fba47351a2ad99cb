package programs

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/godiderot/diderot/cmd/internal/test/results"
	"github.com/godiderot/diderot/lower/ir"
)

// textImage writes a NRRD with these fields and values, and returns its path.
func textImage(t *testing.T, fields, values string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "image.nrrd")
	writeFile(t, path, "NRRD0005\nencoding: ascii\n"+strings.ReplaceAll(fields, "; ", "\n")+"\n\n"+values)
	return path
}

// tilted is a grid of 4 x 3 whose positions no real holds exactly.
const tilted = "dimension: 2; sizes: 4 3; space dimension: 2; space directions: (0.42,0.56) (-1.04,0.78); space origin: (101.3,-57.9)"

// holed has a NaN among the numbers from 1 to 12.
func holed(t *testing.T) string {
	return textImage(t, "type: float; "+tilted, "1 2 3 4 5 nan 7 8 9 10 11 12")
}

func counting(t *testing.T) string {
	return textImage(t, "type: uchar; "+tilted, "1 2 3 4 5 6 7 8 9 10 11 12")
}

// given returns a test that gives the input img an image, and checks what is printed. No warning may come.
func given(image func(*testing.T) string, want string, args ...string) func(*testing.T, program, string) {
	return func(t *testing.T, p program, isa string) {
		o := p.runQuietly(t, t.TempDir(), isa, append([]string{"-img", image(t)}, args...)...)
		if err := (results.Tolerance{Tol: 1e-5}).Text(o.stdout, want); err != nil {
			t.Errorf("%v; it printed\n%s", err, o.stdout)
		}
	}
}

// copies checks that every output is the image holed, to the bit and in its place, also if it is run in parts.
func copies(t *testing.T, p program, isa string) {
	image, dir := holed(t), t.TempDir()
	p.runQuietly(t, dir, isa, "-img", image, "-other", image, "--strict")
	for _, name := range p.outputs {
		if err := (results.Tolerance{}).Files(filepath.Join(dir, name+".nrrd"), image); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	p.sameInParts(t, dir, isa, 5, "-img", image, "-other", image)
}

const twoImages = "#version 2.0\ninput image(2)[] img; input image(2)[] other; field#1(2)[] F = ctmr ⊛ other;\n"

var gridScenarios = []scenario{
	{"strands are on the samples", twoImages + `
field#0(2)[] G(x) = F(x) if x[0] > 0 else 0;
strand S(vec2 p) {
    vec2 fixed = p;
    vec2 moving = p;
    output real first = (tent ⊛ img)(p);
    output real kept = 0;
    output real copied = 0;
    output real moved = 0;
    output real chosen = 0;
    update { kept = F(p); copied = F(fixed); moved = F(moving); chosen = G(p); moving += [1, 1]; stabilize; }
}
create_array { S(x) | x in grid(img) }`, copies},
	{"stages are on the samples", twoImages + `
input bool yes = true;
output image(2)[] same = img;
output image(2)[] sampled = sample(F, grid(img));
output image(2)[] stepped = sample(tent ⊛ img, grid(other, spacing(other)));
output image(2)[] twice = sample(nearest ⊛ sample(F, grid(other)), grid(img));
output image(2)[] unblurred = blur(img if yes else clamp(other), 0);`, copies},
	{"indices", once("input image(2)[] img;", `
        int[2] p = {1, 2};
        print(img[p], " ", img[3, 0], " ", clamp(img)[9, -9], " ", mirror(img)[-1, 3], " ", wrap(img)[-1, 3], " ", border(img, -1)[4, 0], " ");
        print(wrap(img)[2000000001, -2000000001], " ", toIndex(img, toWorld(img, p)), toIndex(img, toWorld(img, [0.5, 1])), spacing(img), bounds(img), " ");
        print(inside(toWorld(img, [-0.49, 2.49]), nearest ⊛ img), inside(toWorld(img, [3.51, 0]), nearest ⊛ img), (ctmr ⊛ img)(toWorld(img, {0, 0})));`),
		given(counting, "10 4 4 9 4 -1 2 [1,2][0.5,1][0.7,1.3]{[99.22,-57.9],[102.56,-54.66]} truefalse1")},
	{"an index beyond the edge warns", inUpdate("input image(1)[] img; input int far;", "x = img[far if i == 1 else 0]; stabilize;"), func(t *testing.T, p program, isa string) {
		p.runQuietly(t, t.TempDir(), isa, "-img", ramp(t), "-far", "3")
		for far, want := range map[string]float64{"4": 40, "-1": 10} {
			if o := p.run(t, isa, "-img", ramp(t), "-far", far); o.output(t, "x").Values[1] != want || !strings.Contains(o.stderr, "prog.diderot:4:8: warning: a probe is outside") {
				t.Errorf("at %s, got %v and %q", far, o.output(t, "x").Values[1], o.stderr)
			}
		}
	}},
	{"only another grid warns", twoImages + "output image(2)[] out = sample(F, grid(img, 0.3));", func(t *testing.T, p program, isa string) {
		shifted := textImage(t, "type: uchar; "+strings.Replace(tilted, "101.3", "101.4", 1), "1 2 3 4 5 6 7 8 9 10 11 12")
		if got := p.runQuietly(t, t.TempDir(), isa, "-img", counting(t), "-other", holed(t)).output(t, "out").Sizes; !slices.Equal(got, []int{8, 9}) {
			t.Errorf("got the sizes %v", got)
		}
		if o := p.run(t, isa, "-img", counting(t), "-other", shifted); strings.Count(o.stderr, "prog.diderot:3:25: warning: a probe is outside") != 1 {
			t.Errorf("got %q", o.stderr)
		}
		failsWith("prog.diderot:3:25: a probe is outside", "-img", counting(t), "-other", shifted, "--strict")(t, p, isa)
	}},
	{"labels", `#version 2.0
input image(1)[] img;
field#0(1)[] isLast(x) = 1 if label(img, x) == 16777217 else 0;
initialize { print({ label(img, x) | x in grid(img) }, max { label(img, x) | x in grid(img) }, " ", label(border(img, -7), 9), " ", sum { isLast(x) | x in grid(img) }); }`,
		func(t *testing.T, p program, isa string) {
			image := func(typ, values string) func(*testing.T) string {
				return func(t *testing.T) string { return textImage(t, "dimension: 1; sizes: 3; type: "+typ, values) }
			}
			for _, typ := range []string{"int", "uint", "longlong", "double"} {
				if o := p.runQuietly(t, t.TempDir(), isa, "-img", image(typ, "2147483647 16777216 16777217")(t)); o.stdout != "{2147483647,16777216,16777217}2147483647 -7 1" {
					t.Errorf("%s: got %s", typ, o.stdout)
				}
			}
			given(image("short", "-3 0 5"), "{-3,0,5}5 -7 0")(t, p, isa)
			for file, message := range map[string]string{
				image("float", "1 2.5 3")(t): "image.nrrd: the sample 2.5 is no label", image("double", "1 3.0000000001 3")(t): "the sample 3.0000000001 is no label",
				image("float", "1 nan 3")(t): "the sample NaN is no label", image("uint", "1 2147483648 3")(t): "the label 2147483648 does not fit in a 32-bit int; compile with --long-int",
			} {
				failsWith(message, "-img", file)(t, p, isa)
			}
		}},
	{"reductions", once("input image(2)[] img; function real average(image(2)[] of) = mean { of[p] | p in voxels(of) };", `
        print(sum { p[0] + 10*p[1] | p in voxels(img) }, " ", mean(grid(img)), " ", variance { img[p] | p in voxels(img) }, " ", variance { 2000000000 + p[0] | p in voxels(img) }, " ");
        print(product { 1 + p[1] | p in voxels(img) }, " ", min { -img[p] | p in voxels(img) }, all { img[p] > 1 | p in voxels(img) }, exists { img[p] > 11 | p in voxels(img) }, " ");
        print(max { img[p] - average(img) | p in voxels(img) }, " ", sum { k*img[p] | k in 1..2, p in voxels(img) }, " ", sum { k | p in voxels(img), k in 0..p[0] }, " ");
        print(mean { k*img[p] | p in voxels(img), k in {1, 3} }, " ", histogram({ img[p] | p in voxels(img) }, 2, 11, 3), " ");
        foreach (p in voxels(img)) { if (img[p] > 5) break; print(p); }`),
		given(counting, "138 [100.89,-56.28] 11.916667 1.25 1296 -12falsetrue 5.5 234 30 13 {3,3,4} {0,0}{1,0}{2,0}{3,0}{0,1}")},
	{"a long sum keeps its digits", once("input image(1)[] img;", "print(sum { 0.1 | x in grid(img, 1e-6) }, \" \", mean { x | x in grid(img, 1e-6) });"), func(t *testing.T, p program, isa string) {
		given(ramp, "300000.1 1.5")(t, p, isa)
		if one, many := p.run(t, isa, "-img", ramp(t), "-n", "1"), p.run(t, isa, "-img", ramp(t), "-n", "7"); one.stdout != many.stdout {
			t.Errorf("one worker prints %s, and seven %s", one.stdout, many.stdout)
		}
	}},
	{"so does one that is a loop", once("input image(1)[] img;", "print(mean { 0.1*k | x in grid(img, 1e-5), k in 1..2 });"), given(ramp, "0.15")},
	{"a guard holds back what is hoisted", once("input image(1)[] img; input real s = -1;",
		"print(mean { blur(img, s)[p] if s > 0 else img[p] - max { x | x in grid(img, s) } if s == 0 else img[p] | p in voxels(img) });"), given(ramp, "25")},
	{"formulas know the elements of a grid", once(`input image(2)[] img;
field#0(2)[] isInner(x) = 1 if inside(x, tent ⊛ img) else 0;
field(2)[2] index(x) = toIndex(img, x);
image(2)[] inner = sample(2*isInner, grid(img)); image(2)[2] indices = sample(index/1, grid(img));`, `
        print({ inner[p] | p in voxels(img) }, all { (|indices[p] - [p[0], p[1]]|) == 0 | p in voxels(img) }, " ");
        print(∇⊗index([0, 0]), |∇⊗∇⊗index([0, 0])|, inside([0, 0], index));`),
		given(counting, "{0,0,0,0,0,2,2,0,0,0,0,0}true [[0.857143,1.142857],[-0.615385,0.461538]]0true")},
	{"a formula that is only sampled runs as a function", once(`input image(1)[] img; input int r = 1;
field(1)[] median(x) = sort({ clamp(img)[int(toIndex(img, x)) + k]*(-1 if k == 0 else 1) | k in -1..1 })[1];
field(1)[] box(x) = mean { (nearest ⊛ clamp(img))(x + k) | k in -r..r };
image(1)[] medians = sample(median, grid(img)); image(1)[] means = sample(box, grid(img, 3));`,
		"print({ medians[p] | p in voxels(medians) }, { means[p] | p in voxels(means) });"), given(ramp, "{10,10,20,30}{13.333333,36.666667}")},
	{"a slice keeps its third axis", "#version 2.0\ninput image(2)[] img; output image(2)[] fine = sample(tent ⊛ img, grid(img, spacing(img)/2));", func(t *testing.T, p program, isa string) {
		slice := textImage(t, "type: uchar; dimension: 3; sizes: 2 1 3; space dimension: 3; space directions: (2,0,0) (0,3,0) (0,0,4); space origin: (5,6,7)", "1 2 3 4 5 6")
		got := p.run(t, isa, "-img", slice).output(t, "fine")
		if !slices.Equal(got.Sizes, []int{3, 1, 5}) || !slices.Equal(got.Place, []float64{1, 0, 0, 0, 3, 0, 0, 0, 2, 5, 6, 7}) {
			t.Errorf("got the sizes %v and the place %v", got.Sizes, got.Place)
		}
	}},
	{"too large a sum of ints", once("input image(1)[] img;", "print(sum { 1000000000 | p in voxels(img) });"), func(t *testing.T, p program, isa string) {
		failsWith("prog.diderot:4:7: the sum 4000000000 does not fit in a 32-bit int", "-img", ramp(t))(t, p, isa)
	}},
	{"grids in strands", inLanes("input image(2)[] img;", "real", "y = sum { img[p] if p[0] == i else 0 | p in voxels(img) }; foreach (x in grid(img)) y += (tent ⊛ img)(x);", 2), given(counting, "93 96 ")},
	{"a grid among other iterators", `#version 2.0
input image(2)[] img;
strand S(int[2] p, real sign) { output real y = sign*img[p]; update { if (img[p] < 11) die; stabilize; } }
update { foreach (s in S.all) print(s.y, " "); }
create_collection { S(p, sign) | p in voxels(img), sign in {-1, 1} }`, given(counting, "-11 11 -12 12 ")},
	{"an image goes round a loop with its border", once("input image(1)[] img; input int passes = 3; image(1)[] u = border(img, 0); image(1)[] old = u;", `
        int n = 0;
        while (n < passes) {
            print(u[-1], " ");
            old = u;
            field#0(1)[] U = nearest ⊛ u;
            u = wrap(sample(U + 1, grid(u)));
            if (n == 1) u = mirror(blur(u, 0));
            n += 1;
        }
        print(old[-2], " ", u[-2], " ", size(u));`), func(t *testing.T, p program, isa string) {
		given(ramp, "0 41 12 22 33 {4}")(t, p, isa)
		given(ramp, "0 0 {4}", "-passes", "0")(t, p, isa)
	}},
	{"strands probe what stages have made", inLanes(`input image(1)[] img; input bool twice = true;
image(1)[] u = img;
field#0(1)[] F = tent ⊛ u;
initialize { if (twice) { u = sample(2*F, grid(img, 0.5)); F = F + tent ⊛ u; } }`, "real", "y = F(i + 0.5) + 1000*size(u)[0];", 2), func(t *testing.T, p program, isa string) {
		given(ramp, "7045 7075 ")(t, p, isa)
		given(ramp, "4015 4025 ", "-twice", "false")(t, p, isa)
	}},
	{"bad steps and deviations", once("input image(1)[] img; input real step = 1; input real s = 1;", "print(blur(sample(tent ⊛ img, grid(img, step)), s)[0]);"), func(t *testing.T, p program, isa string) {
		failsWith("prog.diderot:4:7: the deviation of a blur must be a positive number, or 0 to leave an axis alone, and not -1", "-img", ramp(t), "-s", "-1")(t, p, isa)
		failsWith("and not NaN", "-img", ramp(t), "-s", "nan")(t, p, isa)
		failsWith("prog.diderot:4:31: the step of a grid must be a positive number", "-img", ramp(t), "-step", "0")(t, p, isa)
		failsWith("which is too many; choose a larger step", "-img", ramp(t), "-step", "1e-30")(t, p, isa)
		given(ramp, "25", "-s", "1e30")(t, p, isa)
	}},
	{"too large an image", once("input image(2)[] img;", "print(sample(tent ⊛ img*identity[4], grid(img, 1.2e-5))[0, 0]);"), func(t *testing.T, p program, isa string) {
		failsWith("voxels is too large to hold", "-img", counting(t))(t, p, isa)
	}},
	{"global outputs have their last values", `#version 2.0
output int steps = 0;
output vec2[] path = {};
output bool[2] flags = {true, false};
strand S(int i) { update { if (steps == 2) stabilize; } }
update { steps += 1; path = path @ [steps, 0.5]; }
create_collection { S(i) | i in 0..9 }`, func(t *testing.T, p program, isa string) {
		o := p.run(t, isa)
		for name, want := range map[string][]float64{"steps": {3}, "path-data": {1, 0.5, 2, 0.5, 3, 0.5}, "path-len": {0, 3}, "flags": {1, 0}} {
			if got := o.output(t, name).Values; !slices.Equal(got, want) {
				t.Errorf("%s is %v, want %v", name, got, want)
			}
		}
	}},
}

func TestGrids(t *testing.T) { testScenarios(t, gridScenarios) }

func TestGridsStayInLanes(t *testing.T) {
	for _, s := range gridScenarios {
		for _, reason := range bailsOf(t, s.source) {
			if reason != ir.Label.Obstacle && !strings.HasPrefix(string(reason), "a probe is outside") {
				t.Errorf("%s leaves the lanes since %s", s.name, reason)
			}
		}
	}
}
