package compile

import (
	"os"
	"path/filepath"

	"github.com/godiderot/diderot/frontend/check"
	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
	"github.com/godiderot/diderot/lower/builtin"
	"github.com/godiderot/diderot/rt"
	_ "github.com/godiderot/diderot/rt/formats" // a file of any format may settle a type
)

// An Analysis is what the front end finds in a source.
type Analysis struct {
	*source.Log
	src        Source
	options    Options
	tree       *typed.Program // nil if there are errors
	readImages bool
}

// ImageTypes remembers what files hold. With a nil one, no file is read.
type ImageTypes map[string]*types.Type

// Analyze parses and checks a source.
func Analyze(src Source, options Options, images ImageTypes) (a *Analysis) {
	a = &Analysis{Log: &source.Log{File: src.Path}, src: src, options: options}
	defer func() {
		if r := recover(); r != nil {
			a.Errorf(source.Pos{}, "%s: %v", internalError, r)
		}
	}()
	config := check.Config{Universe: builtin.Universe, LongInt: options.LongInt, Consts: options.Consts, Notes: options.Notes}
	config.ImageType = func(file string) *types.Type {
		if _, known := images[file]; !known && images != nil {
			images[file] = imageType(file, filepath.Join(filepath.Dir(src.Path), file))
		}
		a.readImages = true
		return images[file]
	}
	a.tree = check.Check(syntax.Parse(src.Text, a.Log), config, a.Log)
	return a
}

// imageType returns that of the first of some files that is an image, or nil.
func imageType(paths ...string) *types.Type {
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() && !info.IsDir() {
			continue
		}
		if img, err := rt.LoadImage(path); err == nil && len(img.Sizes()) <= 3 {
			return types.Image(len(img.Sizes()), img.Shape())
		}
	}
	return nil
}
