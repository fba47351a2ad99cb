package syntax

import "strings"

// binding gives each binary operator's strength; all group to the left.
var binding = func() map[string]int {
	strengths := map[string]int{}
	for i, ops := range []string{"..", "||", "&&", "< <= == != >= >", "+ - @", "* / % ⊛ • × ⊗ :", "∘"} {
		for _, op := range strings.Fields(ops) {
			strengths[op] = i + 1
		}
	}
	return strengths
}()

// Expr = Binary ["if" Expr "else" Expr] .
func (p *parser) expr() Expr {
	defer p.restore(p.depth)
	p.nest()
	x := p.binary(1)
	if at := p.here(); p.at("if") && (at.Start.Line == x.Place().Outer.To.Line || !p.endsFirst("else")) {
		p.next++
		cond := p.expr()
		if p.at("}") {
			p.fail(p.peek().pos, "expected `else`; a comprehension has no filter, so choose in its element, as in sum { x if x > 0 else 0 | x in s }")
		}
		p.expect("else")
		return spanning(p, x.Place().Outer.From, &Cond{at, cond, x, p.expr()})
	}
	return x
}

func (p *parser) binary(weakest int) Expr {
	defer p.restore(p.depth)
	x := p.prefix()
	for p.peek().kind == tokFixed && binding[p.peek().text] >= weakest && !p.atClosingBars() {
		p.nest()
		at, op := p.here(), p.take().text
		x = spanning(p, x.Place().Outer.From, &Operation{at, op, []Expr{x, p.binary(binding[op] + 1)}})
	}
	return x
}

// atClosingBars reports whether the next token is a || that ends two norms, as
// in |a - |b||, and splits it if so.
func (p *parser) atClosingBars() bool {
	next := p.lookahead(1)
	if !p.at("||") || next.kind != tokFixed || binding[next.text] == 0 && !strings.ContainsAny(next.text, ";,)]}^") || next.text == "-" {
		return false
	}
	p.splitBars()
	return true
}

// splitBars replaces the next token, a ||, by two single bars.
func (p *parser) splitBars() {
	// To make room, the last token that was read moves down over the one before it, which is
	// no longer needed.
	if p.next > 1 {
		p.tokens[p.next-2] = p.tokens[p.next-1]
	}
	p.next--
	p.tokens[p.next], p.tokens[p.next+1] = p.tokens[p.next+1].halves()
}

// Prefix = ("-" | "!") Prefix | Suffix ["^" Prefix] .
func (p *parser) prefix() Expr {
	defer p.restore(p.depth)
	if at := p.here(); p.at("-") || p.at("!") {
		p.nest()
		return spanning(p, at.Start, &Operation{at, p.take().text, []Expr{p.prefix()}})
	}
	x := p.suffix()
	if at := p.here(); p.accept("^") {
		p.nest()
		return spanning(p, x.Place().Outer.From, &Operation{at, "^", []Expr{x, p.prefix()}})
	}
	return x
}

// Suffix = Derivative { Args | "[" Indices "]" | "{" Expr "}" | "." name | "#" k } .
func (p *parser) suffix() Expr {
	from := p.peek().pos
	x := p.derivative()
	for {
		at := p.here()
		name, isName := x.(*Name)
		switch {
		case p.accept("("):
			x = &Call{At{Start: x.Pos()}, x, list(p, ")", p.expr)}
		case p.accept("["):
			x = &Index{at, x, list(p, "]", p.index)}
		case p.at("{") && !p.endsFirst("}"):
			// This is a reduction, sum { … }, or in 1.0 a subscript, s{i}.
			arg := p.braces()
			if seq, ok := arg.(*Sequence); ok && len(seq.Elems) == 1 && p.version == V1 {
				x = &Index{at, x, seq.Elems}
			} else if isName {
				x = &Call{At{Start: name.Start}, x, []Expr{arg}}
			} else {
				p.fail(at.Pos(), "unexpected `{`; a sequence's element is s[i]")
			}
		case p.accept("."):
			x = &Select{at, x, p.name()}
		case p.accept("#"):
			x = &Operation{at, "#", []Expr{x, p.continuity()}}
		default:
			return x
		}
		spanning(p, from, x)
		p.nest()
	}
}

func (p *parser) index() Expr {
	if p.accept(":") {
		return nil
	}
	return p.expr()
}

// Derivative = ("∇" | "∇⊗" | "∇×" | "∇•") Derivative | Atom .
func (p *parser) derivative() Expr {
	t := p.peek()
	if t.kind == tokFixed && IsDerivative(t.text) {
		p.nest()
		return spanning(p, t.pos, &Operation{p.here(), p.take().text, []Expr{p.derivative()}})
	}
	return spanning(p, t.pos, p.atom())
}

func (p *parser) atom() Expr {
	at := p.here()
	switch p.peek().kind {
	case tokName:
		return p.name()
	case tokWord:
		return &Name{at, p.take().text}
	case tokInt:
		return &Literal{at, IntLiteral, p.take().text}
	case tokReal:
		return &Literal{at, RealLiteral, p.take().text}
	case tokString:
		return &Literal{at, StringLiteral, p.take().text}
	case tokFixed, tokEOF: // told apart by their text, below
	default:
		panic("syntax: unknown kind of token")
	}
	if p.at("||") && p.next > 0 {
		p.splitBars()
	}
	switch word := p.take().text; word {
	case "true", "false":
		return &Literal{at, BoolLiteral, word}
	case "π":
		return &Literal{at, RealLiteral, Pi}
	case "∞", "inf":
		return &Literal{at, RealLiteral, "inf"}
	case "(":
		return p.closedBy(")")
	case "|":
		return &Operation{at, "|", []Expr{p.closedBy("|")}}
	case "[":
		return &Tensor{at, list(p, "]", p.expr)}
	case "{":
		p.next--
		return p.braces()
	case "real", "int":
		p.expect("(")
		return &Operation{at, word, []Expr{p.closedBy(")")}}
	case "identity", "zeros", "nan":
		if word == "nan" && !p.at("[") {
			return &Literal{at, RealLiteral, word}
		}
		p.expect("[")
		return &Filled{at, word, list(p, "]", p.expr)}
	case "image", "load_image", "load", "load_sequence":
		p.expect("(")
		return &Load{at, strings.HasSuffix(word, "image"), p.closedBy(")")}
	}
	p.next--
	p.expected("an expression")
	return nil
}

func (p *parser) closedBy(mark string) Expr {
	x := p.expr()
	p.expect(mark)
	return x
}

// Braces = "{" [Exprs] "}" | "{" Expr "|" Iterators "}" .
func (p *parser) braces() Expr {
	return spanning(p, p.peek().pos, p.anyBraces())
}

func (p *parser) anyBraces() Expr {
	at := p.here()
	p.expect("{")
	if p.accept("}") {
		return &Sequence{At: at}
	}
	elems := []Expr{p.expr()}
	if p.accept("|") {
		return &Comprehension{at, elems[0], p.iterators("}")}
	}
	for p.accept(",") {
		elems = append(elems, p.expr())
	}
	p.expect("}")
	return &Sequence{at, elems}
}

// Strengths of the forms that bind more tightly than any binary operator.
const (
	PrefixStrength = 8 + iota
	PowerStrength
	SuffixStrength
	DerivativeStrength
	AtomStrength
)

// Strength returns how tightly an operator with this many operands binds. That of a
// conditional would be 0.
func Strength(op string, operands int) int {
	switch {
	case op == "^":
		return PowerStrength
	case op == "#":
		return SuffixStrength
	case IsDerivative(op):
		return DerivativeStrength
	case operands == 2:
		return binding[op]
	case op == "-" || op == "!":
		return PrefixStrength
	}
	return AtomStrength
}
