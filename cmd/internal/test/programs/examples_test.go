package programs

import (
	"maps"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// sampleVolumes returns a new folder with the files that examples/volumes writes.
func sampleVolumes(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	cmd := exec.CommandContext(t.Context(), filepath.Join(dir, "volumes.exe"))
	if output, err := exec.CommandContext(t.Context(), "go", "build", "-o", cmd.Path, root+"/examples/volumes").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	cmd.Dir = dir
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return dir
}

// runQuietly is try, for a run that must succeed with no warning.
func (p program) runQuietly(t *testing.T, dir, isa string, args ...string) outcome {
	t.Helper()
	o := p.try(t, dir, isa, args...)
	if o.status != 0 || o.stderr != "" {
		t.Fatalf("the exit status is %d, with the message %q", o.status, o.stderr)
	}
	return o
}

// exampleSurfaces has what each example should draw, from the formula of its volume:
// a function that is zero on the surface, and grows outward.
var exampleSurfaces = map[string]func(vec3) float64{"canny": beadEdges, "helicity": helicalRegions, "anisotropy": fibreBundles}

func beadEdges(p vec3) float64 {
	nearest := math.Inf(1)
	for bead := range 8 {
		sin, cos := math.Sincos(math.Pi * float64(bead) / 4)
		nearest = min(nearest, p.minus(vec3{0.8 * cos, 0.8 * sin, 0}).length())
	}
	return nearest - 0.22
}

// Each of the flow's two terms is its own curl, divided by k.
func helicalRegions(p vec3) float64 {
	cells := func(k float64) vec3 {
		x, y, z := k*p[0], k*p[1], k*p[2]
		return vec3{math.Sin(z) + 0.6*math.Cos(y), 0.8*math.Sin(x) + math.Cos(z), 0.6*math.Sin(y) + 0.8*math.Cos(x)}
	}
	velocity, curl := cells(3).plus(cells(-5).times(0.7)), cells(3).times(3).plus(cells(-5).times(-5*0.7))
	return max(0.95-math.Abs(velocity.unit().dot(curl.unit())), p.length()-1.08)
}

// Near one ring, the eigenvalues are 0.2 + weight, 0.2 and 0.2.
func fibreBundles(p vec3) float64 {
	weight := 0.0
	for ring := range 3 {
		sin, cos := math.Sincos(2 * math.Pi * float64(ring) / 3)
		offset := p.minus(vec3{0.3 * cos, 0.3 * sin, 0})
		height := offset.dot(vec3{-sin, cos, math.Sqrt(3)}.unit())
		fromRing := math.Hypot(height, math.Sqrt(offset.dot(offset)-height*height)-0.62)
		weight = max(weight, math.Exp(-fromRing*fromRing/(0.12*0.12)))
	}
	return 0.6 - weight/vec3{0.2 + weight, 0.2, 0.2}.length()
}

// showHits makes outputs of where each ray ended, and of the normal there.
var showHits = strings.NewReplacer("    vec3 x =", "    output vec3 x =", "    vec3 normal =", "    output vec3 normal =")

func TestExamples(t *testing.T) {
	var b bundle
	programs, commands := map[string]program{}, map[string][]string{}
	for _, name := range slices.Sorted(maps.Keys(exampleSurfaces)) { // in one order, for the build cache
		path := "examples/" + name + "/" + name + ".diderot"
		source := readPage(t, filepath.Join(root, path))
		compilesCleanly(t, source)
		m := runLine.FindStringSubmatch(source)
		if m == nil || m[1] != path {
			t.Fatalf("%s does not say how to run it", path)
		}
		commands[name] = strings.Fields(strings.Replace(m[2], " -o ", " -o-rgb ", 1) + " -size 48")
		programs[name] = b.add(t, showHits.Replace(source))
	}
	b.build(t)
	dir := sampleVolumes(t)
	for name, surface := range exampleSurfaces {
		t.Run(name, func(t *testing.T) {
			eachISA(t, func(t *testing.T, isa string) {
				findsSurface(t, programs[name].runQuietly(t, dir, isa, commands[name]...), surface)
			})
		})
	}
}

// findsSurface allows a few misses, since a grid cannot hold a surface's sharp points.
func findsSurface(t *testing.T, o outcome, surface func(vec3) float64) {
	t.Helper()
	const halfVoxel, fiveDegrees = 0.019, 0.087
	ends, normals := o.output(t, "x").Values, o.output(t, "normal").Values
	rays, hits, misses := len(ends)/3, 0, 0
	for ray := range rays {
		x, normal := vec3(ends[3*ray:]), vec3(normals[3*ray:])
		if normal == (vec3{}) {
			continue
		}
		hits++
		slope := slopeAt(surface, x)
		if onIt := math.Abs(surface(x)) < halfVoxel*slope.length() && normal.minus(slope.unit()).length() < fiveDegrees; !onIt {
			misses++
		}
	}
	if hits < rays/5 || misses > hits/50 {
		t.Errorf("%d of %d rays hit, and %d of those have a wrong place or normal", hits, rays, misses)
	}
}
