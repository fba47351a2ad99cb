// Command gallery remakes the pictures of the examples and the recipes, and the screenshot of
// diderot view, which needs Chromium. Run it in the repository's root:
//
//	go run ./cmd/internal/dev/gallery [EXAMPLE...]
//
// Given the names of examples, it remakes only their pictures. The name view stands for the screenshot.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

func main() {
	if err := remake(context.Background(), os.Args[1:]); err != nil {
		log.Fatal(err)
	}
}

// runLine finds the command at the head of an example.
var runLine = regexp.MustCompile(`diderot run .*`)

func remake(ctx context.Context, only []string) error {
	examples, _ := filepath.Glob("examples/*/*.diderot") // the pattern is sound
	if examples == nil {
		return errors.New("run this in the root of the repository")
	}
	dir, err := os.MkdirTemp("", "diderot-gallery-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }() // at worst it stays among the temporary files
	tool := func(name string, args ...string) *exec.Cmd {
		cmd := exec.CommandContext(ctx, filepath.Join(dir, name), args...)
		cmd.Dir, cmd.Stderr = dir, os.Stderr
		return cmd
	}
	build := exec.CommandContext(ctx, "go", "build", "-o", dir, "./cmd/diderot", "./examples/volumes")
	if build.Stderr = os.Stderr; build.Run() != nil {
		return errors.New("cannot build the commands")
	}
	if err := errors.Join(os.CopyFS(filepath.Join(dir, "examples"), os.DirFS("examples")), tool("volumes").Run()); err != nil {
		return err
	}
	run := func(args ...string) error { return tool("diderot", args...).Run() }
	for _, path := range examples {
		if len(only) > 0 && !slices.Contains(only, filepath.Base(filepath.Dir(path))) {
			continue
		}
		if err := drawExample(dir, path, run); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	if len(only) > 0 && !slices.Contains(only, "view") {
		return nil
	}
	return screenshot(ctx, tool("diderot", "view", "vessels.nrrd"), "docs/view.png")
}

// drawExample remakes the picture beside a program, if the command at its head gives one.
func drawExample(dir, path string, run func(args ...string) error) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	command := runLine.FindString(string(text))
	if name := filepath.Base(filepath.Dir(path)); recipePanels[name] != nil {
		return drawRecipe(dir, name, command, run)
	}
	command, _, writes := strings.Cut(command, " -o ")
	if !writes {
		return nil
	}
	picture, err := filepath.Abs(strings.TrimSuffix(path, ".diderot") + ".png")
	if err != nil {
		return err
	}
	return run(append(strings.Fields(command)[1:], "-o", picture)...)
}
