package syntax

import (
	"slices"
	"strings"

	"github.com/godiderot/diderot/frontend/source"
)

// A Spelling is the word that stands for a symbol in ASCII. It is not reserved, so a
// declaration may hide it; after a backslash, it always means the symbol.
type Spelling struct {
	Symbol, Word string
	Operands     int
}

// Spellings has all the symbols but ∞, whose word is the reserved inf.
var Spellings = []Spelling{
	{"∇", "grad", 1}, {"∇⊗", "jacobian", 1}, {"∇•", "div", 1}, {"∇×", "curl", 1},
	{"•", "dot", 2}, {"×", "cross", 2}, {"⊗", "outer", 2}, {"⊛", "convolve", 2}, {"∘", "compose", 2},
	{"π", "pi", 0},
}

// Pi is the Text of the literal π.
const Pi = "3.14159265358979323846"

// SpellingOf returns the spelling of a symbol or of a word, which may have its backslash.
func SpellingOf(text string) (Spelling, bool) {
	at := slices.IndexFunc(Spellings, func(s Spelling) bool { return s.Symbol == text || s.Word == strings.TrimPrefix(text, `\`) })
	if at < 0 {
		return Spelling{}, false
	}
	return Spellings[at], true
}

// Words returns the words of all the spellings.
func Words() (words []string) {
	for _, s := range Spellings {
		words = append(words, s.Word)
	}
	return words
}

// IsDerivative reports whether an operator is ∇, ∇⊗, ∇• or ∇×.
func IsDerivative(op string) bool { return strings.HasPrefix(op, "∇") }

// A SymbolUse is what only the type checker can tell about one use of a symbol.
type SymbolUse struct {
	IsWord bool        // it is spelled as its word
	Hidden bool        // a declaration hides that word here
	Reach  source.Span // the operator and its operands, which for ∇f(a) is all of that
}
