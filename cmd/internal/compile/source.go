package compile

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"unicode/utf16"

	"github.com/godiderot/diderot/frontend/imports"
	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/std"
)

// A Source is a Diderot file.
type Source struct {
	Path, Text string
	IsStandard bool // it comes with the compiler, and its Path is a name such as std/render

	// Imported gives the text of a file that is imported. If it is nil, that is read each time.
	Imported imports.Reader
}

// Read reads a source file, or one that comes with the compiler, such as std/render. Each file
// that it imports will be read only once, so all that is made from the Source sees the same text.
func Read(path string) (Source, error) {
	if _, err := os.Stat(path); err != nil && std.Names(path) {
		return readStandard(path)
	}
	text, err := ReadText(path)
	var mutex sync.Mutex
	readers := map[string]func() (string, error){}
	return Source{Path: path, Text: text, Imported: func(path string) (string, error) {
		mutex.Lock()
		defer mutex.Unlock()
		if readers[path] == nil {
			readers[path] = sync.OnceValues(func() (string, error) { return ReadText(path) })
		}
		return readers[path]()
	}}, err
}

func readStandard(name string) (Source, error) {
	text, ok := std.Text(name)
	if !ok {
		hint := cmp.Or(source.Suggestion(name, std.Programs()), "; those that do are "+strings.Join(std.Programs(), ", "))
		return Source{}, fmt.Errorf("%s is no file, and no program that comes with diderot%s", name, hint)
	}
	return Source{Path: name, Text: text, IsStandard: true}, nil
}

// ReadText returns the text of a source file.
func ReadText(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = f.Close() }() // it was only read
	src, err := ReadFrom(path, f)
	return src.Text, err
}

// ReadFrom is Read for a stream, which messages call path.
func ReadFrom(path string, r io.Reader) (Source, error) {
	text, err := io.ReadAll(io.LimitReader(r, syntax.MaxSize+1))
	return Source{Path: path, Text: decode(text)}, err
}

// decode also takes UTF-16, which is what Notepad means by "Unicode".
func decode(data []byte) string {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if len(data) >= 2 && len(data) <= syntax.MaxSize && order.Uint16(data) == '\ufeff' {
			units := make([]uint16, len(data)/2)
			_, _ = binary.Decode(data, order, units) // data is long enough
			return string(utf16.Decode(units))
		}
	}
	return string(data)
}

// Name returns the file's name without its folder.
func (s Source) Name() string { return filepath.Base(s.Path) }

// Stem returns the file's name without its folder and its extension.
func (s Source) Stem() string { return strings.TrimSuffix(s.Name(), filepath.Ext(s.Path)) }

// parse returns the tree of the source, with those of the files that it imports.
func (s Source) parse(log *source.Log) *syntax.Program {
	tree := syntax.Parse(s.Text, log)
	imports.Resolve(tree, s.Path, s.readImported, log)
	return tree
}

func (s Source) readImported(path string) (string, error) {
	if s.Imported == nil {
		return ReadText(path)
	}
	return s.Imported(path)
}

// WithImports returns s, and then the user's files that it imports, directly or not. One that
// cannot be read has the reason as its Text.
func (s Source) WithImports() []Source {
	all := []Source{s}
	if s.IsStandard || !strings.Contains(s.Text, "import") { // which saves parsing it
		return all
	}
	imports.ReadAll(s.Text, s.Path, func(path string) (string, error) {
		text, err := s.readImported(path)
		if all = append(all, Source{Path: path, Text: text}); err != nil {
			all[len(all)-1].Text = err.Error()
		}
		return text, err
	})
	return all
}

// Fingerprint returns a text that is equal for two sources only if they compile alike.
func (s Source) Fingerprint() string {
	text := fmt.Sprintf("%q", s.Name())
	for _, file := range s.WithImports() {
		text += fmt.Sprintf(" %q", file.Text)
	}
	return text
}
