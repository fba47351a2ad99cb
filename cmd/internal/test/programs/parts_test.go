package programs

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// merge runs the bundle's `diderot merge`.
func (p program) merge(t *testing.T, dir string, args ...string) outcome {
	t.Helper()
	return program{bundle: p.bundle, name: "merge"}.try(t, dir, "", args...)
}

// inParts runs p as n shards in dir, and merges each output under its usual name into a new folder.
func (p program) inParts(t *testing.T, dir, isa string, n int, args ...string) (merged string) {
	t.Helper()
	for i := 1; i <= n; i++ {
		path := isa
		if (isa == "avx512" || p.isEmulated(isa)) && i%2 == 0 { // a cluster may have both, and they give the same bytes
			path = "avx2"
		}
		if o := p.try(t, dir, path, append(slices.Clip(args), "--shard", fmt.Sprint(i, "/", n))...); o.status != 0 {
			t.Fatalf("shard %d of %d failed: %s", i, n, o.stderr)
		}
	}
	merged = t.TempDir()
	for _, name := range p.outputs {
		parts := glob(t, dir, fmt.Sprintf("%s-*-of-%d.nrrd", name, n))
		slices.Reverse(parts)
		if o := p.merge(t, merged, append(parts, "-o", name+".nrrd")...); o.status != 0 || o.stderr != "" {
			t.Fatalf("merging %s: %s", name, o.stderr)
		}
	}
	return merged
}

// sameFiles checks that whole has each file of merged, with the same bytes.
func sameFiles(t *testing.T, merged, whole string) {
	t.Helper()
	paths := glob(t, merged, "*")
	if len(paths) == 0 {
		t.Error("no file was merged")
	}
	for _, path := range paths {
		if readFile(t, path) != readFile(t, filepath.Join(whole, filepath.Base(path))) {
			t.Errorf("the merged %s differs from that of a single run", filepath.Base(path))
		}
	}
}

// sameInParts checks the shards of a run that has left its outputs in dir.
func (p program) sameInParts(t *testing.T, dir, isa string, n int, args ...string) {
	t.Helper()
	if !p.interacts {
		sameFiles(t, p.inParts(t, dir, isa, n, args...), dir)
	} else if o := p.try(t, dir, isa, append(slices.Clip(args), "--shard", "1/2")...); o.status != 1 || !strings.Contains(o.stderr, "since its strands interact: ") {
		t.Errorf("a shard of strands that interact gives the status %d and %q", o.status, o.stderr)
	}
}

func splitsInto(n int) func(*testing.T, program, string) {
	return func(t *testing.T, p program, isa string) { p.sameInParts(t, p.run(t, isa).dir, isa, n) }
}

// Either loop alone is within the work that vector code may do, and both are beyond it.
// They are chaotic, so any other rounding shows.
const twoLongLoops = `#version 2.0
input int passes = 2000000;
strand S(int i) {
    output real x = 0.2*i + 0.1;
    update {
        foreach (int k in 1..passes*(i % 2)) x = 3.9*x - 3.9*x*x;
        foreach (int k in 1..passes*(1 - i % 2)) x = 3.8*x - 3.8*x*x;
        stabilize;
    }
}
create_array { S(i) | i in 0..1 }`

const trails = `#version 2.0
input int last = 2999; input int longest = 7;
strand S(int i) {
    output vec2[] trail = {};
    output bool odd = i %% 2 == 1;
    update {
        if (length(trail) >= i %% longest) { %s stabilize; }
        trail = trail @ [i, length(trail)];
    }
}
create_%s { S(i) | i in 0..last }`

func TestParts(t *testing.T) {
	(&bundle{emulateEvery: 2}).testScenarios(t, []scenario{
		{"long loops", twoLongLoops, splitsInto(2)},
		{"more parts than strands", strings.ReplaceAll(inUpdate("", "x = i - j; stabilize;"), "99", "1"), splitsInto(11)},
		{"sequences", fmt.Sprintf(trails, "", "array"), splitsInto(7)},
		{"parts in which all die", fmt.Sprintf(trails, "if (i < 1000 || i % 3 == 0) die;", "collection"), splitsInto(7)},
		{"listed strands", `#version 2.0
strand S(int i, int j) { output int n = 100*i + j; update { stabilize; } }
create_collection { S(i, j) | i in {3, 1, 4}, j in 0..i*9 }`, splitsInto(4)},
		{"a part of a long row", `#version 2.0
strand S(int i) { output int n = i; update { stabilize; } }
create_array { S(i) | j in 0..2, i in 0..1999999999 }`, func(t *testing.T, p program, isa string) {
			got := p.run(t, isa, "--shard", "666667/1000000", "-o", "n.nrrd").output(t, "n").Values
			if len(got) != 6000 || got[0] != 1999996000 || got[3999] != 1999999999 || got[4000] != 0 {
				t.Errorf("got %d strands, from %v", len(got), got[0])
			}
		}},
		{"a fault", inUpdate("", "x = 7 / (i + 100*j - 4321); stabilize;"), failsWith("in strand 4321 (j = 43, i = 21)", "--shard", "2/3")},
		{"printing", inUpdate("", `if (i == 0 && j % 25 == 0) print(j, " "); stabilize;`), prints("50 75 ", "--shard", "2/2")},
	})
}

// Parts that a released version wrote must merge for good.
func TestStoredParts(t *testing.T) {
	var b bundle
	p := b.add(t, inUpdate("", "stabilize;"))
	b.build(t)
	stored, err := filepath.Abs(filepath.Join(root, "testdata", "parts"))
	if err != nil {
		t.Fatal(err)
	}
	merged := t.TempDir()
	for _, name := range []string{"placed", "trail"} {
		if o := p.merge(t, merged, append(glob(t, stored, name+"-?-of-*"), "-o", name+".nrrd")...); o.status != 0 {
			t.Fatal(o.stderr)
		}
	}
	sameFiles(t, merged, filepath.Join(stored, "want"))
	if entries, _ := os.ReadDir(merged); len(entries) != 3 {
		t.Errorf("got the files %v, want three", entries)
	}
}
