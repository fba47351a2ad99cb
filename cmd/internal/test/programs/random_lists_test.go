package programs

import (
	"fmt"
	"slices"
)

// What the random programs of control flow do with elements. The strands have two dynamic
// sequences, which they copy to each other, a fixed one and a vector. None is ever empty.

var listNames = []string{"trail", "spare", "triple", "triple", "v", "v"}

// place returns the text of an element of a list, and its index.
func place(list string, n term[int64]) term[int] {
	length := "3"
	if list == "trail" || list == "spare" {
		length = "length(" + list + ")"
	}
	return term[int]{fmt.Sprintf("%s[|%s %% %s|]", list, n.text, length), func(m *machine) int {
		i := int(n.eval(m) % int64(len(m.lists[list])))
		return max(i, -i)
	}}
}

func (w *controlWriter) element(n term[int64]) term[int64] {
	list := pick(w.dice, listNames...)
	at := place(list, n)
	if list == "v" {
		at.text = "int(" + at.text + ")"
	}
	return term[int64]{at.text, func(m *machine) int64 { return m.lists[list][at.eval(m)] }}
}

func (w *controlWriter) changeList(n term[int64]) term[ending] {
	list := pick(w.dice, listNames...)
	at := place(list, pick(w.dice, number(1), w.integer(0), w.integer(1)))
	assign := func(operator string, kept int64) term[ending] {
		return action(fmt.Sprintf("%s %s %s %% 9;", at.text, operator, n.text), func(m *machine) {
			changed, i := slices.Clone(m.lists[list]), at.eval(m)
			changed[i] = kept*changed[i] + n.eval(m)%9
			m.lists[list] = changed
		})
	}
	to, from := pick(w.dice, "trail", "spare"), pick(w.dice, "trail", "spare")
	copied := func(format string, f func([]int64)) term[ending] {
		return action(to+" = "+fmt.Sprintf(format, from)+";", func(m *machine) {
			m.lists[to] = slices.Clone(m.lists[from])
			f(m.lists[to])
		})
	}
	whole := pick(w.dice, copied("%s", func([]int64) {}), copied("%s", func([]int64) {}),
		copied("sort(%s)", slices.Sort[[]int64]), copied("reverse(%s)", slices.Reverse[[]int64]))
	return pick(w.dice, assign("=", 0), assign("+=", 1), whole)
}

// listDigest depends on every element, and on its place.
var listDigest = term[int64]{
	"sum { (k + 1) * trail[k] | k in 0 .. length(trail) - 1 } + sum { (k + 1) * spare[k] | k in 0 .. length(spare) - 1 }" +
		" + sum { (k + 1) * (triple[k] + int(v[k])) | k in 0..2 }",
	func(m *machine) (sum int64) {
		for _, list := range m.lists {
			for k, n := range list {
				sum += int64(k+1) * n
			}
		}
		return sum
	},
}
