package syntax

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/godiderot/diderot/frontend/source"
)

// A Version is one of the two syntaxes.
type Version int

// The syntaxes.
const (
	V1 Version = 1
	V2 Version = 2
)

type tokenKind uint8

const (
	tokEOF tokenKind = iota
	tokName
	tokInt
	tokReal
	tokString
	tokFixed // an operator, a mark or a reserved word
	tokWord  // the word for a symbol, after a backslash
)

type token struct {
	kind tokenKind
	text string // of a string, its value
	raw  string // as it is written
	gap  string // the spaces and comments before it
	pos  source.Pos
	end  source.Pos
}

func (t token) String() string {
	switch t.kind {
	case tokEOF:
		return "the end of the file"
	case tokString:
		return "the string " + strconv.Quote(t.text)
	case tokName, tokInt, tokReal, tokFixed, tokWord:
		return "`" + t.text + "`"
	}
	panic("syntax: unknown kind of token")
}

// halves returns the two bars of a ||.
func (t token) halves() (first, second token) {
	middle := t.pos.Right(1)
	return token{tokFixed, "|", "|", t.gap, t.pos, middle}, token{tokFixed, "|", "|", "", middle, t.end}
}

// operators lists the operators and the punctuation. A longer one comes before any that is its
// prefix.
var operators = strings.Fields(`∇⊗ ∇× ∇• ∇⋅ .. || && <= == != >= += -= *= /= %=
	∇ ⊛ • ⋅ × ⊗ ∘ ∞ + - * / % ^ @ < > = ! ( ) [ ] { } , ; : # | .`)

var reserved = map[Version]map[string]bool{
	V1: wordSet(sharedWords + " global initially load"),
	V2: wordSet(sharedWords + ` const create_array create_collection initialize
		load_image load_sequence mat2 mat3 mat4 start`),
}

const sharedWords = `bool continue die else false field foreach function identity if image in inf
	input int kernel nan new output print real return stabilize strand string tensor true update
	vec2 vec3 vec4 zeros π`

// LeadingWords are the words that start a statement or a declaration, apart from the names of
// types.
var LeadingWords = strings.Fields(`if else foreach print return new stabilize die continue const input output function
	strand initialize start update global initially create_array create_collection`)

func wordSet(words string) map[string]bool {
	set := map[string]bool{}
	for _, word := range strings.Fields(words) {
		set[word] = true
	}
	return set
}

// lookAlikes maps characters that word processors and keyboards offer to the
// ones that the language means.
var lookAlikes = map[rune]string{
	'·': "•", '∙': "•", '●': "•", '・': "•", '‧': "•", '⦁': "•", '\u0387': "•",
	'−': "-", '–': "-", '—': "-", '‐': "-", '‑': "-", '‒': "-",
	'▽': "∇", '▿': "∇", '▼': "∇", '⛛': "∇", '𝛁': "∇", '𝛻': "∇", '𝜵': "∇", '𝝯': "∇", '𝞩': "∇",
	'✕': "×", '⨯': "×", '✖': "×", '⨉': "×", '⨂': "⊗", 'ⓧ': "⊗", 'Ⓧ': "⊗", '⍟': "⊛", '✪': "⊛",
	'∗': "*", '⁎': "*", '÷': "/", '∕': "/", '⁄': "/", '◦': "∘", '○': "∘", '°': "∘", '⚬': "∘", '♾': "∞",
	'“': `"`, '”': `"`, '„': `"`, '’': "'", '‘': "'", '′': "'",
	'≤': "<=", '≥': ">=", '⩽': "<=", '⩾': ">=", '≠': "!=", '∣': "|", '‖': "|", '∥': "|", '…': "..",
	'\u037e': ";", '∶': ":", '²': "^2", '³': "^3", '√': "sqrt", '¬': "!", '∧': "&&", '∨': "||",
}

// lookAlike returns what a character was probably meant for.
func lookAlike(r rune) (string, bool) {
	if '！' <= r && r <= '～' && !unicode.IsLetter(r) { // the full-width forms of ASCII
		return string(r - '！' + '!'), true
	}
	meant, ok := lookAlikes[r]
	return meant, ok
}
