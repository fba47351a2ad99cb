package gen

import (
	"os"
	"path/filepath"
	"slices"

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
	var others []goFile
	generatedFiles := map[string]bool{}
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
		generated = generated && compile.Source{Path: origin}.MayGenerate(name) // and is not a user's copy
		generatedFiles[name] = generated
		switch file := parseGoFile(name, data); {
		case generated && origin == src.Label():
			f.replaceable = append(f.replaceable, name)
			file.declare(f.ownNames)
		case generated && isGone(origin):
			f.replaceable = append(f.replaceable, name)
		case file.packageName() != "":
			others = append(others, file)
		}
	}
	if f.packageName, err = findPackage(dir, others, generatedFiles); err != nil {
		return nil, err
	}
	for _, file := range others {
		// A file for another platform or another tag must build with ours too.
		if (file.packageName() == f.packageName || generatedFiles[file.name]) && !file.isScript() {
			file.declare(f.declared)
		}
	}
	return f, nil
}
