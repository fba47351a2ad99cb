package gen

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/godiderot/diderot/cmd/internal/compile"
)

// A folder is what a package has before a source's files are written into it.
type folder struct {
	packageName string
	replaceable []string        // generated from that source, or from one that is gone
	declared    map[string]bool // by the other files
	ownNames    map[string]bool // by the files of that source
}

func readFolder(dir string, src compile.Source) (*folder, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	f := &folder{declared: map[string]bool{}, ownNames: map[string]bool{}}
	isGone := func(origin string) bool { // only where sources stand beside their files
		return filepath.Clean(dir) == filepath.Dir(src.Path) && !slices.ContainsFunc(entries, func(e os.DirEntry) bool {
			return compile.Source{Path: e.Name()}.Label() == origin
		})
	}
	for _, e := range entries {
		name, extension := e.Name(), filepath.Ext(e.Name())
		if e.IsDir() || extension != ".go" && extension != ".s" || name[0] == '.' || name[0] == '_' {
			continue
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			return nil, err
		}
		origin, generated := compile.Origin(data)
		portable, declarations, assembly := compile.Source{Path: origin}.FileNames()
		generated = generated && (name == portable || name == declarations || name == assembly) // and not a user's copy
		switch {
		case generated && origin == src.Label():
			f.replaceable = append(f.replaceable, name)
			declare(f.ownNames, name, data)
		case generated && isGone(origin):
			f.replaceable = append(f.replaceable, name)
		default:
			if packageName := declare(f.declared, name, data); packageName != "" && (f.packageName == "" || !generated) {
				f.packageName = packageName
			}
		}
	}
	if f.packageName == "" {
		absolute, err := filepath.Abs(dir)
		if err != nil {
			return nil, err
		}
		f.packageName = PackageName(filepath.Base(absolute))
	}
	return f, nil
}

// PackageName returns a valid name for a package that is like the given one.
func PackageName(name string) string {
	name = notInName.ReplaceAllString(strings.ToLower(name), "")
	if !token.IsIdentifier(name) || name == "_" || name == "main" || name == "init" {
		return "diderot" + name
	}
	return name
}

var (
	notInName = regexp.MustCompile(`[^a-z0-9_]`)
	ignored   = regexp.MustCompile(`(?m)^//go:build (ignore|tools|generate)\s*$`)
)

// declare adds a file's package-level names to names, and returns its package. It
// returns "" for a file that is no part of the package.
func declare(names map[string]bool, name string, data []byte) string {
	if filepath.Ext(name) != ".go" || ignored.Match(data) {
		return ""
	}
	file, _ := parser.ParseFile(token.NewFileSet(), name, data, parser.SkipObjectResolution) // a file being edited counts as far as it parses
	if file == nil || file.Name == nil || strings.HasSuffix(file.Name.Name, "_test") {
		return ""
	}
	ast.Inspect(file, func(n ast.Node) bool {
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
	return file.Name.Name
}
