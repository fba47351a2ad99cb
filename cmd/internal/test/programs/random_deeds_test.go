package programs

import (
	"fmt"
	"slices"
	"testing"

	"github.com/godiderot/diderot/lower/ir"
)

// Most of these go to the log. The others need portable code, which must find all that was logged
// before them, and repeat nothing. All their numbers are exact, so both give the same.
var deeds = []string{
	"path = path @ [x, n];", "path = path @ [x, n];", "path = [n, i] @ path @ [1, 2];", "counts = counts @ n @ i;", "counts = length(path) @ counts;",
	"flags = flags @ (x > i);", "counts = {i, n};", "path = {};", "counts = counts @ {1, 2, 3};", "x += length(counts) - length(flags);",
	"foreach (int k in 0..i % 4) counts = counts @ k;", "foreach (int k in 0..2) { foreach (int l in k..n) { flags = flags @ (l > 2); x += 0.5; } }",
	"if (i == 77 && n == 3) foreach (int k in 0..9999) counts = counts @ k;",
	"if (length(counts) > 0) x += counts[length(counts) - 1] % 3;", "counts = reverse(counts);", "int[] old = counts; counts = counts @ 5; counts = old @ 6;",
	"if (length(counts) > 1) counts[1] = n;", "x += 9/(i + n - stop);",
}

var loudDeeds = []string{
	`print(i, " at ", [x, n], " is ", x > 3, " 100%\n");`, `foreach (int k in 0..i % 3) print(k, word);`, `print(counts, "\n");`,
	"if (i < 300 && n == 2) new S(i + 300);", "if (i < 300 && n < 2) foreach (int k in 1..i % 3) new S(i + 300*k);",
}

func randomDeeds(r dice) shortcut {
	choices := deeds
	if r.IntN(2) == 0 {
		choices = slices.Concat(deeds, loudDeeds, loudDeeds)
	}
	some := func(n int) (text string) {
		for range n {
			text += "\n        " + fmt.Sprintf(pick(r, "{ %s }", "{ %s }", "if ((i + n) %% 3 == 0) { %s }", "if (i %% 37 == n) { %s }"), pick(r, choices...))
		}
		return text
	}
	source := fmt.Sprintf(`#version 2.0
input int count = 100; input int stop = -1; input string word = " and\n";
strand S(int i) {
    output vec2[] path = {[i, 0]}; output int[] counts = {}; output bool[] flags = {true}; output real x = 0; int n = 0;
    update {%s
        n += 1;
        if (n > 2 + i %% 23) stabilize;
        if (i %% 31 == 30) die;
    }
    stabilize {%s
    }
}
create_collection { S(i) | i in 0..count-1 }`, some(2+r.IntN(5)), some(r.IntN(2)))
	return shortcut{source, [][]string{{}, {"-count", "4200"}, {"-count", "500", "-stop", "130"}}}
}

func TestRandomDeedsAreDoneOnceAndInOrder(t *testing.T) {
	applies := func(p *ir.Program) bool {
		return p.Routine(ir.Update) != nil && p.Routine(ir.Update).Contains(func(v *ir.Value) bool { return v.Op == ir.Log })
	}
	testShortcuts(t, "log", applies, randomDeeds)
}
