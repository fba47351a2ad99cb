// Package imports reads the files that a program imports, and hangs their trees on its own.
// It is not a stable API.
package imports

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/std"
)

// A Reader returns the text of a user's file.
type Reader func(path string) (string, error)

// A file is one that has been named, by the program's command or by an import.
type file struct {
	source.Imported
	info fs.FileInfo     // nil if it is not on the disk
	tree *syntax.Program // once it is known to be fit for importing
}

func (f *file) is(other *file) bool {
	if f.info != nil && other.info != nil {
		return os.SameFile(f.info, other.info)
	}
	return f.Path == other.Path && f.IsLibrary == other.IsLibrary
}

type resolver struct {
	read         Reader
	log          *source.Log
	skipsLibrary bool

	seen   []*file
	failed bool
}

// Resolve gives each import in the program at a path its file. If one cannot be had whole, the
// program is marked Partial, since the lack of its names would cause false errors.
func Resolve(p *syntax.Program, path string, read Reader, log *source.Log) {
	r := &resolver{read: read, log: log}
	r.resolveProgram(p, path)
	p.Partial = p.Partial || r.failed
}

// ReadAll calls read for the same files as Resolve does, and no more. It is quicker, since it
// does not parse the library, which imports no file of the user's.
func ReadAll(text, path string, read Reader) {
	r := &resolver{read: read, log: &source.Log{}, skipsLibrary: true}
	r.resolveProgram(syntax.Parse(text, r.log), path)
}

func (r *resolver) resolveProgram(p *syntax.Program, path string) {
	own := &file{Imported: source.Imported{Path: path, Name: filepath.Base(path)}}
	own.info, _ = os.Stat(path) // a text that is not saved cannot be imported either
	r.resolve(p, []*file{own})
}

// resolve reads the imports of the last file of a chain, in which each has imported the next.
func (r *resolver) resolve(p *syntax.Program, chain []*file) {
	for _, global := range p.Globals {
		if s, ok := global.(*syntax.Import); ok {
			if err := r.bring(s, chain); err != nil {
				r.log.Errorf(s.Name.Pos(), "%v", err)
				r.failed = true
			}
		}
	}
}

func (r *resolver) bring(s *syntax.Import, chain []*file) error {
	f := locate(s.Name.Text, chain[len(chain)-1])
	if f.IsLibrary && r.skipsLibrary {
		return nil
	}
	if start := slices.IndexFunc(chain, f.is); start >= 0 {
		r.reportCycle(s, chain[start:])
		return nil
	}
	if at := slices.IndexFunc(r.seen, f.is); at >= 0 {
		s.File, s.IsRepeat = r.seen[at].tree, true
		return nil
	}
	text, err := r.textOf(f, s.Name.Text)
	if err != nil {
		return err
	}
	r.seen = append(r.seen, f)
	f.At, f.Text = s.Name.Pos(), source.Lines(text)
	p := syntax.ParseImported(text, &f.Imported, r.log)
	if r.failed = r.failed || p.Partial; !p.Partial && (p.Strand != nil || p.Initialize != nil) {
		return fmt.Errorf("%s is a program, with a strand or an initialize block; an imported file holds only global declarations", f.Path)
	}
	s.File, f.tree = p, p
	r.resolve(p, append(slices.Clip(chain), f))
	return nil
}

// reportCycle logs that the last of some files imports the first.
func (r *resolver) reportCycle(s *syntax.Import, cycle []*file) {
	r.failed = true
	if len(cycle) == 1 {
		r.log.Errorf(s.Name.Pos(), "%s imports itself", cycle[0].Name)
		return
	}
	var names []string
	for _, f := range append(slices.Clone(cycle[1:]), cycle[0]) {
		names = append(names, f.Name)
	}
	r.log.Clashf(s.Name.Pos(), cycle[1].At, "these imports form a cycle: %s imports %s; move what they share into a file of its own",
		cycle[0].Name, strings.Join(names, ", which imports "))
}

// locate returns the file that a name stands for in an importer.
func locate(name string, importer *file) *file {
	if std.Names(name) {
		return &file{Imported: source.Imported{Path: name, Name: name, IsLibrary: true}}
	}
	f := &file{Imported: source.Imported{Path: filepath.FromSlash(name), Name: name}}
	if !filepath.IsAbs(f.Path) {
		// If the importer is a link, its neighbours are those of the file that it leads to.
		target, _ := filepath.EvalSymlinks(importer.Path)
		f.Path = filepath.Join(filepath.Dir(cmp.Or(target, importer.Path)), f.Path)
		f.Name = path.Join(path.Dir(importer.Name), name)
	}
	f.info, _ = os.Stat(f.Path) // reading it will say what is wrong
	return f
}

func (r *resolver) textOf(f *file, name string) (string, error) {
	if f.IsLibrary {
		if text, ok := std.Text(name); ok {
			return text, nil
		}
		return "", fmt.Errorf("the library has no %s%s", name, cmp.Or(source.Suggestion(name, std.Library()), "; it has "+strings.Join(std.Library(), ", ")))
	}
	if f.info != nil && !f.info.Mode().IsRegular() { // reading a pipe might never end
		return "", fmt.Errorf("cannot import %q: %s is not a file of text, but a folder or a device", name, f.Path)
	}
	text, err := r.read(f.Path)
	if errors.Is(err, fs.ErrNotExist) {
		return "", fmt.Errorf("cannot import %q: there is no file %s%s", name, f.Path, missingHint(name, f.Path))
	} else if err != nil {
		return "", fmt.Errorf("cannot import %q: %w", name, err)
	}
	return text, nil
}

// missingHint returns a clause on what the name of a missing file may have been meant for.
func missingHint(name, sought string) string {
	if _, err := os.Stat(sought + ".diderot"); err == nil {
		return fmt.Sprintf("; write %q", name+".diderot")
	}
	if meant := std.Prefix + strings.TrimSuffix(path.Base(name), ".diderot"); slices.Contains(std.Library(), meant) {
		return fmt.Sprintf("; for the library's, write %q", meant)
	}
	return "; an import is relative to the file that it stands in"
}
