package syntax

import (
	"regexp"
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
}

var versionLine = regexp.MustCompile(`^#[ \t]*version[ \t]+([0-9]+(?:\.[0-9]+)*)`)

// scan returns the tokens of text, the last being tokEOF. The version is that of
// a leading #version line, or else the given one.
func scan(text string, version Version, log *source.Log) ([]token, Version) {
	s := &scanner{rest: strings.TrimPrefix(text, "\ufeff"), pos: source.Pos{Line: 1, Col: 1}, version: version, log: log}
	s.skipSpace()
	if m := versionLine.FindStringSubmatch(s.rest); m != nil {
		switch major, _, _ := strings.Cut(m[1], "."); major {
		case "1":
			s.version = V1
		case "2":
			s.version = V2
		default:
			log.Errorf(s.pos, "unknown version %s; write #version 1.0 or #version 2.0", m[1])
		}
		s.advance(len(m[0]))
	}
	for s.skipSpace(); s.rest != ""; s.skipSpace() {
		if len(s.tokens) == MaxTokens {
			log.Errorf(s.pos, "the file has more than the limit of %d names, numbers and operators", MaxTokens)
			break
		}
		s.scanToken()
	}
	return append(s.tokens, token{kind: tokEOF, pos: s.pos, end: s.pos}), s.version
}

// advance consumes n bytes and returns them.
func (s *scanner) advance(n int) string {
	text := s.rest[:n]
	for i, r := range text {
		s.pos.Col++
		if r == '\n' || r == '\r' && !strings.HasPrefix(s.rest[i+1:], "\n") {
			s.pos = source.Pos{Line: s.pos.Line + 1, Col: 1}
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
				s.log.Errorf(s.pos, "this comment has no closing */")
				end = len(s.rest) - 4
			}
			s.advance(end + 4)
		default:
			return
		}
	}
}

func (s *scanner) scanToken() {
	t := token{kind: tokFixed, pos: s.pos}
	r, size := utf8.DecodeRuneInString(s.rest)
	switch {
	case unicode.IsLetter(r):
		t.text = s.advance(s.span(0, isNamePart))
		if !reserved[s.version][t.text] {
			t.kind = tokName
		}
	case isDigit(r) || r == '.' && s.span(1, isDigit) > 0:
		t.kind, t.text = s.scanNumber()
	case r == '"':
		t.kind, t.text = tokString, s.scanString()
	default:
		for _, op := range operators {
			if strings.HasPrefix(s.rest, op) {
				t.text = strings.Replace(s.advance(len(op)), "⋅", "•", 1)
				break
			}
		}
		if t.text == "" {
			s.reportStray(r, size)
			return
		}
	}
	t.end = s.pos
	s.tokens = append(s.tokens, t)
}

func (s *scanner) reportStray(r rune, size int) {
	switch meant, ok := lookAlike(r); {
	case ok:
		s.log.Errorf(s.pos, "unexpected character `%c` (%U); write `%s`", r, r, meant)
	case r == utf8.RuneError && size == 1:
		s.log.Errorf(s.pos, "the byte 0x%02x is not UTF-8; save the file as UTF-8", s.rest[0])
	case unicode.In(r, unicode.Cf, unicode.Variation_Selector):
		s.log.Errorf(s.pos, "unexpected invisible character (%U); delete it", r)
	default:
		s.log.Errorf(s.pos, "unexpected character %q (%U)", r, r)
	}
	s.advance(size)
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func isNamePart(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsMark(r) || isDigit(r) || r == '_' || r == '\''
}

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
			s.log.Errorf(start, "this string has no closing quote on its line")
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
