package syntax

import (
	"cmp"
	"strings"
)

// Block = "{" {Stmt} "}" .
func (p *parser) block() *Block {
	b := &Block{At: p.here()}
	p.expect("{")
	for !p.closes(b.Pos()) {
		if (p.at("update") || p.at("stabilize")) && p.lookahead(1).is("{") {
			p.stop(cmp.Or(p.unclosed, b.Pos()), "this `{` has no closing `}`")
		}
		if d := p.recovering(func() { b.Stmts = append(b.Stmts, p.stmt()) }); d != nil {
			b.Stmts = append(b.Stmts, d)
		}
	}
	return spanning(p, b.Start, b)
}

func (p *parser) stmt() Stmt {
	defer p.restore(p.depth)
	p.nest()
	p.leader = p.next
	return spanning(p, p.peek().pos, p.anyStmt())
}

func (p *parser) anyStmt() Stmt {
	at := p.here()
	switch {
	case p.at("{"):
		return p.block()
	case p.accept(";"):
		return &Block{At: at}
	case p.accept("if"): // "if" "(" Expr ")" Stmt ["else" Stmt]
		p.expect("(")
		s := &If{At: at, Cond: p.expr()}
		p.expect(")")
		s.Then = p.stmt()
		if p.accept("else") {
			s.Else = p.stmt()
		}
		return s
	case p.accept("foreach"): // "foreach" "(" Iterator ")" Stmt
		p.expect("(")
		it := p.iterator()
		p.expect(")")
		return &Foreach{at, it, p.stmt()}
	case p.atWord("while", "("): // "while" "(" Expr ")" Stmt
		p.next += 2
		return &While{at, p.closedBy(")"), p.stmt()}
	case p.startsDecl():
		return p.declOrFormula(p.param())
	}
	s := p.simpleStmt(at)
	p.expect(";")
	return s
}

// atWord reports whether a word that is not reserved comes next, and then a mark that could
// not follow a variable of that name.
func (p *parser) atWord(word, mark string) bool {
	return p.peek().kind == tokName && p.peek().text == word && p.lookahead(1).is(mark)
}

func (p *parser) startsDecl() bool {
	t, next := p.peek(), p.lookahead(1)
	if t.kind == tokName { // a strand's name, perhaps as S[] or S{}
		return next.kind == tokName || next.is("[") && p.lookahead(2).is("]") || next.is("{") && p.lookahead(2).is("}")
	}
	return t.kind == tokFixed && typeWords[t.text]
}

func (p *parser) simpleStmt(at At) Stmt {
	switch {
	case p.accept("print"):
		p.expect("(")
		return &Print{at, list(p, ")", p.expr)}
	case p.accept("return"):
		return &Return{at, p.expr()}
	case p.accept("new"):
		return p.newStrand()
	case p.at("stabilize") || p.at("die") || p.at("continue") || p.atWord("break", ";"):
		return &Jump{at, p.take().text}
	case p.peek().kind != tokName:
		p.expected("a statement")
	}
	return p.assignment(at)
}

// Assign = name {"[" Indices "]" | "{" Expr "}"} ("=" | "+=" | "-=" | "*=" | "/=" | "%=") Expr .
func (p *parser) assignment(at At) *Assign {
	name := p.name()
	s := &Assign{At: at, Target: name}
	for p.at("[") || p.version == V1 && p.at("{") && !p.endsFirst("}") {
		p.nest()
		index := &Index{At: p.here(), X: s.Target}
		if p.take().text == "[" {
			index.Indices = list(p, "]", p.index)
		} else {
			index.Indices = []Expr{p.closedBy("}")}
		}
		s.Target = spanning(p, at.Start, index)
	}
	for _, op := range []string{"=", "+=", "-=", "*=", "/=", "%="} {
		if p.accept(op) {
			s.Op, s.Value = strings.TrimSuffix(op, "="), p.expr()
			return s
		}
	}
	switch {
	case p.at(".") && p.lookahead(2).is("("):
		p.fail(p.peek().pos, "a value has no methods; to add to a sequence, write %s = %[1]s @ x", name.Text)
	case p.at(".") || p.at("{") && !p.endsFirst("}"):
		p.fail(p.peek().pos, "only a variable or one of its elements can be assigned, as in %s[0] = x", name.Text)
	case name.Text == "break":
		p.expected("`;`")
	}
	p.expected("`=`")
	return nil
}

// New = name "(" [Exprs] ")" .
func (p *parser) newStrand() *New {
	s := &New{At: p.here(), Name: p.name()}
	p.expect("(")
	s.Args = list(p, ")", p.expr)
	return s
}
