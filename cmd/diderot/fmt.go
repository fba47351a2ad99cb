package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/flags"
	"github.com/godiderot/diderot/cmd/internal/report"
	"github.com/godiderot/diderot/cmd/internal/safefile"
	"github.com/godiderot/diderot/frontend/format"
)

// A formatter is one use of diderot fmt.
type formatter struct {
	write, list bool
	spelling    format.Spelling
}

func fmtCommand(*compile.Options) ([]flags.Flag, func([]string) error) {
	var f formatter
	var ascii, unicode bool
	own := []flags.Flag{
		{Names: "-w", Doc: "rewrite the files, instead of printing them", On: &f.write},
		{Names: "-l", Doc: "list the files that would change, instead of printing them", On: &f.list},
		{Names: "--ascii", Doc: "spell symbols as words: grad(F), dot(u, v)", On: &ascii},
		{Names: "--unicode", Doc: "spell them as symbols: ∇F, u•v", On: &unicode},
	}
	return own, func(rest []string) error {
		switch {
		case ascii && unicode:
			return errors.New("choose one of --ascii and --unicode")
		case ascii:
			f.spelling = format.ASCII
		case unicode:
			f.spelling = format.Unicode
		}
		if len(rest) == 0 || len(rest) == 1 && rest[0] == "-" {
			return f.standardInput()
		}
		paths, err := flags.Files(rest)
		failures := []error{err}
		for _, path := range paths {
			failures = append(failures, f.path(path))
		}
		return errors.Join(failures...)
	}
}

func (f formatter) standardInput() error {
	if f.write {
		return errors.New("-w needs a file to rewrite")
	}
	src, err := compile.ReadFrom("standard input", os.Stdin)
	if err != nil {
		return err
	}
	return f.source(src)
}

// path formats a file, or the .diderot files under a folder, and goes on after an error.
func (f formatter) path(root string) error {
	if info, err := os.Stat(root); err != nil || !info.IsDir() {
		return f.file(root)
	}
	var failures []error
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		switch path := filepath.Join(root, name); {
		case err != nil:
			failures = append(failures, fmt.Errorf("%s: %w", root, err))
		case name != "." && strings.HasPrefix(entry.Name(), ".") && entry.IsDir():
			return fs.SkipDir
		case entry.Type().IsRegular() && filepath.Ext(name) == ".diderot" && !strings.HasPrefix(entry.Name(), "."):
			failures = append(failures, f.file(path))
		}
		return nil
	})
	return errors.Join(append(failures, err)...)
}

func (f formatter) file(path string) error {
	src, err := compile.Read(path)
	if err != nil {
		return err
	}
	return f.source(src)
}

func (f formatter) source(src compile.Source) error {
	text, err := src.Format(f.spelling)
	switch {
	case err != nil:
		return report.Quote(src, err)
	case !f.write && !f.list:
		return say(text)
	case text == src.Text:
		return nil
	case f.list:
		err = say(src.Path + "\n")
	}
	if err != nil || !f.write {
		return err
	}
	return safefile.Rewrite(src.Path, []byte(text))
}
