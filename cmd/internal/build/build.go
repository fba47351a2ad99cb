// Package build makes executables with the go command, in a module of its own.
package build

import (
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
)

// Executable builds p as the file output. Env adds to the go command's environment.
func Executable(p *compile.Program, output string, env ...string) error {
	if _, err := os.Stat(output); sameFile(p.Path, output) || err == nil && filepath.Ext(output) == ".diderot" {
		return fmt.Errorf("the executable would replace the source %s; name another file with -o", output)
	}
	if err := safefile.Check(output); err != nil {
		return err
	}
	files, err := p.Files(compile.Target{Package: "main", Main: true})
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "diderot-build-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }() // at worst it stays among the temporary files
	if err := Module(dir, map[string][]compile.File{"program": files}); err != nil {
		return err
	}
	if err := Go(dir, env, "-o", "program.exe", "./program"); err != nil {
		return fmt.Errorf("%s: %w", p.Path, err)
	}
	executable, err := os.ReadFile(filepath.Join(dir, "program.exe"))
	if err != nil {
		return err
	}
	return safefile.Write(output, executable, 0o777)
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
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
	write := func(name string, data []byte) error {
		path := filepath.Join(dir, filepath.FromSlash(name))
		return errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, data, 0o600))
	}
	for folder, files := range packages {
		for _, f := range files {
			if err := write(folder+"/"+f.Name, f.Data); err != nil {
				return err
			}
		}
	}
	return fs.WalkDir(diderot.Runtime, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasSuffix(name, "_test.go") {
			return err
		}
		data, err := diderot.Runtime.ReadFile(name)
		return errors.Join(err, write(name, data))
	})
}

// Go runs go build in a module that Module wrote. With its paths trimmed, the
// runtime comes from the build cache wherever dir is.
func Go(dir string, env []string, args ...string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt) // so that the caller can clean up
	defer stop()
	cmd := exec.CommandContext(ctx, "go", append([]string{"build", "-mod=mod", "-trimpath", "-buildvcs=false", "-ldflags=-w", "-gcflags=-dwarf=false"}, args...)...)
	cmd.Dir = dir
	cmd.Env = append(append(cmd.Environ(), "CGO_ENABLED=0", "GO111MODULE=on", "GOWORK=off", "GOTMPDIR="+dir), env...)
	switch output, err := cmd.CombinedOutput(); {
	case errors.Is(err, exec.ErrNotFound):
		return errors.New("building needs the go command, which is not on the PATH; get it from https://go.dev/dl")
	case ctx.Err() != nil:
		return errors.New("interrupted")
	case err != nil:
		return fmt.Errorf("go build failed: %w\n%.4000s", err, output)
	}
	return nil
}
