package programs

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/godiderot/diderot/cmd/internal/test/results"
)

// patchyVolume writes a volume that is flat but for some blobs and single voxels, so
// that many cubes are settled and many only just fail to be.
func patchyVolume(t *testing.T, sampleType string, components int) string {
	const nx, ny, nz = 53, 41, 36
	r := rand.New(rand.NewPCG(5, 6))
	samples := make([]float64, nx*ny*nz*components)
	for i := range samples {
		x, y, z := i/components%nx, i/components/nx%ny, i/components/nx/ny
		samples[i] = float64(20 + r.IntN(3) + max(0, 150-3*((x-12)*(x-12)+(y-30)*(y-30)+(z-9)*(z-9))))
	}
	spikes := []float64{0, 90, 255, 255}
	if sampleType == "float" || sampleType == "double" {
		spikes = append(spikes, math.NaN(), math.Inf(1), -1e30)
	}
	for n := range 14 * components {
		samples[r.IntN(len(samples))] = spikes[n%len(spikes)]
	}
	path := filepath.Join(t.TempDir(), sampleType+".nrrd")
	writeFile(t, path, fmt.Sprintf("NRRD0004\ntype: %s\ndimension: 4\nsizes: %d %d %d %d\nspace dimension: 3\n"+
		"space directions: none (1,0.1,0) (0,1,0) (0.05,0,1)\nspace origin: (0,0,0)\nencoding: ascii\n\n%s",
		sampleType, components, nx, ny, nz, strings.Trim(fmt.Sprint(samples), "[]")))
	return path
}

// marching returns a program whose strands cross a volume, and do this at each place x.
func marching(shape, field, body, strands string) string {
	return fmt.Sprintf(`#version 2.0
input image(3)[%s] img; input real level = 60;
%s;
strand S(int i, int j) {
    output vec2 found = [0, 0];
    real z = -2;
    update {
        vec3 x = [0.9*i - 2 + 0.03*z, 0.8*j - 1, z];
        z += 0.7;
        if (z > 39) stabilize;
        %s
    }
}
create_array { %s }`, shape, field, body, strands)
}

const inPatches, inLines = "S(i, j) | j in 0..59, i in 0..63", "S(n % 64, n / 64) | n in 0..3839"

var culledTests = []struct{ field, body string }{
	{"field#2(3)[] F = bspln3 ⊛ img", "if (inside(x, F)) { real v = F(x); if (v > level) found += [1, v]; else if (i < 0) print(i); }"},
	{"field#2(3)[] F = bspln3 ⊛ img", "if (inside(x, F)) { real v = F(x); if (v > level) found += [1, sin(v) + ∇F(x)[0]]; }"},
	{"field#1(3)[] F = ctmr ⊛ clamp(img)", "if (F(x) >= level/4) continue; found += [1, z];"},
	{"field#0(3)[] F = tent ⊛ wrap(img)", "if (!(|F(x) - 21| < level/10)) found += [1, exp(z/40)];"},
	{"field#4(3)[] F = (bspln5 ⊛ mirror(img))/level", "vec3 g = ∇F(x); if (|g| > 0.1) found += [1, atan(g[1])];"},
	{"field#4(3)[] F = c4hexic ⊛ img", "if (inside(x, F) && 1/F(x) < 1/level) found += [1, z];"},
	{"field#2(3)[] F = bspln3 ⊛ clamp(img)", "real v = F(x); if (j > 9 && z < 30) { if (trace(∇⊗∇F(x)) < -9) found += [1, exp(-v)]; }"},
}

func TestCullingChangesNoResult(t *testing.T) {
	var b bundle
	var pairs [][2]program
	for n, c := range culledTests {
		source, flags := marching("", c.field, c.body, inPatches), precisions[max(0, n-3)]
		p, err := lowered(source, flags...)
		if err != nil {
			t.Fatal(err)
		}
		if want := min(n, 1); len(p.IR.Culls) != want { // both arms of the first have work
			t.Errorf("%s has %d culls, want %d", c.body, len(p.IR.Culls), want)
		}
		pairs = append(pairs, [2]program{b.addLowered(t, p), b.add(t, source, append([]string{"--without", "cull"}, flags...)...)})
	}
	b.build(t)
	for _, sampleType := range []string{"uchar", "short", "ushort", "float", "double"} {
		img := patchyVolume(t, sampleType, 1)
		t.Run(sampleType, func(t *testing.T) {
			eachISA(t, func(t *testing.T, isa string) {
				for n, pair := range pairs {
					got, want := pair[0].run(t, isa, "-img", img), pair[1].run(t, isa, "-img", img)
					if err := (results.Tolerance{Tol: 1e-6}).Files(filepath.Join(got.dir, "found.nrrd"), filepath.Join(want.dir, "found.nrrd")); err != nil {
						t.Errorf("%s: %v", culledTests[n].body, err)
					}
					if !slices.ContainsFunc(want.output(t, "found").Values, func(x float64) bool { return x >= 1 }) {
						t.Errorf("%s: no strand passes the test", culledTests[n].body)
					}
				}
			})
		})
	}
}

// Routines sum ahead for some lanes and copy voxels for others, by what their neighbours do.
func TestAStrandIsNotSwayedByItsBlock(t *testing.T) {
	const nested = `real v = |F(x)|;
		if (z > 9 && i % 3 > 0) found += [0, |G(x)|];
		if (v > 21*level/60) { real g = |∇⊗F(x)|; found += [1, g]; if (g > 0.4) found += [0, |∇⊗∇⊗F(x)| + |∇⊗G(x)|]; }`
	var b bundle
	var pairs [][2]program
	shapes := []string{"", "", "3", "3,3"}
	for n, kernel := range []string{"bspln3", "bspln5", "bspln5", "bspln3"} {
		fields := fmt.Sprintf("field#2(3)[%[1]s] F = %[2]s ⊛ clamp(img); field#2(3)[%[1]s] G = %[2]s ⊛ wrap(img)", shapes[n], kernel)
		body := nested
		if shapes[n] == "" {
			body = strings.NewReplacer("∇⊗F", "∇F", "∇⊗G", "∇G").Replace(nested)
		}
		flags := precisions[n%3]
		pairs = append(pairs, [2]program{b.add(t, marching(shapes[n], fields, body, inPatches), flags...), b.add(t, marching(shapes[n], fields, body, inLines), flags...)})
	}
	b.build(t)
	for n, pair := range pairs {
		components := []int{1, 1, 3, 9}[n]
		args := []string{"-img", patchyVolume(t, "short", components), "-level", fmt.Sprint(60 * math.Sqrt(float64(components)))}
		portable := pair[0].run(t, "go", args...)
		eachISA(t, func(t *testing.T, isa string) {
			patches, lines := pair[0].run(t, isa, args...), pair[1].run(t, isa, args...)
			if !slices.Equal(patches.output(t, "found").Values, lines.output(t, "found").Values) {
				t.Errorf("program %d gives other numbers in other blocks", n)
			}
			if err := (results.Tolerance{Tol: 1e-3, Outliers: 0.01}).Files(filepath.Join(patches.dir, "found.nrrd"), filepath.Join(portable.dir, "found.nrrd")); err != nil {
				t.Errorf("program %d: %v", n, err)
			}
		})
	}
}
