package programs

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/test/results"
	"github.com/godiderot/diderot/lower"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/std"
)

// A codeBlock is fenced text in a page.
type codeBlock struct {
	place, language, text string
	lead                  string // the prose since the block before
}

var (
	fenced    = regexp.MustCompile("(?ms)^ *```(\\w*)\n(.*?)^ *```$")
	isProgram = regexp.MustCompile(`(?m)^(strand |#version)`)
	runLine   = regexp.MustCompile(`(?m)diderot run (\S+)(.*)$`)
)

// readPage undoes the line ends of a checkout on Windows.
func readPage(t *testing.T, path string) string {
	t.Helper()
	return strings.ReplaceAll(readFile(t, path), "\r\n", "\n")
}

func codeBlocks(t *testing.T, path string) (blocks []codeBlock) {
	t.Helper()
	page, end := readPage(t, path), 0
	for _, m := range fenced.FindAllStringSubmatchIndex(page, -1) {
		place := fmt.Sprint(filepath.Base(path), ":", 1+strings.Count(page[:m[0]], "\n"))
		blocks = append(blocks, codeBlock{place, page[m[2]:m[3]], page[m[4]:m[5]], page[end:m[0]]})
		end = m[1]
	}
	return blocks
}

func compilesCleanly(t *testing.T, text string) {
	t.Helper()
	p, err := lowered(text)
	if err != nil {
		t.Fatal(err)
	}
	if len(p.Warnings) > 0 {
		t.Error(p.Warnings)
	}
}

var savedForImport = regexp.MustCompile("Save this as `(\\S+)`. It is no program")

// withImports returns the blocks of a page, but for those that its reader saves only to import
// them. They are written to a folder, and the others' imports lead there.
func withImports(t *testing.T, path string) (blocks []codeBlock) {
	t.Helper()
	var paths []string
	for _, b := range codeBlocks(t, path) {
		if m := savedForImport.FindStringSubmatch(b.lead); m != nil {
			saved := filepath.Join(t.TempDir(), m[1])
			writeFile(t, saved, b.text)
			paths = append(paths, strconv.Quote(m[1]), strconv.Quote(saved))
			continue
		}
		b.text = strings.NewReplacer(paths...).Replace(b.text)
		blocks = append(blocks, b)
	}
	return blocks
}

// A block with no strand and no #version must be global declarations in syntax 2.0. Nothing uses
// them, so they may get warnings.
func TestDocsCompile(t *testing.T) {
	const strand = "strand S() { output int x = 0; update { stabilize; } }\ncreate_array { S() | i in 0..0 }"
	for _, path := range slices.Concat(glob(t, root, "README.md"), glob(t, root, "docs", "*.md"), glob(t, root, "examples", "*.md")) {
		for _, b := range withImports(t, path) {
			if b.language != "diderot" {
				continue
			}
			t.Run(b.place, func(t *testing.T) {
				if isProgram.MatchString(b.text) {
					compilesCleanly(t, b.text)
				} else if _, err := lowered("#version 2.0\n" + b.text + strand); err != nil {
					t.Error(err)
				}
			})
		}
	}
}

// A lesson is a program in a page, the command after it, and the text after that.
type lesson struct {
	file, source, printed string
	args                  []string
}

func readLessons(t *testing.T, path string) (lessons []lesson) {
	t.Helper()
	blocks := withImports(t, path)
	for i, b := range blocks {
		m := runLine.FindStringSubmatch(b.text)
		if m == nil || strings.HasPrefix(m[1], "examples/") || std.Names(m[1]) { // those have tests of their own
			continue
		}
		if i == 0 || !strings.Contains(blocks[i-1].lead, "`"+m[1]+"`") {
			t.Fatalf("%s: the block before this is not introduced as %s", b.place, m[1])
		}
		l := lesson{file: m[1], source: blocks[i-1].text, args: strings.Fields(m[2])}
		if i+1 < len(blocks) && blocks[i+1].language == "text" {
			l.printed = blocks[i+1].text
		}
		lessons = append(lessons, l)
	}
	if len(lessons) == 0 {
		t.Fatalf("%s runs no program", path)
	}
	return lessons
}

func TestDocsRun(t *testing.T) {
	lessons := slices.Concat(readLessons(t, root+"/README.md"), readLessons(t, root+"/docs/tutorial.md"), readLessons(t, root+"/docs/language.md"))
	var b bundle
	programs := make([]program, len(lessons))
	for i, l := range lessons {
		programs[i] = b.add(t, l.source)
	}
	b.build(t)
	dir := sampleVolumes(t)
	for i, l := range lessons {
		t.Run(l.file, func(t *testing.T) {
			o := programs[i].runQuietly(t, dir, "", l.args...)
			if err := (results.Tolerance{Tol: 1e-5}).Text(o.stdout, l.printed); err != nil {
				t.Errorf("%v; it printed\n%s", err, o.stdout)
			}
			if l.file == "points.diderot" {
				liesOnTheKnot(t, o.output(t, "x").Values)
			}
			if at := slices.Index(l.args, "-o"); at >= 0 && filepath.Ext(l.args[at+1]) == ".png" {
				checkPicture(t, filepath.Join(dir, l.args[at+1]))
			}
		})
	}
}

// The architecture page follows its one program through the passes. A block's language names a pass or a back end.
func TestDocsShowWhatThePassesLeave(t *testing.T) {
	blocks := codeBlocks(t, root+"/docs/architecture.md")
	source := blocks[slices.IndexFunc(blocks, func(b codeBlock) bool { return b.language == "diderot" })].text
	texts := map[string]string{}
	var options compile.Options
	options.Observe = func(pass string, p *ir.Program, _ time.Duration) { texts[pass] = lower.Dump(pass, p) }
	p, err := compile.Lower(compile.Source{Path: "slope.diderot", Text: source}, options)
	if err != nil {
		t.Fatal(err)
	}
	files, err := p.Files(compile.Target{Package: "slope"})
	if err != nil {
		t.Fatal(err)
	}
	texts["go"], texts["asm"] = string(files[0].Data), string(files[2].Data)
	for _, b := range blocks {
		for line := range strings.Lines(b.text) {
			if text, isOutput := texts[b.language]; isOutput && !strings.Contains(text, line) {
				t.Errorf("%s: %s does not leave %q", b.place, b.language, line)
			}
		}
	}
	for _, pass := range lower.Passes() {
		if !strings.Contains(readPage(t, root+"/docs/architecture.md"), "**`"+pass+"`**") {
			t.Errorf("the page does not describe the pass %s", pass)
		}
	}
}
