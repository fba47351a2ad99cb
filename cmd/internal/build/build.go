// Package build makes executables with the go command, in a module of its own.
package build

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/godiderot/diderot"
	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/safefile"
	"github.com/godiderot/diderot/rt/abi"
)

// Executable builds p as the file output. Env adds to the go command's environment.
func Executable(p *compile.Program, output string, env ...string) error {
	if _, err := os.Stat(output); safefile.Same(p.Path, output) || err == nil && filepath.Ext(output) == ".diderot" {
		return fmt.Errorf("the executable would replace the source %s; name another file with -o", output)
	}
	return save(p, output, archOf(env), func(files []compile.File) ([]byte, error) { return portable(files, env) })
}

// archOf asks the go command which architecture it builds for, since go env -w may have set that.
// If it cannot say, the result is "", and the build reports why.
func archOf(env []string) abi.Arch {
	cmd := exec.CommandContext(context.Background(), "go", "env", "GOARCH")
	cmd.Dir, cmd.Env = os.TempDir(), append(append(cmd.Environ(), "GOWORK=off", "GOTOOLCHAIN=local"), env...)
	arch, _ := cmd.Output()
	return abi.Arch(strings.TrimSpace(string(arch)))
}

// save writes the executable that build makes of p's files for an architecture.
func save(p *compile.Program, output string, arch abi.Arch, build func([]compile.File) ([]byte, error)) error {
	if err := safefile.Check(output); err != nil {
		return err
	}
	files, err := p.Files(compile.Target{Package: "main", Main: true, Only: arch})
	if err != nil {
		return err
	}
	executable, err := build(files)
	if err != nil {
		return fmt.Errorf("%s: %w", p.Path, err)
	}
	return safefile.Write(output, executable, 0o777)
}

// portable returns an executable that has none of this machine's paths.
func portable(files []compile.File, env []string) ([]byte, error) {
	return link(files, env, writeRuntime, "-trimpath")
}

// link returns the executable of a main package's files. It builds them in a
// temporary folder, which makeModule turns into a module that has the runtime.
func link(files []compile.File, env []string, makeModule func(dir string) error, flags ...string) ([]byte, error) {
	dir, err := os.MkdirTemp("", "diderot-build-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }() // at worst it stays among the temporary files
	if err := cmp.Or(writeFiles(filepath.Join(dir, "program"), files...), makeModule(dir)); err != nil {
		return nil, err
	}
	if err := goBuild(dir, env, append(flags, "-o", "program.exe", "./program")); err != nil {
		return nil, err
	}
	return os.ReadFile(filepath.Join(dir, "program.exe"))
}

// DefaultName returns the path of a source without its extension, as an executable's.
func DefaultName(path string) string {
	path = strings.TrimSuffix(path, filepath.Ext(path))
	if goos := os.Getenv("GOOS"); goos == "windows" || goos == "" && runtime.GOOS == "windows" {
		return path + ".exe"
	}
	return path
}

// Module writes the runtime and some packages, by their folders, into dir.
func Module(dir string, packages map[string][]compile.File) error {
	for folder, files := range packages {
		if err := writeFiles(filepath.Join(dir, folder), files...); err != nil {
			return err
		}
	}
	return writeRuntime(dir)
}

func writeRuntime(dir string) error {
	return fs.WalkDir(diderot.Runtime, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || !isBuilt(entry) {
			return err
		}
		data, err := diderot.Runtime.ReadFile(name)
		return errors.Join(err, writeFiles(dir, compile.File{Name: name, Data: data}))
	})
}

// isBuilt reports whether go build may read a file of a package.
func isBuilt(file fs.DirEntry) bool {
	name := file.Name()
	return name[0] != '.' && name[0] != '_' && !strings.HasSuffix(name, "_test.go")
}

func writeFiles(dir string, files ...compile.File) error {
	for _, f := range files {
		path := filepath.Join(dir, f.Name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, f.Data, 0o600)); err != nil {
			return err
		}
	}
	return nil
}

// Go runs go build in a module that Module wrote. With its paths trimmed, the
// runtime comes from the build cache wherever dir is.
func Go(dir string, env []string, args ...string) error {
	return goBuild(dir, env, append([]string{"-trimpath"}, args...))
}

var errInterrupted = errors.New("interrupted")

func goBuild(dir string, env, args []string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt) // so that the caller can clean up
	defer stop()
	cmd := exec.CommandContext(ctx, "go", append([]string{"build", "-mod=mod", "-buildvcs=false", "-ldflags=-w", "-gcflags=-dwarf=false"}, args...)...)
	cmd.Dir = dir
	cmd.Env = append(append(cmd.Environ(), "CGO_ENABLED=0", "GO111MODULE=on", "GOWORK=off", "GOTMPDIR="+dir), env...)
	switch output, err := cmd.CombinedOutput(); {
	case errors.Is(err, exec.ErrNotFound):
		return errors.New("building needs the go command, which is not on the PATH; get it from https://go.dev/dl")
	case ctx.Err() != nil:
		return errInterrupted
	case err != nil:
		return fmt.Errorf("go build failed: %w\n%.4000s", err, output)
	}
	return nil
}
