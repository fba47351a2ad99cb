package syntax

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/godiderot/diderot/frontend/source"
)

type scanner struct {
	rest    string
	pos     source.Pos
	version Version
	log     *source.Log
	tokens  []token
	after   string // what followed the last token
	header  token  // the #version line, if any
	lossy   bool   // errors have made tokens unreliable
}

var versionLine = regexp.MustCompile(`^#[ \t]*version[ \t]+([0-9]+(?:\.[0-9]+)*)`)

// scan finds the tokens of text, the last being tokEOF. The version is that of
// a leading #version line, or else the given one.
func scan(text string, file *source.Imported, version Version, log *source.Log) *scanner {
	text = strings.TrimPrefix(text, "\ufeff")
	s := &scanner{rest: text, after: text, pos: source.Pos{File: file, Line: 1, Col: 1}, version: version, log: log}
	s.skipSpace()
	if m := versionLine.FindStringSubmatch(s.rest); m != nil {
		switch major, _, _ := strings.Cut(m[1], "."); major {
		case "1":
			s.version = V1
		case "2":
			s.version = V2
		default:
			s.fail(s.pos, "unknown version %s; write #version 1.0 or #version 2.0", m[1])
		}
		s.header = s.begin()
		s.advance(len(m[0]))
		s.header.text = "#version " + m[1]
		s.finish(&s.header)
	}
	for s.skipSpace(); s.rest != ""; s.skipSpace() {
		if len(s.tokens) == MaxTokens {
			s.fail(s.pos, "the file has more than the limit of %d names, numbers and operators", MaxTokens)
			break
		}
		s.scanToken()
	}
	eof := s.begin()
	eof.kind, eof.end = tokEOF, s.pos
	s.tokens = append(s.tokens, eof)
	return s
}

func (s *scanner) fail(pos source.Pos, format string, args ...any) {
	s.log.Errorf(pos, format, args...)
	s.lossy = true
}

func (s *scanner) begin() token {
	return token{kind: tokFixed, pos: s.pos, gap: s.after[:len(s.after)-len(s.rest)]}
}

func (s *scanner) finish(t *token) {
	t.raw, t.end, s.after = s.after[len(t.gap):len(s.after)-len(s.rest)], s.pos, s.rest
}

// advance consumes n bytes and returns them.
func (s *scanner) advance(n int) string {
	text := s.rest[:n]
	for i, r := range text {
		s.pos.Col++
		if r == '\n' || r == '\r' && !strings.HasPrefix(s.rest[i+1:], "\n") {
			s.pos.Line, s.pos.Col = s.pos.Line+1, 1
		}
	}
	s.rest = s.rest[n:]
	return text
}

// span returns how many bytes from offset on are characters that satisfy ok.
func (s *scanner) span(offset int, ok func(rune) bool) int {
	return len(s.rest) - offset - len(strings.TrimLeftFunc(s.rest[offset:], ok))
}

func (s *scanner) skipSpace() {
	for {
		s.advance(s.span(0, unicode.IsSpace))
		switch {
		case strings.HasPrefix(s.rest, "//"):
			s.advance(s.span(0, func(r rune) bool { return r != '\n' && r != '\r' }))
		case strings.HasPrefix(s.rest, "/*"):
			end := strings.Index(s.rest[2:], "*/")
			if end < 0 {
				s.fail(s.pos, "this comment has no closing */")
				end = len(s.rest) - 4
			}
			s.advance(end + 4)
		default:
			return
		}
	}
}

func (s *scanner) scanToken() {
	t := s.begin()
	r, size := utf8.DecodeRuneInString(s.rest)
	switch {
	case unicode.IsLetter(r):
		t.text = s.advance(s.span(0, source.IsNameChar))
		if !reserved[s.version][t.text] {
			t.kind = tokName
		}
	case isDigit(r) || r == '.' && s.span(1, isDigit) > 0:
		t.kind, t.text = s.scanNumber()
	case r == '"':
		t.kind, t.text = tokString, s.scanString()
	case r == '\\' && s.span(1, unicode.IsLetter) > 0:
		t.kind, t.text = tokWord, s.advance(1+s.span(1, source.IsNameChar))
		if _, ok := SpellingOf(t.text); !ok {
			s.fail(t.pos, "a backslash stands only before one of %s", strings.Join(Words(), ", "))
		}
	default:
		for _, op := range operators {
			if strings.HasPrefix(s.rest, op) {
				t.text = strings.Replace(s.advance(len(op)), "⋅", "•", 1)
				break
			}
		}
		if t.text == "" {
			if t.text = s.reportStray(r, size); t.text == "" {
				return
			}
		}
	}
	s.finish(&t)
	if n := len(s.tokens); n > 0 && s.tokens[n-1].is("∇") && t.gap == "" && slices.Contains(operators, "∇"+t.text) {
		s.tokens[n-1].text, s.tokens[n-1].end = "∇"+t.text, t.end // one of the two was a look-alike
		return
	}
	s.tokens = append(s.tokens, t)
}

// reportStray skips a character, and returns the operator that it was meant for, if any.
func (s *scanner) reportStray(r rune, size int) string {
	meant, ok := lookAlike(r)
	switch n := len(s.tokens); {
	case r == '²' && n > 0 && s.tokens[n-1].is("∇"):
		s.log.Errorf(s.pos, "there is no ∇²; write ∇•∇ for the Laplacian, or ∇⊗∇ for the Hessian")
	case foreignMarks[string(r)] != "":
		s.log.Errorf(s.pos, "there is no `%c`; %s", r, foreignMarks[string(r)])
	case ok:
		s.log.Errorf(s.pos, "unexpected character `%c` (%U); write `%s`", r, r, meant)
	case r == utf8.RuneError && size == 1:
		s.log.Errorf(s.pos, "the byte 0x%02x is not UTF-8; save the file as UTF-8", s.rest[0])
	case unicode.In(r, unicode.Cf, unicode.Variation_Selector):
		s.log.Errorf(s.pos, "unexpected invisible character (%U); delete it", r)
	default:
		s.log.Errorf(s.pos, "unexpected character %q (%U)", r, r)
	}
	if s.advance(size); !slices.Contains(operators, meant) {
		meant, s.lossy = "", true
	}
	return meant
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func (s *scanner) scanNumber() (tokenKind, string) {
	kind, n := tokInt, s.span(0, isDigit)
	if strings.HasPrefix(s.rest[n:], ".") && !strings.HasPrefix(s.rest[n:], "..") {
		kind, n = tokReal, n+1+s.span(n+1, isDigit)
	}
	if n+1 < len(s.rest) && s.rest[n]|0x20 == 'e' {
		start := n + 1
		if s.rest[start] == '+' || s.rest[start] == '-' {
			start++
		}
		if digits := s.span(start, isDigit); digits > 0 {
			kind, n = tokReal, start+digits
		}
	}
	return kind, s.advance(n)
}

func (s *scanner) scanString() string {
	start := s.pos
	s.advance(1)
	var value strings.Builder
	for {
		value.WriteString(s.advance(s.span(0, func(r rune) bool { return !strings.ContainsRune("\"\\\n\r", r) })))
		switch {
		case strings.HasPrefix(s.rest, `"`):
			s.advance(1)
			return value.String()
		case strings.HasPrefix(s.rest, `\`):
			value.WriteByte(s.scanEscape())
		default:
			s.fail(start, "this string has no closing quote on its line")
			return value.String()
		}
	}
}

func (s *scanner) scanEscape() byte {
	pos := s.pos
	s.advance(1)
	if s.span(0, isDigit) >= 3 {
		code, err := strconv.ParseUint(s.advance(3), 10, 8)
		if err != nil {
			s.log.Errorf(pos, `an escape \ddd is a decimal number up to 255`)
		}
		return byte(code)
	}
	if s.rest != "" {
		if i := strings.IndexByte(`abfnrtv\"`, s.rest[0]); i >= 0 {
			s.advance(1)
			return "\a\b\f\n\r\t\v\\\""[i]
		}
	}
	s.log.Errorf(pos, `unknown escape; a string takes \a \b \f \n \r \t \v \\ \" and \ddd`)
	return '?'
}

// A Token is a name, a number, a string or a mark, as it is written.
type Token struct {
	Gap  string // the spaces and comments before it
	Text string
	source.Span
}

// Tokens returns the tokens of a file that parses. A #version line is one token. A || is two,
// since it may end two norms. The last token is empty, and stands for the end of the file.
func Tokens(text string) (tokens []Token) {
	s := scan(text, nil, V1, &source.Log{})
	add := func(t token) { tokens = append(tokens, Token{t.gap, t.raw, source.Span{From: t.pos, To: t.end}}) }
	if s.header.raw = s.header.text; s.header.text != "" {
		add(s.header)
	}
	for _, t := range s.tokens {
		if t.is("||") {
			var first token
			first, t = t.halves()
			add(first)
		}
		add(t)
	}
	return tokens
}
