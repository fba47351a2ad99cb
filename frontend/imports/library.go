package imports

import (
	"sync"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/std"
)

// Library returns the tree of a file of the library, without those of its imports.
func Library(name string) *syntax.Program {
	text, _ := std.Text(name) // the caller has the name from package std
	return syntax.Parse(text, &source.Log{})
}

// Declaring returns the name of the library's file that has a function, or "".
func Declaring(function string) string { return libraryFiles()[function] }

var libraryFiles = sync.OnceValue(func() map[string]string {
	files := map[string]string{}
	for _, name := range std.Library() {
		for _, global := range Library(name).Globals {
			if f, ok := global.(*syntax.Function); ok {
				files[f.Name.Text] = name
			}
		}
	}
	return files
})
