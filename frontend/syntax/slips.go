package syntax

import (
	"cmp"
	"slices"
	"strings"

	"github.com/godiderot/diderot/frontend/source"
)

// This file guesses what was meant by text that is wrong.

// foreignWords start a statement in other languages.
var foreignWords = map[string]string{
	"while":   "the condition of a loop stands in parentheses, as in while (i < n)",
	"for":     "there is no for loop; write foreach (int i in 0..n-1), or while (i < n)",
	"import":  "an import stands among the globals, above any initialize block and the strand",
	"include": `write import "shapes.diderot";`,
	"elif":    "write `else if`",
	"def":     "write a function as in `function real f(real x) = x;`",
	"#":       "a comment starts with //, and there is no #include or #define; write `import \"shapes.diderot\";`, or `const int N = 3;` in #version 2.0",
}

// foreignMarks has advice for operators of other languages. A key is the text of one token, or
// of two tokens that follow each other.
var foreignMarks = map[string]string{
	"and": "write &&", "or": "write ||", "not": "write !", "**": "write ^ for a power", "++": "write x += 1", "--": "write x -= 1",
	"&": "write && for `and`", "?": "a choice is written `a if c else b`", "'": "a string has double quotes",
}

// refuseSlip fails with specific advice if the text here is a common mistake. Otherwise it
// returns, and the caller reports what it expected.
func (p *parser) refuseSlip() {
	p.refuseLeader()
	t, next, last := p.peek(), p.lookahead(1), p.tokens[max(p.next-1, 0)]
	for _, mark := range []token{t, last, {raw: last.raw + t.raw, pos: last.pos}, {raw: t.raw + next.raw, pos: t.pos}} {
		if advice := foreignMarks[mark.raw]; advice != "" {
			p.fail(mark.pos, "there is no `%s`; %s", mark.raw, advice)
		}
	}
	switch {
	case t.raw == "f" && t.gap == "" && (last.kind == tokReal || last.kind == tokInt):
		p.fail(t.pos, "a number has no suffix; write %s", last.raw)
	case t.kind == tokFixed && typeWords[t.text] && strings.ContainsAny(t.text, "234") && next.is("("):
		p.fail(t.pos, "%s is a type, and makes no value; write the components in brackets, as in [1, 2]", t.text)
	}
}

// refuseLeader fails if the statement starts with a word of another language, or with a
// misspelled keyword.
func (p *parser) refuseLeader() {
	at := func(n int) token { return p.lookahead(p.leader + n - p.next) }
	first, second := at(0), at(1)
	isVariable := second.kind == tokFixed && !reserved[p.version][second.text] && !slices.ContainsFunc([]string{"(", "{", "[", ";"}, second.is)
	isLoop := first.text == "while" && second.is("(")
	if first.is("#") || first.kind == tokName && !isVariable && !isLoop && foreignWords[first.text] != "" {
		p.fail(first.pos, "%s", foreignWords[first.text])
	}
	if first.kind != tokName || isVariable || isLoop || second.kind == tokName && at(2).is("=") {
		return
	}
	words := slices.DeleteFunc(slices.Clone(LeadingWords), func(word string) bool { return !reserved[p.version][word] })
	switch hint := source.Suggestion(first.text, words); {
	case hint != "":
		p.fail(first.pos, "nothing starts with %s%s", first.text, hint)
	case second.kind == tokFixed && typeWords[second.text]:
		p.fail(first.pos, "%s cannot stand before a type; only input, output, const and function can", first.text)
	}
}

// hintVersion fails if the next token is a keyword of the other version of the syntax, and
// says so.
func (p *parser) hintVersion() {
	if t := p.peek(); t.kind == tokName && p.version.Lacks(t.text) != "" {
		p.fail(t.pos, "%s", p.version.Lacks(t.text))
	}
}

// Lacks returns a message if a word belongs to the other syntax, and otherwise "".
func (v Version) Lacks(word string) string {
	switch {
	case reserved[v][word]:
	case reserved[V2][word]:
		return "`" + word + "` needs #version 2.0 at the top of the file"
	case reserved[V1][word]:
		return "`" + word + "` belongs to version 1.0, and this file is 2.0"
	}
	return ""
}

// endsFirst reports whether a semicolon comes before the next such mark. No expression has a
// semicolon, so an `if` with one before its `else`, or a `{` with one before its `}`, starts a
// statement.
func (p *parser) endsFirst(mark string) bool {
	at := slices.IndexFunc(p.tokens[p.next:], func(t token) bool { return t.is(mark) || t.is(";") })
	return at >= 0 && p.tokens[p.next+at].is(";")
}

// atSection reports whether the next token is the end of the file, or starts a line and can
// only begin the strand's definition or the creation of the strands.
func (p *parser) atSection() bool {
	isWord := slices.ContainsFunc([]string{"strand", "initially", "create_array", "create_collection"}, p.at)
	return p.peek().kind == tokEOF || isWord && strings.ContainsAny(p.peek().gap, "\r\n")
}

// closes takes the brace that closes the one at open, if that comes next.
func (p *parser) closes(open source.Pos) bool {
	t := p.peek()
	if p.atSection() {
		p.stop(cmp.Or(p.unclosed, open), "this `{` has no closing `}`")
	}
	// A closing brace to the left of the line that opened its block probably belongs to an
	// outer block, so this block is the one to blame if a brace turns out to be missing.
	if margin := t.pos.Col - 1; t.is("}") && p.unclosed == (source.Pos{}) && t.pos.Line > open.Line {
		line := p.text[open.Line-1]
		if int(margin) < len(line)-len(strings.TrimLeft(line, " \t")) {
			p.unclosed = open
		}
	}
	return p.accept("}")
}
