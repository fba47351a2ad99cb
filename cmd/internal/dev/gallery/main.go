// Command gallery remakes the pictures of the README: those of the examples, and the
// screenshot of diderot view, which needs Chromium. Run it in the repository's root:
//
//	go run ./cmd/internal/dev/gallery
package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/chromedp/chromedp"

	"github.com/godiderot/diderot/cmd/internal/safefile"
	"github.com/godiderot/diderot/cmd/internal/test/browser"
)

func main() {
	if err := remake(context.Background()); err != nil {
		log.Fatal(err)
	}
}

// runLine finds the command at the head of an example.
var runLine = regexp.MustCompile(`diderot run (\S+)(.*) -o \S+`)

func remake(ctx context.Context) error {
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
	for _, path := range examples {
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		m := runLine.FindStringSubmatch(string(text))
		if m == nil {
			continue
		}
		picture, err := filepath.Abs(strings.TrimSuffix(path, ".diderot") + ".png")
		if err == nil {
			err = tool("diderot", append(append([]string{"run", m[1]}, strings.Fields(m[2])...), "-o", picture)...).Run()
		}
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	return screenshot(ctx, tool("diderot", "view", "examples/volrend/volrend.diderot", "-volume", "knot.nrrd"), "docs/view.png")
}

func screenshot(ctx context.Context, viewer *exec.Cmd, path string) error {
	tab, closeBrowser, err := browser.Start(ctx, 1100, 760)
	if err != nil {
		return err
	}
	defer closeBrowser()
	said, err := viewer.StdoutPipe()
	if err = errors.Join(err, viewer.Start()); err != nil {
		return err
	}
	defer func() { _, _ = viewer.Process.Kill(), viewer.Wait() }() // it has no more to say
	line, _ := bufio.NewReader(said).ReadString('\n')              // with no line there is no page, which Navigate reports
	if err := chromedp.Do(tab, chromedp.Navigate(regexp.MustCompile(`http\S+`).FindString(line))); err != nil {
		return err
	}
	if err := browser.Await(tab, browser.Settled+` && !document.getElementById('picture').hidden`); err != nil {
		return err
	}
	picture, err := chromedp.Run(tab, chromedp.CaptureScreenshot())
	if err != nil {
		return err
	}
	return safefile.Write(path, picture, 0o666)
}
