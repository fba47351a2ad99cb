package syntax

import "github.com/godiderot/diderot/frontend/source"

// Limits on source text.
const (
	MaxSize    = 4 << 20 // bytes
	MaxTokens  = 500_000
	MaxNesting = 2000 // levels of the tree, of which each operator in a chain is one
)

type parser struct {
	tokens  []token
	next    int
	version Version
	depth   int
	log     *source.Log
	failed  bool

	// These serve only after errors.
	text      source.Text
	leader    int        // the first token of the statement or declaration
	declaring *Decl      // whose value is being parsed
	unclosed  source.Pos // a brace that seems to lack its partner
	stopped   bool
}

// A bailout unwinds the parser to the enclosing statement or declaration.
type bailout struct{}

// Parse returns the tree of a file. If it logs errors, the tree is its best guess at what was
// meant, and is marked Partial if some text had to be skipped.
func Parse(text string, log *source.Log) *Program { return ParseImported(text, nil, log) }

// ParseImported is Parse for a file that a program imports.
func ParseImported(text string, file *source.Imported, log *source.Log) *Program {
	if len(text) > MaxSize {
		var place source.Pos
		if file != nil {
			place = file.At
		}
		log.Errorf(place, "the file is larger than the limit of %d MiB", MaxSize>>20)
		return &Program{File: file, Partial: true}
	}
	p := newParser(text, file, V1, log)
	prog := &Program{File: file, Text: p.text, Version: p.version}
	p.toEnd(func() { p.program(prog) })
	prog.Partial = p.failed
	return prog
}

// ParseExpr returns the tree of one expression, or nil after it has logged errors.
func ParseExpr(text string, log *source.Log) (e Expr) {
	p := newParser(text, nil, V2, log)
	if p.toEnd(func() { e = p.expr() }); log.Err() != nil {
		return nil
	}
	return e
}

func newParser(text string, file *source.Imported, version Version, log *source.Log) *parser {
	s := scan(text, file, version, log)
	if s.lossy { // the tokens are unreliable, so the parser's errors would only mislead
		log = &source.Log{}
	}
	return &parser{tokens: s.tokens, version: s.version, log: log, failed: s.lossy, text: source.Lines(text)}
}

func (p *parser) toEnd(production func()) {
	p.attempt(func() {
		if production(); p.peek().kind != tokEOF {
			p.expected("the end of the file")
		}
	})
}

// attempt runs f and reports whether it met no error.
func (p *parser) attempt(f func()) (ok bool) {
	depth := p.depth
	defer func() {
		p.depth = depth
		if r := recover(); r != nil && r != (bailout{}) {
			panic(r)
		}
	}()
	f()
	return true
}

// recovering runs f and, after an error, skips the rest of the statement. If the statement had
// already named a variable, it returns that declaration without a value, so that uses of the
// variable cause no more errors.
func (p *parser) recovering(f func()) (declared *Decl) {
	start := p.next
	if p.leader, p.declaring = start, nil; p.attempt(f) {
		return nil
	}
	declared, p.declaring = p.declaring, nil
	failedAt, open, isFor := p.next, 0, p.tokens[start].raw == "for"
	for p.next = start; !p.stopped && p.peek().kind != tokEOF; {
		switch {
		case p.next > start && (p.atSection() || p.at("}") && open == 0):
			return declared
		case p.at("{") || isFor && p.at("("):
			open++
		case p.at("}") || isFor && p.at(")"):
			open = max(open-1, 0)
		}
		ends := open == 0 && p.next >= failedAt && (p.at(";") || p.at("}"))
		p.next++
		if ends && !p.at("else") && !p.at(";") {
			return declared
		}
	}
	p.stopped = true
	panic(bailout{})
}

// stop logs an error and ends the parse. It is for faults that recovery would only report
// again.
func (p *parser) stop(pos source.Pos, format string, args ...any) {
	p.stopped = true
	p.fail(pos, format, args...)
}

func (p *parser) fail(pos source.Pos, format string, args ...any) {
	p.log.Errorf(pos, format, args...)
	p.bail()
}

func (p *parser) bail() {
	p.failed = true
	panic(bailout{})
}

func (p *parser) expected(what string) {
	p.refuseSlip()
	p.fail(p.peek().pos, "expected %s, found %s", what, p.peek())
}

// nest counts one more level of the tree, until the caller restores depth.
func (p *parser) nest() {
	if p.depth++; p.depth > MaxNesting {
		p.fail(p.peek().pos, "this is nested more than %d deep; name some of its parts", MaxNesting)
	}
}

func (p *parser) restore(depth int) { p.depth = depth }

func (p *parser) peek() token { return p.lookahead(0) }

func (p *parser) lookahead(n int) token { return p.tokens[min(p.next+n, len(p.tokens)-1)] }

func (t token) is(text string) bool { return t.kind == tokFixed && t.text == text }

func (p *parser) at(text string) bool { return p.peek().is(text) }

func (p *parser) here() At { return At{Start: p.peek().pos} }

// spanning gives n, which has just been parsed, the span that began at from.
func spanning[N Node](p *parser, from source.Pos, n N) N {
	at := n.Place()
	if at.Outer = (source.Span{From: from, To: p.tokens[p.next-1].end}); at.Span == (source.Span{}) {
		at.Span = at.Outer
	}
	return n
}

func (p *parser) take() token {
	t := p.peek()
	p.next++
	return t
}

func (p *parser) accept(text string) bool {
	if !p.at(text) {
		return false
	}
	p.next++
	return true
}

func (p *parser) expect(text string) {
	switch {
	case p.accept(text):
	case text == ";":
		p.refuseSlip()
		end := p.tokens[p.next-1].end
		p.log.Errorf(end, "expected `;`, found %s", p.peek())
		if end.Line == p.peek().pos.Line && !p.at("}") { // so more than a semicolon may be wrong
			p.bail()
		}
	case text == ")" && p.at("="):
		p.fail(p.peek().pos, "expected `)`, found `=`; to compare, write ==")
	default:
		p.expected("`" + text + "`")
	}
}

func (p *parser) name() *Name {
	t := p.peek()
	if t.kind == tokFixed && reserved[p.version][t.text] {
		p.refuseLeader()
		p.fail(t.pos, "`%s` is a reserved word, and cannot be a name", t.text)
	}
	if t.kind != tokName {
		p.expected("a name")
	}
	return spanning(p, t.pos, &Name{p.here(), p.take().text})
}

// list parses items with commas between them, and then the closing mark.
func list[T any](p *parser, closing string, item func() T) []T {
	var items []T
	for !p.accept(closing) {
		if len(items) > 0 && !p.accept(",") {
			p.expected("`,` or `" + closing + "`")
		}
		items = append(items, item())
	}
	return items
}
