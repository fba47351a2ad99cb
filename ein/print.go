package ein

import (
	"fmt"
	"strconv"
	"strings"
)

// Format returns op in index notation, with these names for its parameters. Large
// shared terms are written once, after "where".
func (op *Operator) Format(name func(Param) string) string {
	p := &printer{name: name, uses: useCounts(op), shared: map[*node]string{}}
	result := p.variables(len(op.Shape))
	text := "⟨" + p.term(op.body, result, 0) + "⟩"
	for axis, size := range op.Shape {
		if axis > 0 {
			text += ","
		}
		text += fmt.Sprintf("%s<%d", result[axis], size)
	}
	var definitions []string
	for k := 0; k < len(p.pending); k++ {
		n := p.pending[k]
		p.letters = 0
		at := p.variables(len(n.sizes))
		definitions = append(definitions, p.shared[n]+subscripts(at)+" = "+p.node(n, at, 0))
	}
	if len(definitions) > 0 {
		text += " where " + strings.Join(definitions, "; ")
	}
	return text
}

func (op *Operator) String() string {
	return op.Format(func(p Param) string { return string(rune('A' + p%26)) })
}

type printer struct {
	name    func(Param) string
	uses    map[*node]int
	shared  map[*node]string
	pending []*node
	letters int
}

// How tightly each kind of term binds.
const (
	additive = iota + 1
	multiplicative
	tight
)

func (p *printer) variables(n int) []string {
	const letters = "ijklmnpqrstuvw"
	names := make([]string, n)
	for k := range names {
		names[k] = string(letters[p.letters%len(letters)]) + strings.Repeat("'", p.letters/len(letters))
		p.letters++
	}
	return names
}

func subscripts(at []string) string {
	if len(at) == 0 {
		return ""
	}
	return "[" + strings.Join(at, ",") + "]"
}

func names(indices []Index, env []string) []string {
	at := make([]string, len(indices))
	for k, i := range indices {
		at[k] = strconv.Itoa(int(i.id))
		if i.size != 0 {
			at[k] = env[i.id]
		}
	}
	return at
}

func (p *printer) term(e Expr, outer []string, binding int) string {
	env := names(e.at, outer)
	if p.uses[e.node] < 2 || len(e.args) == 0 {
		return p.node(e.node, env, binding)
	}
	if p.shared[e.node] == "" {
		p.pending = append(p.pending, e.node)
		p.shared[e.node] = "e" + strconv.Itoa(len(p.pending))
	}
	return p.shared[e.node] + subscripts(env)
}

func (p *printer) node(n *node, env []string, binding int) string {
	if n.form == sum {
		env = append(env[:len(env):len(env)], p.variables(1)...)
	}
	at := names(n.indices, env)
	arg := func(k, binding int) string { return p.term(n.args[k], env, binding) }
	args := func(from int) string {
		var texts []string
		for k := from; k < len(n.args); k++ {
			texts = append(texts, arg(k, 0))
		}
		return "(" + strings.Join(texts, ", ") + ")"
	}
	group := func(own int, text string) string {
		if own < binding {
			return "(" + text + ")"
		}
		return text
	}
	switch n.form {
	case constant:
		return strconv.FormatFloat(n.number, 'g', -1, 64)
	case tensor, field:
		return p.name(n.param) + subscripts(at)
	case convolution:
		return "(" + p.name(n.param) + subscripts(at[:n.rank]) + "⊛" + p.name(n.kernel) + subscripts(at[n.rank:]) + ")"
	case neg:
		return group(multiplicative, "-"+arg(0, tight))
	case add, sub:
		return group(additive, arg(0, additive)+formNames[n.form]+arg(1, multiplicative))
	case mul, div:
		return group(multiplicative, arg(0, multiplicative)+formNames[n.form]+arg(1, tight))
	case power:
		return fmt.Sprintf("%s^%g", arg(0, tight), n.number)
	case apply:
		return n.fn.Name + args(0)
	case choose:
		return "(" + arg(2, 0) + " if " + arg(0, 0) + " < " + arg(1, 0) + " else " + arg(3, 0) + ")"
	case sum, partial:
		return formNames[n.form] + at[0] + args(0)
	case probe:
		return arg(0, tight) + "@" + args(1)
	case symmetric:
		if len(at) < 2 {
			return arg(0, binding)
		}
		fallthrough
	case concat, lift, eigenvalue, eigenvector:
		return formNames[n.form] + subscripts(at) + args(0)
	case position, delta, epsilon:
		return formNames[n.form] + subscripts(at)
	}
	panic(unknownForm)
}

var formNames = map[form]string{
	add: " + ", sub: " - ", mul: "*", div: "/", sum: "Σ", partial: "∂", position: "x", delta: "δ", epsilon: "ε",
	concat: "concat", lift: "lift", symmetric: "sym", eigenvalue: "eigenvalue", eigenvector: "eigenvector",
}
