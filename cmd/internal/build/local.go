package build

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/godiderot/diderot"
	"github.com/godiderot/diderot/cmd/internal/compile"
)

const (
	modulePath = "github.com/godiderot/diderot"
	copyName   = "diderot-runtime" // the folder in the cache that has a copy of the runtime
)

// local returns an executable for this machine, from as much as it can of what was
// compiled for this tool, whose runtime was in origin. Go's build cache has the
// standard library for a build that trims paths only if the tool's did. Where
// neither does, it has the runtime only for a build that reads the same folder.
func local(files []compile.File, origin, cache string) ([]byte, error) {
	env := []string{"GOOS=" + runtime.GOOS, "GOARCH=" + runtime.GOARCH}
	if origin == "" {
		return portable(files, env)
	}
	executable, err := linkWith(origin, files, env)
	if errors.Is(err, errOtherRuntime) {
		executable, err = linkWith(keepCopy(cache), files, env)
	}
	if err == nil || errors.Is(err, errInterrupted) {
		return executable, err
	}
	return portable(files, env) // it depends on no folder, so an error from it is the one to report
}

var errOtherRuntime = errors.New("the folder does not have the embedded runtime")

// linkWith returns an executable whose runtime comes from a folder, which it only
// reads. It fails unless that has the embedded runtime throughout the build.
func linkWith(folder string, files []compile.File, env []string) ([]byte, error) {
	before, err := verify(folder)
	if err != nil {
		return nil, err
	}
	executable, err := link(files, env, func(dir string) error { return requireRuntime(dir, folder) })
	if err != nil {
		return nil, err
	}
	if after, _ := verify(folder); !slices.EqualFunc(before, after, time.Time.Equal) {
		return nil, errOtherRuntime
	}
	return executable, nil
}

// requireRuntime makes dir a module that gets the runtime from folder. It has all the
// runtime's requirements, since the go command would go online to complete them.
func requireRuntime(dir, folder string) error {
	mod, modErr := diderot.Runtime.ReadFile("go.mod")
	sum, sumErr := diderot.Runtime.ReadFile("go.sum")
	renamed := strings.Replace(string(mod), "module "+modulePath, "module program", 1)
	mod = fmt.Appendf(nil, "%s\nrequire %s v0.0.0\nreplace %[2]s => %q\n", renamed, modulePath, folder)
	return cmp.Or(modErr, sumErr, writeFiles(dir, compile.File{Name: "go.mod", Data: mod}, compile.File{Name: "go.sum", Data: sum}))
}

// keepCopy returns a folder in the cache, and tries to make it a copy of the runtime.
// Its name never changes, so Go's build cache keeps what is compiled from it.
func keepCopy(cache string) string {
	folder, _ := filepath.Abs(filepath.Join(cache, copyName)) // this and the other failures show when it is verified
	if _, err := verify(folder); err == nil {
		return folder
	}
	fresh, err := os.MkdirTemp(cache, copyName)
	if err != nil {
		return folder
	}
	defer func() { _ = os.RemoveAll(fresh) }()
	if writeRuntime(fresh) == nil && os.Rename(fresh, folder) != nil {
		if _, err := verify(folder); err != nil { // otherwise a concurrent run came first, and is using it
			_ = os.RemoveAll(folder)
			_ = os.Rename(fresh, folder)
		}
	}
	return folder
}

// verify checks that go build would find just the embedded runtime in a folder. It
// returns when each part was last modified, which shows an edit that is later undone.
func verify(folder string) ([]time.Time, error) {
	disk := os.DirFS(folder)
	var modified []time.Time
	err := fs.WalkDir(diderot.Runtime, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." || !isBuilt(entry) {
			return err
		}
		info, statErr := fs.Stat(disk, name)
		got, gotErr := contents(disk, name, entry.IsDir())
		want, wantErr := contents(diderot.Runtime, name, entry.IsDir())
		if cmp.Or(statErr, gotErr, wantErr) != nil || got != want {
			return errOtherRuntime
		}
		modified = append(modified, info.ModTime())
		return nil
	})
	if err != nil {
		return nil, err
	}
	return modified, nil
}

// contents returns a file's text, or the names of the files that are built in a folder.
func contents(fsys fs.FS, name string, isFolder bool) (string, error) {
	if !isFolder {
		data, err := fs.ReadFile(fsys, name)
		return string(data), err
	}
	entries, err := fs.ReadDir(fsys, name)
	var names []string
	for _, entry := range entries {
		if !entry.IsDir() && isBuilt(entry) {
			names = append(names, entry.Name())
		}
	}
	return strings.Join(names, "/"), err
}
