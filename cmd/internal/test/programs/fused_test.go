package programs

import (
	"bufio"
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/godiderot/diderot/cmd/internal/build"
	"github.com/godiderot/diderot/cmd/internal/compile"
)

const modulePath = "github.com/godiderot/diderot"

// products has them wherever Go could fuse one with a sum. It also calls on the runtime's generic
// functions, which are compiled only with a program.
const products = `#version 2.0
input image(3)[] volume; input image(2)[2] flow; input real a; input real b; input real[] xs;
field#2(3)[] F = bspln3 ⊛ volume;
real ab = a*b; real later = 0; real tiny = a/pow(2.0, 110.0) + b;
output real total = sum { volume[p]*a + b | p in voxels(volume) };
output image(3)[] smooth = sample(bspln3 ⊛ prefilter(blur(volume, a), bspln3), grid(volume, b));
output int[] counts = histogram({ volume[p] | p in voxels(volume) }, a, b, 9) @ histogram(xs, a, b, 9);
output int which = label(volume, [a, b, ab]);
strand S(int k) {
    output vec3 pos = [k*a + b, ab + 1, tiny];
    output real y = 0;
    real[] seen = {a*k};
    update {
        real p = pos[0]*pos[1];
        y = y - p + 2*(y*pos[2]) + max(-(y*a), 1) + (y*b if k > 2 else y*a) + |y*pos[0]| + seen[0];
        if (k == 1) y = y*pos[1]/k + a;
        if (k == 4) y = y/(2*k) + b;
        foreach (real x in xs) y = (y + x)*x;
        y += exp(y*a) + log(y*b) + log2(y*a) + log10(y*b) + pow(y*a, y*b) + sinh(y*a) + cosh(y*a) + tanh(y*a) + sign(y*a);
        y += sin(y*a) + cos(y*a) + tan(y*a) + asin(y*a) + acos(y*a) + atan(y*a) + atan2(y*a, y*b) + erf(y*a) + erfc(y*a);
        y += round(y*a) + fmod(y*a, y*b) + floor(y*a);
        if (F(pos) > a) pos += ∇⊗∇F(pos)•∇F(pos) + evecs(∇⊗∇F(pos))[0];
        y += (ctmr ⊛ flow)([y, p])[1];
        seen = seen @ (y*a);
        foreach (S other in sphere(a)) y += other.y*b;
        if (y > 1) stabilize;
    }
}
update { later = a*ab; if (later > 1) print(later*b); later += mean { s.y*a | s in S.all } + product { s.y | s in S.all }; }
create_collection { S(k) | k in 0..9 }`

// An instruction in the compiler's listing has its file and line, and then its name and operands.
var (
	instruction = regexp.MustCompile(`\((\S+\.go):(\d+)\)\t(\w+)\t?(.*)`)
	fused       = regexp.MustCompile(`^FN?M(ADD|SUB)[SD]$`)
	mathCall    = regexp.MustCompile(`^math\.(?:arch)?(\w+)\(SB\)`)
	mathValue   = regexp.MustCompile(`\smath\.(\w+)·f\b`) // a function that is passed on or stored
	exactMath   = regexp.MustCompile(`(?i)^(ceil|floor|trunc|round|roundToEven|sqrt|mod|remainder|modf|frexp|ldexp|ilogb|max|min|nextafter(32)?|pow10|` +
		`abs|copysign|signbit|inf|nan|isInf|isNaN|float(32|64)(from)?bits)$`)
)

// Results must have the same bits on every machine. So where Go fuses most, on arm64, none of our
// code may have a fused operation, or call a function of package math that is not exact.
func TestNothingIsFused(t *testing.T) {
	t.Parallel()
	t.Run("compiler and runtime", func(t *testing.T) {
		checkArithmetic(t, root, "./rt/...", "./ein/...", "./frontend/...", "./lower/...", "./gogen/...", "./asmgen/...", "./cmd/internal/compile")
	})
	t.Run("generated code", func(t *testing.T) {
		packages := map[string][]compile.File{}
		for name, flags := range map[string][]string{"single": nil, "double": {"--double"}} {
			p, err := lowered(products, flags...)
			if err == nil {
				packages[name], err = p.Files(compile.Target{Package: name})
			}
			if err != nil {
				t.Fatal(err)
			}
		}
		dir := t.TempDir()
		if err := build.Module(dir, packages); err != nil {
			t.Fatal(err)
		}
		checkArithmetic(t, dir, "./single", "./double")
	})
}

// checkArithmetic compiles some packages of the module in dir for arm64, and reads their instructions.
func checkArithmetic(t *testing.T, dir string, packages ...string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "go", append([]string{"build", "-trimpath", "-gcflags=-S -dwarf=false"}, packages...)...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOOS=linux", "GOARCH=arm64", "CGO_ENABLED=0", "GOWORK=off")
	listing, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, listing[max(0, len(listing)-2000):])
	}
	multiplies, reported := false, map[string]bool{}
	for lines := bufio.NewScanner(bytes.NewReader(listing)); lines.Scan(); {
		if !bytes.Contains(lines.Bytes(), []byte(")\tF")) && !bytes.Contains(lines.Bytes(), []byte("\tmath.")) {
			continue
		}
		m := instruction.FindStringSubmatch(lines.Text())
		if m == nil {
			continue
		}
		file, line, name, complaint := strings.TrimPrefix(m[1], modulePath+"/"), m[2], m[3], ""
		multiplies = multiplies || strings.HasPrefix(name, "FMUL")
		if fused.MatchString(name) && !callsFMA(filepath.Join(dir, file), line) {
			complaint = "Go fuses a product with this sum; put a conversion such as float64(x*y) around the product"
		} else if called := mathCall.FindStringSubmatch(m[4]); name == "CALL" && called != nil && !exactMath.MatchString(called[1]) {
			complaint = "math." + called[1] + " differs between machines; use rt/engine/realmath"
		}
		if place := file + ":" + line; complaint != "" && !reported[place] {
			reported[place] = true
			t.Errorf("%s: %s", place, complaint)
		}
	}
	for _, m := range mathValue.FindAllSubmatch(listing, -1) {
		if name := string(m[1]); !exactMath.MatchString(name) && !reported[name] {
			reported[name] = true
			t.Errorf("math.%s is used as a value, and differs between machines; use rt/engine/realmath", name)
		}
	}
	if !multiplies {
		t.Error("the listing has no arithmetic, so its form must have changed")
	}
}

func callsFMA(path, line string) bool {
	text, _ := os.ReadFile(path) // a file of another module has no excuse
	n, _ := strconv.Atoi(line)   // it is digits
	lines := strings.Split(string(text), "\n")
	return n <= len(lines) && strings.Contains(lines[n-1], "math.FMA(")
}
