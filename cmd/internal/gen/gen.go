// Package gen writes a program's files into a Go package.
package gen

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/safefile"
	"github.com/godiderot/diderot/gogen"
)

// Options say where the files go.
type Options struct {
	Dir     string
	Package string // by default, that of the folder
	Name    string // goes into the exported names; by default only if they are taken
	Check   bool   // write nothing, but fail if the files are not up to date
}

// Write brings p's files in a folder up to date. It replaces and removes only
// files that diderot has generated.
func Write(p *compile.Program, options Options) error {
	f, err := readFolder(options.Dir, p.Source)
	if err != nil {
		return err
	}
	target, err := f.target(p.Source, options)
	if err != nil {
		return err
	}
	files, err := p.Files(target)
	if err != nil {
		return err
	}
	stale := slices.DeleteFunc(slices.Clone(f.replaceable), func(name string) bool {
		return slices.ContainsFunc(files, func(file compile.File) bool { return file.Name == name })
	})
	var changed []compile.File
	for _, file := range files {
		path := filepath.Join(options.Dir, file.Name)
		old, err := os.ReadFile(path)
		switch {
		case err != nil && !errors.Is(err, os.ErrNotExist):
			return err
		case err == nil && !slices.Contains(f.replaceable, file.Name):
			return fmt.Errorf("cannot write %s: it was not generated from %s; move it away, or rename the source", path, p.Name())
		case !bytes.Equal(bytes.ReplaceAll(old, []byte("\r\n"), []byte("\n")), file.Data):
			changed = append(changed, file)
		}
	}
	if !options.Check {
		return replace(options.Dir, changed, stale)
	}
	for _, file := range changed {
		stale = append(stale, file.Name)
	}
	if len(stale) > 0 {
		return fmt.Errorf("%s: its generated files are stale (%s); run go generate", p.Path, strings.Join(stale, ", "))
	}
	return nil
}

func replace(dir string, changed []compile.File, stale []string) error {
	var batch safefile.Batch
	defer batch.Discard()
	for _, file := range changed {
		if err := batch.Add(filepath.Join(dir, file.Name), file.Data, 0o666); err != nil {
			return err
		}
	}
	if err := batch.Commit(); err != nil {
		return err
	}
	for _, name := range stale {
		if err := os.Remove(filepath.Join(dir, name)); err != nil {
			return err
		}
	}
	return nil
}

func (f *folder) target(src compile.Source, options Options) (compile.Target, error) {
	target := compile.Target{Package: options.Package, Taken: func(name string) bool { return f.declared[name] }}
	if target.Package == "" {
		target.Package = f.packageName
	}
	clash := func(public string) bool {
		return slices.ContainsFunc(gogen.Names{Public: public}.Exports(), target.Taken)
	}
	switch own := gogen.Exported(src.Stem()); {
	case options.Name != "":
		target.Public = gogen.Exported(options.Name)
	case f.ownNames[gogen.Names{}.Run()] && clash(""): // other names would break its callers
	case clash("") || f.ownNames[gogen.Names{Public: own}.Run()]: // names that are in use stay
		target.Public = own
	}
	if clash(target.Public) {
		return target, fmt.Errorf("%s: the package already has one of the names %s; choose others with --name",
			src.Path, strings.Join(gogen.Names{Public: target.Public}.Exports(), ", "))
	}
	return target, nil
}
