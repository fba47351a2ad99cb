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
	case p.startsDecl():
		return p.declRest(p.param(), Plain)
	}
	s := p.simpleStmt(at)
	p.expect(";")
	return s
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
	case p.at("stabilize") || p.at("die") || p.at("continue"):
		return &Jump{at, p.take().text}
	case p.peek().kind != tokName:
		p.expected("a statement")
	}
	name := p.name()
	for _, op := range []string{"=", "+=", "-=", "*=", "/=", "%="} {
		if p.accept(op) {
			return &Assign{at, name, strings.TrimSuffix(op, "="), p.expr()}
		}
	}
	switch {
	case p.at(".") && p.lookahead(2).is("("):
		p.fail(p.peek().pos, "a value has no methods; to add to a sequence, write %s = %[1]s @ x", name.Text)
	case p.at("[") || p.at("{") && !p.endsFirst("}") || p.at("."):
		p.fail(p.peek().pos, "only a whole variable can be assigned; give %s a new value that has the part changed", name.Text)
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
