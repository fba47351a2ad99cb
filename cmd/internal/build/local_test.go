package build

import (
	"bytes"
	"debug/buildinfo"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/godiderot/diderot/cmd/internal/compile"
)

// These tests build only this package of the runtime, which imports next to nothing.
const (
	smallPackage = modulePath + "/rt/engine/realmath"
	smallSource  = "rt/engine/realmath/realmath.go"
)

func importer(name string) []compile.File {
	return []compile.File{{Name: "p.go", Data: []byte("package " + name + "\nimport _ `" + smallPackage + "`\nfunc main() {}\n")}}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newClone(t *testing.T) string {
	t.Helper()
	clone := filepath.Join(t.TempDir(), "my clone")
	must(t, writeRuntime(clone))
	return clone
}

func put(t *testing.T, dir, name, text string) {
	t.Helper()
	must(t, writeFiles(dir, compile.File{Name: name, Data: []byte(text)}))
}

func TestLocalSharesWhatTheToolCompiled(t *testing.T) {
	clone, graph := newClone(t), filepath.Join(t.TempDir(), "actions.json")
	t.Setenv("GOCACHE", t.TempDir())
	t.Setenv("GOPROXY", "off")
	t.Setenv("GOFLAGS", "'-debug-actiongraph="+graph+"'")
	install := exec.CommandContext(t.Context(), "go", "build", smallPackage)
	install.Dir = clone
	must(t, install.Run())

	_, err := local(importer("library"), clone, t.TempDir()) // a main package would need all of Go's runtime
	must(t, err)
	data, err := os.ReadFile(graph)
	must(t, err)
	var actions []struct {
		Package string
		Cmd     []string
	}
	must(t, json.Unmarshal(data, &actions))
	var compiled []string
	for _, action := range actions {
		if len(action.Cmd) > 0 {
			compiled = append(compiled, action.Package)
		}
	}
	if !slices.Equal(compiled, []string{"program/program"}) {
		t.Errorf("compiled %v, want only the program", compiled)
	}
}

func TestLocalTakesTheEmbeddedRuntime(t *testing.T) {
	clone, cache := newClone(t), t.TempDir()
	kept := filepath.Join(cache, copyName)
	wantRuntimeFrom := func(when, origin, want string) {
		t.Helper()
		executable, err := local(importer("main"), origin, cache)
		must(t, err)
		info, err := buildinfo.Read(bytes.NewReader(executable))
		must(t, err)
		got := "" // a portable build has the runtime in its own module
		if len(info.Deps) > 0 {
			got = info.Deps[0].Replace.Path
		}
		if got != want {
			t.Errorf("%s: the runtime is from %q, want %q", when, got, want)
		}
	}
	wantRuntimeFrom("with the clone as it was", clone, clone)
	wantRuntimeFrom("with a tool whose paths are trimmed", "", "")
	put(t, clone, smallSource, "package realmath")
	wantRuntimeFrom("with an edited clone", clone, kept)
	must(t, os.RemoveAll(clone))
	put(t, kept, smallSource, "package realmath")
	wantRuntimeFrom("with no clone and a damaged copy", clone, kept)
	cache = filepath.Join(kept, "go.mod")
	wantRuntimeFrom("with no place for a copy", clone, "")
}

func TestVerify(t *testing.T) {
	clone := newClone(t)
	for name, matters := range map[string]bool{
		"go.mod":                    true,
		smallSource:                 true,
		"rt/engine/added.go":        true,
		"rt/engine/added_amd64.s":   true,
		"rt/engine/added_test.go":   false,
		"rt/engine/.engine.go.swp":  false,
		"rt/unimported/anything.go": false,
		"README.md":                 false,
	} {
		old, readErr := os.ReadFile(filepath.Join(clone, name))
		put(t, clone, name, string(old)+"\n")
		if _, err := verify(clone); errors.Is(err, errOtherRuntime) != matters {
			t.Errorf("after a change to %s, the error is %v", name, err)
		}
		if put(t, clone, name, string(old)); readErr != nil {
			must(t, os.Remove(filepath.Join(clone, name)))
		}
	}
}

func TestEditUndoneDuringTheBuild(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs a shell")
	}
	clone, bin := newClone(t), t.TempDir()
	realGo, err := exec.LookPath("go")
	must(t, err)
	script := []string{"#!/bin/sh", `touch -t 200101010000 "$EDITED"`, `exec "$REAL_GO" "$@"`}
	must(t, os.WriteFile(filepath.Join(bin, "go"), []byte(strings.Join(script, "\n")), 0o700))
	t.Setenv("EDITED", filepath.Join(clone, smallSource))
	t.Setenv("REAL_GO", realGo)
	t.Setenv("PATH", bin+":"+os.Getenv("PATH"))
	if _, err := linkWith(clone, importer("library"), nil); !errors.Is(err, errOtherRuntime) {
		t.Errorf("the error is %v, want %v", err, errOtherRuntime)
	}
}

func TestPortableHasNoPaths(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	first, err := portable(importer("main"), nil)
	must(t, err)
	second, err := portable(importer("main"), nil)
	must(t, err)
	if !bytes.Equal(first, second) || bytes.Contains(first, []byte(os.TempDir())) {
		t.Error("the executable depends on the folder that it was built in")
	}
}
