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
}

// A bailout unwinds the parser to the enclosing statement or declaration.
type bailout struct{}

// Parse returns the tree of a file, or nil after it has logged errors.
func Parse(text string, log *source.Log) *Program {
	if len(text) > MaxSize {
		log.Errorf(source.Pos{}, "the file is larger than the limit of %d MiB", MaxSize>>20)
		return nil
	}
	return parse(text, V1, log, (*parser).program)
}

// ParseExpr returns the tree of one expression, or nil after it has logged errors.
func ParseExpr(text string, log *source.Log) Expr {
	return parse(text, V2, log, (*parser).expr)
}

func parse[T any](text string, version Version, log *source.Log, production func(*parser) T) (tree T) {
	p := &parser{log: log}
	p.tokens, p.version = scan(text, version, log)
	if log.Err() != nil {
		return tree
	}
	p.attempt(func() {
		result := production(p)
		if p.peek().kind != tokEOF {
			p.expected("the end of the file")
		}
		if !p.failed {
			tree = result
		}
	})
	return tree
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

// recovering runs f and, after an error, skips what is left of the statement.
func (p *parser) recovering(f func()) {
	start := p.next
	if p.attempt(f) {
		return
	}
	failedAt, open := p.next, 0
	for p.next = start; p.peek().kind != tokEOF; {
		switch {
		case p.at("{"):
			open++
		case p.at("}") && open == 0 && p.next > start:
			return
		case p.at("}"):
			open = max(open-1, 0)
		}
		ends := open == 0 && p.next >= failedAt && (p.at(";") || p.at("}"))
		p.next++
		if ends && !p.at("else") && !p.at(";") {
			return
		}
	}
	panic(bailout{})
}

func (p *parser) fail(pos source.Pos, format string, args ...any) {
	p.log.Errorf(pos, format, args...)
	p.failed = true
	panic(bailout{})
}

func (p *parser) expected(what string) {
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

func (p *parser) here() At { return At{p.peek().pos} }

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
	case text == ";": // it belongs to the line before
		p.fail(p.tokens[p.next-1].end, "expected `;`, found %s", p.peek())
	default:
		p.expected("`" + text + "`")
	}
}

func (p *parser) name() *Name {
	t := p.peek()
	if t.kind == tokFixed && reserved[p.version][t.text] {
		p.fail(t.pos, "`%s` is a reserved word, and cannot be a name", t.text)
	}
	if t.kind != tokName {
		p.expected("a name")
	}
	return &Name{expr{p.here()}, p.take().text}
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
