package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/godiderot/diderot/cmd/internal/compile"
)

// An operator is a formula in a field X whose axes all have size 3. It may also use
// the matrix field T.
type operator struct {
	formula     string
	ranks       map[int]int // of the result, for each rank of X that it takes
	derivatives int
}

// maxRank keeps a Hessian to 729 components.
const maxRank = 4

// ranks maps each rank r from the least on to times*r + plus.
func ranks(least, times, plus int) map[int]int {
	m := map[int]int{}
	for r := least; r <= maxRank && times*r+plus <= maxRank; r++ {
		m[r] = times*r + plus
	}
	return m
}

// operators has a costly one of each kind that lifts.
var operators = []operator{
	{"(X/det(T))", ranks(0, 1, 0), 0},
	{"modulate(X,X)", ranks(1, 1, 0), 0},
	{"|(X)|", ranks(1, 0, 0), 0},
	{"normalize(X)", ranks(1, 1, 0), 0},
	{"(X•X)", ranks(1, 2, -2), 0},
	{"(X•T)", ranks(1, 1, 0), 0},
	{"(X:T)", ranks(2, 1, -2), 0},
	{"(X⊗X)", ranks(1, 2, 0), 0},
	{"(X×T[0,:])", map[int]int{1: 1}, 0},
	{"det(X)", map[int]int{2: 0}, 0},
	{"inv(X)", map[int]int{2: 2}, 0},
	{"(evals(X)[0])", map[int]int{2: 0}, 0},
	{"acos(X)", map[int]int{0: 0}, 0},
	{"(X∘T[0,:])", ranks(0, 1, 0), 0},
	{"(∇⊗X)", ranks(0, 1, 1), 1},
	{"(∇•X)", ranks(1, 1, -1), 1},
	{"(∇×X)", map[int]int{1: 1}, 1},
}

// A nest is operators applied to T.
type nest struct {
	text        string
	rank        int
	derivatives int
	size        int // of its Hessian's LowIR
}

// outsized has nests beyond maxRank, which only outer products reach.
var outsized = []nest{{text: "(((T⊗T)⊗T)•T)", rank: 6}, {text: "(((T⊗T)⊗T)⊗T)", rank: 8}}

func (n nest) extended(operators []operator) (nests []nest) {
	const spare = 2 // of the kernel's four derivatives, besides the Hessian's
	for _, op := range operators {
		if rank, ok := op.ranks[n.rank]; ok && n.derivatives+op.derivatives <= spare {
			nests = append(nests, nest{text: strings.ReplaceAll(op.formula, "X", n.text), rank: rank, derivatives: n.derivatives + op.derivatives})
		}
	}
	return nests
}

func (n nest) hessian() compile.Source {
	return compile.Source{Path: "nest.diderot", Text: fmt.Sprintf(`#version 2.0
input image(3)[3,3] img;
field#4(3)[3,3] T = c4hexic ⊛ img;
field#0(3)[%s] H = ∇⊗∇⊗%s;
strand S(vec3 x) {
    output tensor[%[1]s] value = zeros[%[1]s];
    update { if (inside(x, H)) value = H(x); stabilize; }
}
create_array { S([i, j, i]) | i in 0..99, j in 0..99 }`, strings.Repeat("3,", n.rank+1)+"3", n.text)}
}

// nests lowers the Hessian of every nest of three operators, and times the median
// one, the largest of each rank and the outsized ones.
func (l *lab) nests() (table, error) {
	all := []nest{{text: "T", rank: 2}}
	for range 3 {
		var deeper []nest
		for _, n := range all {
			deeper = append(deeper, n.extended(l.operators)...)
		}
		all = deeper
	}
	for i, n := range all {
		t, err := l.trace(n.hessian())
		if err != nil {
			return nil, fmt.Errorf("the Hessian of %s: %w", n.text, err)
		}
		all[i].size = t.Sizes[lowIR]
	}
	slices.SortStableFunc(all, func(a, b nest) int { return b.size - a.size })
	var names []string
	var timed []nest
	for rank := -1; rank <= maxRank; rank++ {
		name, at := "the median", len(all)/2
		if rank >= 0 {
			name, at = fmt.Sprint("the largest of rank ", rank), slices.IndexFunc(all, func(n nest) bool { return n.rank == rank })
		}
		if at < 0 {
			continue
		}
		names, timed = append(names, name), append(timed, all[at])
	}
	for _, n := range l.outsized {
		names, timed = append(names, fmt.Sprint("one of rank ", n.rank)), append(timed, n)
	}
	t := table{{fmt.Sprintf("of %d nests", len(all)), "nest", "to a package, s", "to an executable, s"}}
	for i, n := range timed {
		times, _, err := l.compileTimes(n.hessian())
		if err != nil {
			return nil, err
		}
		t = append(t, append([]string{names[i], "`" + n.text + "`"}, times...))
	}
	return t, nil
}
