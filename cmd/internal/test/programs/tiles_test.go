package programs

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// Each strand outputs its own number, after a number of steps that differs from its
// neighbours'. In the collection, some die.
const numbered = `#version 2.0
input int depth; input int height; input int width; input int faulty = -1;
strand S(int id) {
    output int[2] place = {-1, 0};
    output bool odd = id %% 2 == 1;
    int steps = 0;
    update {
        steps += 1 + 0/(id - faulty);
        place = {id, steps};
        if (steps > id*7 %% 11 || id/50 %% 3 == 0) { %s stabilize; }
    }
}
create_%s { S(((k + 1)*height + j - 3)*width + i + 2) | k in -1..depth-2, j in 3..height+2, i in -2..width-3 }`

func wantedPlaces(n, limit int, dies bool) (places []float64) {
	for id := range n {
		steps := id*7%11 + 1
		if id/50%3 == 0 {
			steps = 1
		}
		if !dies || id%5 != 0 && steps <= limit {
			places = append(places, float64(id), float64(min(steps, limit)))
		}
	}
	return places
}

func TestEveryStrandFindsItsPlace(t *testing.T) {
	var b bundle
	var arrays, collections []program
	for _, flags := range precisions[:3] {
		arrays = append(arrays, b.add(t, fmt.Sprintf(numbered, "", "array"), flags...))
		collections = append(collections, b.add(t, fmt.Sprintf(numbered, "if (id % 5 == 0) die;", "collection"), flags...))
	}
	b.build(t)
	// The largest are streamed to their files, in patches, in strips and in one line.
	shapes := [][3]int{{1, 1, 7}, {1, 1, 1001}, {9, 50, 3}, {1, 17, 19}, {3, 2, 131}, {2, 67, 66}, {11, 103, 141}, {1, 9, 17001}, {300, 101, 5}, {2, 601, 301}}
	eachISA(t, func(t *testing.T, isa string) {
		for n, shape := range shapes {
			for _, limit := range []int{99, 4} {
				args := []string{"-depth", fmt.Sprint(shape[0]), "-height", fmt.Sprint(shape[1]), "-width", fmt.Sprint(shape[2]), "-n", fmt.Sprint(1 + n%3)}
				if limit < 99 {
					args = append(args, "-l", fmt.Sprint(limit))
				}
				for k, p := range slices.Concat(arrays, collections) {
					o := p.run(t, isa, args...)
					want := wantedPlaces(shape[0]*shape[1]*shape[2], limit, k >= len(arrays))
					odd := o.output(t, "odd").Values
					if !slices.Equal(o.output(t, "place").Values, want) || int(odd[len(odd)-1]) != int(want[len(want)-2])%2 {
						t.Errorf("program %d with %v has strands out of place", k, args)
					}
					if limit == 99 && (k+n)%2 == 0 {
						p.sameInParts(t, o.dir, isa, 2+(k+n)%5, args...)
					}
				}
			}
		}
		failedStreamKeepsTheOldFile(t, arrays[0], isa)
	})
}

func failedStreamKeepsTheOldFile(t *testing.T, p program, isa string) {
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "place.nrrd"), "old")
	o := p.try(t, dir, isa, "-depth", "1", "-height", "600", "-width", "600", "-faulty", "350000")
	entries, err := os.ReadDir(dir)
	if err != nil || len(entries) != 1 || !strings.Contains(o.stderr, "in strand 350000") || readFile(t, filepath.Join(dir, "place.nrrd")) != "old" {
		t.Errorf("a run that fails late says %q and leaves %v, %v", o.stderr, entries, err)
	}
}
