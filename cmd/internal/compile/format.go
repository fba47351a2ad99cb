package compile

import (
	"errors"

	"github.com/godiderot/diderot/frontend/check"
	"github.com/godiderot/diderot/frontend/format"
)

// Format returns the source laid out, with its symbols spelled as asked. It needs
// only a program that parses, and reads no image.
func (s Source) Format(to format.Spelling) (text string, err error) {
	defer guard(s, &err)
	if text, err = format.Source(s.Path, s.Text); err != nil || to == format.AsWritten {
		return text, err
	}
	notes, wasValid := s.takeNotes(text)
	text, err = format.Source(s.Path, format.Respell(text, to, notes.Symbols))
	if _, valid := s.takeNotes(text); err != nil || wasValid && !valid {
		return "", s.blame(errors.New("its symbols cannot be spelled that way within the limits on size and nesting"))
	}
	return text, nil
}

// takeNotes checks another text in s's place. An imported function may hide a symbol's word.
func (s Source) takeNotes(text string) (notes *check.Notes, valid bool) {
	options := Options{Notes: check.NewNotes()}
	options.LongInt, s.Text = true, text
	return options.Notes, Analyze(s, options, nil).Err() == nil
}
