package compile

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/godiderot/diderot/frontend/check"
	"github.com/godiderot/diderot/frontend/imports"
	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
	"github.com/godiderot/diderot/lower/builtin"
	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/engine/scan"
	_ "github.com/godiderot/diderot/rt/formats" // a file of any format may settle a type
)

// An Analysis is what the front end finds in a source.
type Analysis struct {
	log        *source.Log
	broken     error // an invariant of the compiler
	src        Source
	options    Options
	tree       *typed.Program // nil if there are errors, or the file only declares
	readImages bool
}

// ImageTypes remembers what files hold. With a nil one, no file is read.
type ImageTypes map[string]*types.Type

// Analyze parses and checks a source.
func Analyze(src Source, options Options, images ImageTypes) (a *Analysis) {
	a = &Analysis{log: &source.Log{File: src.Path}, src: src, options: options}
	defer guard(src, &a.broken)
	config := check.Config{
		Universe: builtin.Universe, LongInt: options.LongInt, Consts: options.Consts, Notes: options.Notes,
		ImportOf: imports.Declaring, MayBeImported: options.MayBeImported,
	}
	config.ImageType = func(file string) *types.Type {
		a.readImages = true
		if t := images.of(file); t != nil {
			return t
		}
		return images.of(filepath.Join(filepath.Dir(src.Path), file))
	}
	a.tree = check.Check(src.parse(a.log), config, a.log)
	return a
}

// Err returns the faults in the program as a [source.List], an internal error, or nil.
func (a *Analysis) Err() error {
	if a.broken != nil {
		return a.broken
	}
	return a.log.Err()
}

// Warnings returns the warnings.
func (a *Analysis) Warnings() source.List { return a.log.Warnings() }

// of returns the type of an image, or nil. It reads a file again only if that has changed.
func (known ImageTypes) of(path string) *types.Type {
	info, err := os.Stat(scan.Path(path))
	if known == nil || err != nil || !info.Mode().IsRegular() && !info.IsDir() {
		return nil
	}
	key := fmt.Sprint(path, info.ModTime(), info.Size())
	if _, asked := known[key]; !asked {
		known[key] = nil
		if img, err := rt.LoadImage(path); err == nil && len(img.Sizes()) <= 3 {
			known[key] = types.Image(len(img.Sizes()), img.Shape())
		}
	}
	return known[key]
}
