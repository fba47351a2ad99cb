package gogen

import (
	"regexp"
	"sync"

	"github.com/godiderot/diderot/frontend/source"
)

// maxQuoted is the most letters of a source line that a comment shows.
const maxQuoted = 90

var beforeComment = regexp.MustCompile(`^(?:[^"/]|"(?:\\.|[^"\\])*"|/[^/]|/$)*`)

// Quoter returns a function that gives the text of the comment for a line of a source, as
// in "line 48: real now = F(x) - level;". The line's own comment is left out.
func Quoter(text string) func(source.Pos) string {
	lines := source.Lines(text)
	var quotes sync.Map // a line may be long, and be asked for often
	return func(pos source.Pos) string {
		line := source.Pos{File: pos.File, Line: pos.Line}
		if known, ok := quotes.Load(line); ok {
			return known.(string)
		}
		code := beforeComment.FindString(string(pos.Text(lines).Line(pos.Line)))
		letters := []rune(OneLine(code))
		if len(letters) > maxQuoted {
			letters = append(letters[:maxQuoted], '…')
		}
		quote := OneLine(pos.LineName()) + ": " + string(letters)
		quotes.Store(line, quote)
		return quote
	}
}
