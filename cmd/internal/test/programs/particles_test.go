package programs

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// The strands start on a lattice, and two of its layers slide past each other in whole
// steps, so every distance is exact. Some die, some are born and one is nowhere.
const sliding = `#version 2.0
int step = 0;
strand P(int id, vec3 first) {
    vec3 pos = [nan, 0, 0] if id == 77 else first;
    int tag = id;
    output int[3] seen = {id, 0, 0};
    update {
        int tags = sum { q.tag % 7 + 1 | q in sphere(1.5) };
        int pairs = 0;
        foreach (P a in sphere(1.1)) {
            foreach (P b in sphere(pos + [2, 0, 0], 0.5)) {
                P larger = a if a.tag > b.tag else b;
                pairs += larger.tag % 5;
            }
        }
        seen = {id, seen[1] + tags, seen[2] + pairs};
        if (step == 2 && id % 9 == 0) die;
        if (step == 3 && id % 4 == 0) new P(id + 10001, pos + [0, 0, 2]);
        pos += [3*pos[2], 0, 0];
    }
}
update { step += 1; if (step == 6) stabilize; }
create_collection { P(800*k + 40*j + i, [i, j, k]) | k in 0..1, j in 0..19, i in 0..39 }`

// slide runs that program by comparing all pairs.
func slide() (seen []float64) {
	type particle struct{ id, x, y, z, tags, pairs int }
	var all []particle
	for id := range 1600 {
		all = append(all, particle{id: id, x: id % 40, y: id / 40 % 20, z: id / 800})
	}
	for step := range 6 {
		var next, born []particle
		for _, p := range all {
			within := func(dx, square int) (tags []int) {
				for _, q := range all {
					if x, y, z := q.x-p.x-dx, q.y-p.y, q.z-p.z; x*x+y*y+z*z <= square && q.id != p.id && q.id != 77 && p.id != 77 {
						tags = append(tags, q.id)
					}
				}
				return tags
			}
			for _, tag := range within(0, 2) {
				p.tags += tag%7 + 1
			}
			for _, b := range within(2, 0) {
				for _, a := range within(0, 1) {
					p.pairs += max(a, b) % 5
				}
			}
			if step == 3 && p.id%4 == 0 {
				born = append(born, particle{id: p.id + 10001, x: p.x, y: p.y, z: p.z + 2})
			}
			if p.x += 3 * p.z; step != 2 || p.id%9 != 0 {
				next = append(next, p)
			}
		}
		all = slices.Concat(next, born)
	}
	for _, p := range all {
		seen = append(seen, float64(p.id), float64(p.tags), float64(p.pairs))
	}
	return seen
}

// A front of births moves along a line, and leaves stable strands behind it, which all
// later ones count. Some die, and a few stay active for long.
const growing = `#version 2.0
strand P(int id) {
    real pos = id * 37 % 1009;
    int[] tags = {id % 3};
    int age = 0;
    output int near = 0;
    update {
        near += sum { 1 + q.tags[0] | q in sphere(2.5) };
        if (age == 0 && id < 3000) new P(id + 5);
        age += 1;
        if (id % 7 == 0) die;
        if (id % 500 != 1 || age == 200) stabilize;
    }
}
create_collection { P(i) | i in 0..4 }`

// grow runs that program by comparing all pairs.
func grow() (near []float64) {
	type particle struct{ id, age, near int }
	all, isActive := []particle{{id: 0}, {id: 1}, {id: 2}, {id: 3}, {id: 4}}, func(p particle) bool { return p.age == 0 || p.id%500 == 1 && p.age < 200 }
	for slices.ContainsFunc(all, isActive) {
		var next, born []particle
		for _, p := range all {
			if isActive(p) {
				for _, q := range all {
					if gap := p.id*37%1009 - q.id*37%1009; gap*gap < 5 && q.id != p.id {
						p.near += 1 + q.id%3
					}
				}
				if p.age++; p.age == 1 && p.id < 3000 {
					born = append(born, particle{id: p.id + 5})
				}
			}
			if p.id%7 != 0 {
				next = append(next, p)
			}
		}
		all = slices.Concat(next, born)
	}
	for _, p := range all {
		near = append(near, float64(p.near))
	}
	return near
}

// There are strands enough for several sections of a reduction.
const reducing = `#version 2.0
strand S(int i) { output int n = i; update { if (n % 3 == 0) stabilize; } }
update {
    print(sum { s.n | s in S.all }, " ", sum { [1.0, -s.n % 4] | s in S.stable }, " ", mean { s.n | s in S.all }, " ",
        min { 9.0 - s.n | s in S.active }, " ", max { s.n | s in S.stable }, " ", product { 2 if s.n % 5000 == 0 else 1 | s in S.all }, " ",
        all { s.n < 19999 | s in S.all }, " ", all { s.n >= 0 | s in S.all }, " ", exists { s.n == 12345 | s in S.stable }, " ",
        exists { s.n == 12345 | s in S.active }, " ", round(variance { s.n % 2 * 10 | s in S.all }), " ",
        sum { length({ k | k in 0..s.n % 2 }) | s in S.all }, "\n");
    print(sum { 1/(s.n - 15000) | s in S.all });
    stabilize;
}
create_array { S(i) | i in 0..19999 }`

// Each strand has one neighbour, whose work is within what vector code may do. That for all the
// strands of a vector is beyond it. The loop is chaotic, so any other rounding shows.
const longQueries = `#version 2.0
input int last = 1; input int passes = 600000;
strand P(int i) {
    real pos = i;
    output real x = 0.3;
    update {
        foreach (P q in sphere(pos + 1, 0.5)) foreach (int k in 1..passes) x = 3.9*x - 3.9*x*x;
        stabilize;
    }
}
create_collection { P(i) | i in 0..last }`

// Two strands have so many neighbours that they bail in the middle of the query.
const crowded = `#version 2.0
strand P(int i) {
    real pos = i;
    output int rest = 0;
    update {
        int found = 0;
        foreach (P q in sphere(40.0, 99.0 if i < 2 else 2.5 if i < 4 else 0.0)) {
            found += 1;
            foreach (int k in 1..200000) rest = (rest + k) % 7;
        }
        if (i < 4) print(found, " ");
        stabilize;
    }
}
create_collection { P(i) | i in {0, 1, 2, 3} @ { k | k in 11..40 } }`

func TestLongQueries(t *testing.T) {
	testScenarios(t, []scenario{
		{"a strand pays only for its own neighbours", longQueries, func(t *testing.T, p program, isa string) {
			alone, inCompany := p.run(t, isa).output(t, "x").Values[0], p.run(t, isa, "-last", "16").output(t, "x").Values[0]
			if alone != inCompany {
				t.Errorf("a strand gives %v alone, and %v beside others", alone, inCompany)
			}
		}},
		{"the others go on after a bail", crowded, prints("33 33 3 3 ")},
	})
}

func TestParticles(t *testing.T) {
	var b bundle
	var sliders []program
	for _, flags := range precisions {
		sliders = append(sliders, b.add(t, sliding, flags...))
	}
	reducer, growers := b.add(t, reducing), []program{b.add(t, growing), b.add(t, strings.Replace(growing, "q.tags[0]", "q.id % 3", 1), "--double")}
	b.build(t)
	want, grown := slide(), grow()
	eachISA(t, func(t *testing.T, isa string) {
		for _, p := range growers {
			if !slices.Equal(p.run(t, isa).output(t, "near").Values, grown) {
				t.Errorf("%s: strands find the wrong stable neighbours", p.name)
			}
		}
		for n, p := range sliders {
			if !slices.Equal(p.run(t, isa, "-n", fmt.Sprint(1+n)).output(t, "seen").Values, want) {
				t.Errorf("with %v, strands find the wrong neighbours", precisions[n])
			}
		}
		for _, workers := range []string{"1", "3"} {
			const printed = "199990000 [6667,-10001] 9999.5 -19990 19998 16 false true true false 25 30000\n"
			if o := reducer.try(t, t.TempDir(), isa, "-n", workers); o.stdout != printed || !strings.Contains(o.stderr, "divided by zero") {
				t.Errorf("%s workers print %q and %q, want %q and an error", workers, o.stdout, o.stderr, printed)
			}
		}
	})
}
