package testprogram

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"sync"

	"golang.org/x/tools/go/packages"
)

// EnginePath is that of the package that generated code calls.
const EnginePath = "github.com/godiderot/diderot/rt/engine"

// importable has the packages that generated code may import.
var importable = sync.OnceValues(func() ([]*packages.Package, error) {
	return packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, "context", "math", "slices", "unsafe",
		"github.com/godiderot/diderot/rt", "github.com/godiderot/diderot/rt/abi", EnginePath, EnginePath+"/realmath")
})

// An Importer gives the types of those.
type Importer struct{}

// Import returns one of them.
func (Importer) Import(path string) (*types.Package, error) {
	loaded, err := importable()
	if n := slices.IndexFunc(loaded, func(p *packages.Package) bool { return p.PkgPath == path }); n >= 0 {
		return loaded[n].Types, nil
	}
	return nil, errors.Join(fmt.Errorf("generated code may not import %s", path), err)
}

// A Checked is the Go files of a package, with their types.
type Checked struct {
	Fset    *token.FileSet
	Trees   []*ast.File
	Package *types.Package
	Info    *types.Info
}

// TypeCheck checks the Go files as Go's compiler would for amd64.
func (f Files) TypeCheck() (c Checked, err error) {
	c.Fset = token.NewFileSet()
	c.Info = &types.Info{Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}, Types: map[ast.Expr]types.TypeAndValue{}}
	for n, text := range [][]byte{f.Portable, f.Declarations} {
		if text == nil {
			continue
		}
		tree, err := parser.ParseFile(c.Fset, fmt.Sprintf("file%d.go", n), text, parser.ParseComments)
		if err != nil {
			return c, err
		}
		c.Trees = append(c.Trees, tree)
	}
	config := types.Config{Importer: Importer{}, Sizes: types.SizesFor("gc", "amd64")}
	c.Package, err = config.Check("test", c.Fset, c.Trees, c.Info)
	return c, err
}
