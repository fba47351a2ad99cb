package gen

import (
	"fmt"
	"go/ast"
	"go/build/constraint"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

// findPackage returns the name of the package in a folder, given the files there that will stay.
func findPackage(dir string, files []goFile, isGenerated map[string]bool) (string, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return "", err
	}
	var written, generated []string
	for _, f := range files {
		if isGenerated[f.name] {
			generated = append(generated, f.packageName())
		} else if !f.isScript() && !slices.Contains(written, f.packageName()) {
			written = append(written, f.packageName())
		}
	}
	if len(written) > 1 { // build constraints must tell which of them counts
		if name, err := listPackage(dir, isGenerated); name != "" || err != nil {
			return name, err
		}
		written = slices.DeleteFunc(written, func(name string) bool { return name == "main" }) // beside a library, that is a tool
	}
	return slices.Concat(written, generated, []string{PackageName(filepath.Base(dir))})[0], nil
}

// listPackage asks the go command for the package that the hand-written files make up, and returns
// "" if it builds none of them. Nothing is compiled, so the package may be broken.
func listPackage(dir string, isGenerated map[string]bool) (string, error) {
	config := &packages.Config{
		Mode: packages.NeedName, Dir: dir, Overlay: map[string][]byte{},
		// The answer must be the same on every machine, and need neither a module nor the network.
		Env: append(os.Environ(), "GOOS=linux", "GOARCH=amd64", "CGO_ENABLED=1", "GO111MODULE=off", "GOFLAGS=-tags=", "GOTOOLCHAIN=local", "GOPACKAGESDRIVER=off"),
	}
	for name, generated := range isGenerated {
		if generated { // it may have the name that the package had before
			config.Overlay[filepath.Join(dir, name)] = []byte("//go:build ignore\n\npackage ignore\n")
		}
	}
	found, err := packages.Load(config, ".")
	if err != nil {
		return "", fmt.Errorf("%s: cannot tell which Go package is there: %w", dir, err)
	}
	if len(found) == 0 {
		return "", nil
	}
	return found[0].Name, nil
}

// PackageName returns a valid name for a package that is like the given one.
func PackageName(name string) string {
	name = notInName.ReplaceAllString(strings.ToLower(name), "")
	if !token.IsIdentifier(name) || name == "_" || name == "main" || name == "init" {
		return "diderot" + name
	}
	return name
}

var notInName = regexp.MustCompile(`[^a-z0-9_]`)

// A goFile is a file as far as it parses, since it may be in the middle of an edit.
type goFile struct {
	name string
	tree *ast.File
}

func parseGoFile(name string, data []byte) goFile {
	if filepath.Ext(name) != ".go" {
		return goFile{name, &ast.File{Name: &ast.Ident{}}}
	}
	tree, _ := parser.ParseFile(token.NewFileSet(), name, data, parser.ParseComments|parser.SkipObjectResolution) // never nil for source in memory
	return goFile{name, tree}
}

// packageName returns "" for an external test, and for a file with no package clause.
func (f goFile) packageName() string {
	if strings.HasSuffix(f.tree.Name.Name, "_test") {
		return ""
	}
	return f.tree.Name.Name
}

// isScript reports whether a file has one of the tags that by custom keep it out of every build of its package.
func (f goFile) isScript() bool {
	for _, group := range f.tree.Comments {
		for _, c := range group.List {
			if expr, err := constraint.Parse(c.Text); err == nil && c.Pos() < f.tree.Package {
				return slices.Contains([]string{"ignore", "tools", "generate", "mage"}, expr.String())
			}
		}
	}
	return false
}

// declare adds the file's package-level names to names.
func (f goFile) declare(names map[string]bool) {
	ast.Inspect(f.tree, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.File, *ast.GenDecl:
			return true
		case *ast.FuncDecl:
			names[n.Name.Name] = names[n.Name.Name] || n.Recv == nil
		case *ast.TypeSpec:
			names[n.Name.Name] = true
		case *ast.ValueSpec:
			for _, id := range n.Names {
				names[id.Name] = true
			}
		}
		return false
	})
}
