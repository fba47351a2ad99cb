// Package std holds the Diderot source that comes with the compiler: the library, which programs
// import, and some programs that are ready to run. The Go API is not stable.
package std

import (
	"embed"
	"io/fs"
	"path"
	"strings"
)

//go:embed library/*.diderot programs/*.diderot
var files embed.FS

// Prefix starts the name of each file, as in std/camera.
const Prefix = "std/"

// Names reports whether a name has the form of those here. With an extension it is a user's file.
func Names(name string) bool { return strings.HasPrefix(name, Prefix) && path.Ext(name) == "" }

// Text returns the source of a file of the library, or of a program.
func Text(name string) (text string, ok bool) {
	for _, folder := range []string{"library/", "programs/"} {
		if data, err := files.ReadFile(folder + strings.TrimPrefix(name, Prefix) + ".diderot"); err == nil && Names(name) {
			return string(data), true
		}
	}
	return "", false
}

// Library returns the names of the files that can be imported.
func Library() []string { return namesIn("library") }

// Programs returns the names of the programs.
func Programs() []string { return namesIn("programs") }

func namesIn(folder string) (names []string) {
	entries, _ := fs.ReadDir(files, folder) // it is embedded
	for _, e := range entries {
		names = append(names, Prefix+strings.TrimSuffix(e.Name(), ".diderot"))
	}
	return names
}
