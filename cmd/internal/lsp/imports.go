package lsp

import (
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"go.lsp.dev/uri"

	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/safefile"
	"github.com/godiderot/diderot/frontend/source"
)

// read returns the text of an imported file as the editor has it, saved or not.
func (s *server) read(path string) (string, error) {
	for _, d := range s.documents {
		if sameFile(d.Path, path) {
			return d.Text, nil
		}
	}
	return compile.ReadText(path)
}

// sameFile also holds for a file that is open and has never been saved.
func sameFile(a, b string) bool { return a == b || safefile.Same(a, b) }

// recheckImporters checks the open files again that import one which has changed.
func (s *server) recheckImporters(ctx context.Context, changed string) (err error) {
	for _, name := range slices.Sorted(maps.Keys(s.documents)) {
		if d := s.documents[name]; slices.ContainsFunc(d.imports, func(path string) bool { return sameFile(path, changed) }) {
			err = errors.Join(err, s.take(ctx, newDocument(d.uri, d.version, d.Text, d.images, s.read)))
		}
	}
	return err
}

// uriOf returns where an editor finds an imported file. One of the library is inside this
// command, so it is copied to the user's cache folder.
func uriOf(file *source.Imported) uri.URI {
	if !file.IsLibrary {
		return uri.File(file.Path)
	}
	cache, err := os.UserCacheDir()
	path := filepath.Join(cache, "diderot", filepath.FromSlash(file.Name)+".diderot")
	if err == nil && os.MkdirAll(filepath.Dir(path), 0o700) == nil {
		_ = safefile.Write(path, []byte(strings.Join(file.Text, "\n")), 0o666) // the editor will say if it is missing
	}
	return uri.File(path)
}
