package format

import (
	"strings"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
)

// A Spelling is a way to write the symbols.
type Spelling uint8

// The spellings.
const (
	AsWritten Spelling = iota
	ASCII              // grad(F)
	Unicode            // ∇F
)

// A respelling is tokens, some of them replaced, and text to put around each.
type respelling struct {
	tokens
	uses          map[source.Pos]syntax.SymbolUse
	before, after []string
}

// Respell returns the text of a file, which must parse, with its symbols spelled another way.
// The result still needs to be laid out. Uses come from the type checker.
func Respell(text string, to Spelling, uses map[source.Pos]syntax.SymbolUse) string {
	r := &respelling{tokens: syntax.Tokens(text), uses: uses}
	r.before, r.after = make([]string, len(r.tokens)), make([]string, len(r.tokens))
	if tree := syntax.Parse(text, &source.Log{}); to == ASCII {
		r.inWords(tree)
	} else {
		r.inSymbols(tree)
	}
	var out strings.Builder
	for i, t := range r.tokens {
		word := r.before[i] + t.Text + r.after[i]
		if t.Gap == "" && i > 0 && (t.Text != "|" || r.tokens[i-1].Text != "|") { // keeps two tokens from merging into one
			t.Gap = " "
		}
		out.WriteString(t.Gap + word)
	}
	return out.String()
}

// wrap puts text around a span, inside what is there already.
func (r *respelling) wrap(s source.Span, before, after string) {
	first, last := r.within(s)
	r.before[first], r.after[last] = r.before[first]+before, after+r.after[last]
}

func (r *respelling) dropParentheses(e syntax.Expr) {
	first, last := r.around(e)
	for inner := r.at(e.Place().Span.From); first < inner; first, last = first+1, last-1 {
		r.tokens[first].Text, r.tokens[last].Text = "", ""
	}
}

// word returns the word to write for a symbol at pos. It has a backslash if a declaration
// hides the word there, or if the checker did not get that far and so cannot tell.
func (r *respelling) word(s syntax.Spelling, pos source.Pos) string {
	if use, known := r.uses[pos]; !known || use.Hidden {
		return `\` + s.Word
	}
	return s.Word
}

func (r *respelling) inWords(n syntax.Node) {
	switch n := n.(type) {
	case *syntax.Literal:
		switch t := &r.tokens[r.at(n.Pos())]; t.Text {
		case "∞":
			t.Text = "inf"
		case "π":
			s, _ := syntax.SpellingOf(t.Text)
			t.Text = r.word(s, n.Pos())
		}
	case *syntax.Operation:
		s, ok := syntax.SpellingOf(n.Op)
		if !ok {
			break
		}
		reach := n.Span
		if use, known := r.uses[n.Pos()]; known {
			reach = use.Reach
		}
		r.wrap(reach, r.word(s, n.Pos())+"(", ")")
		r.tokens[r.at(n.Pos())].Text = strings.Repeat(",", s.Operands-1)
		r.dropParentheses(n)
		if reach == n.Span {
			for _, arg := range n.Args {
				r.dropParentheses(arg)
			}
		}
	}
	for _, child := range syntax.Children(n) {
		r.inWords(child)
	}
}

// symbol returns what n stands for, if it is a word for a symbol or a call of one.
func (r *respelling) symbol(n syntax.Node) (s syntax.Spelling, ok bool) {
	var operands []syntax.Expr
	if call, isCall := n.(*syntax.Call); isCall {
		if n, operands = call.Fun, call.Args; r.tokens[r.at(call.Span.To)-1].Text == "}" {
			return s, false
		}
	}
	name, ok := n.(*syntax.Name)
	if !ok {
		return s, false
	}
	s, ok = syntax.SpellingOf(name.Text)
	return s, ok && s.Operands == len(operands) && (r.uses[name.Pos()].IsWord || name.Text != s.Word)
}

func (r *respelling) inSymbols(n syntax.Node) {
	children := syntax.Children(n)
	s, respelled := r.symbol(n)
	switch n := n.(type) {
	case *syntax.Literal:
		if t := &r.tokens[r.at(n.Pos())]; t.Text == "inf" {
			t.Text = "∞"
		}
	case *syntax.Name:
		if respelled {
			r.tokens[r.at(n.Pos())].Text = s.Symbol
		}
	case *syntax.Call:
		if respelled {
			children = children[1:]
			r.uncall(n, s)
		}
	}
	for i, child := range children {
		_, isSymbol := r.symbol(child)
		if e, ok := child.(syntax.Expr); ok && (respelled || isSymbol) && (r.strength(e) < r.needed(n, i) || i == 0 && r.misleads(n, e)) {
			r.wrap(e.Place().Span, "(", ")")
		}
		r.inSymbols(child)
	}
}

// uncall turns dot(u, v) into u•v.
func (r *respelling) uncall(call *syntax.Call, s syntax.Spelling) {
	first, last := r.within(call.Span)
	for ; first < r.at(call.Args[0].Place().Outer.From); first++ {
		r.tokens[first].Text = ""
	}
	symbol := first - 1
	if s.Operands == 2 {
		symbol = r.at(call.Args[0].Place().Outer.To)
	}
	r.tokens[last].Text, r.tokens[symbol].Text = "", s.Symbol
	if r.tokens[last-1].Text == "|" && r.tokens[last-2].Text == "|" {
		r.tokens[last-1].Gap += " " // before some tokens, || would not end two norms
	}
}

// strength returns how tightly e will bind once it is in symbols.
func (r *respelling) strength(e syntax.Expr) int {
	if e.Place().Span != e.Place().Outer {
		return syntax.AtomStrength
	}
	if s, ok := r.operator(e); ok {
		return syntax.Strength(s.Symbol, s.Operands)
	}
	switch e.(type) {
	case *syntax.Cond:
		return 0
	case *syntax.Call, *syntax.Index, *syntax.Select:
		return syntax.SuffixStrength
	case *syntax.Name, *syntax.Literal, *syntax.Tensor, *syntax.Sequence, *syntax.Comprehension, *syntax.Filled, *syntax.Load:
		return syntax.AtomStrength
	case *syntax.Operation:
		panic("format: an operation has an operator")
	}
	panic("format: unknown kind of expression")
}

// operator returns the operator that n will have once it is in symbols, if any.
func (r *respelling) operator(n syntax.Node) (s syntax.Spelling, ok bool) {
	if op, ok := n.(*syntax.Operation); ok {
		return syntax.Spelling{Symbol: op.Op, Operands: len(op.Args)}, true
	}
	return r.symbol(n)
}

// misleads reports whether a reader would want parentheses around the first child of n,
// as in (u•v)*w and (∇F)[0].
func (r *respelling) misleads(n syntax.Node, first syntax.Expr) bool {
	outer, _ := r.operator(n)
	inner, _ := r.operator(first)
	if _, isIndex := n.(*syntax.Index); isIndex {
		return r.strength(first) == syntax.DerivativeStrength
	}
	return outer.Operands == 2 && inner.Symbol != outer.Symbol && r.strength(first) == syntax.Strength(outer.Symbol, 2)
}

// needed returns how tightly the child of n with this index must bind to need no parentheses.
func (r *respelling) needed(n syntax.Node, child int) int {
	s, isOperator := r.operator(n)
	switch n.(type) {
	case *syntax.Call, *syntax.Index, *syntax.Select:
		if !isOperator && child == 0 {
			return syntax.SuffixStrength
		}
	}
	switch strength := syntax.Strength(s.Symbol, s.Operands); {
	case !isOperator || strength == syntax.AtomStrength:
		return 0
	case s.Symbol == "^":
		return [...]int{syntax.SuffixStrength, syntax.PrefixStrength}[child]
	default:
		return strength + child
	}
}
