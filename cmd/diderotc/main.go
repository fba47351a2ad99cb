// Command diderotc compiles a Diderot program, with the flags of the original
// compiler of that name, so that scripts written for it keep working.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/godiderot/diderot/cmd/internal/build"
	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/flags"
	"github.com/godiderot/diderot/cmd/internal/gen"
	"github.com/godiderot/diderot/cmd/internal/report"
	"github.com/godiderot/diderot/cmd/internal/safefile"
)

type settings struct {
	compile.Options
	output, namespace                     string
	exec, json, log, stats, verbose       bool
	help, version, about, alwaysAvailable bool
}

func (s *settings) flags() []flags.Flag {
	return slices.Concat([]flags.Flag{
		{Names: "--exec", Doc: "build an executable; without this, write a Go package", On: &s.exec},
		{Names: "-o --output", Operand: "NAME", Doc: "the executable, or the package's folder (default: the source's name)", Set: flags.Text(&s.output)},
	}, flags.Compiler(&s.Options), []flags.Flag{
		{Names: "--namespace", Operand: "NAME", Doc: "the package's name", Set: flags.Text(&s.namespace)},
		{Names: "--json", Doc: "describe the inputs and outputs in NAME.json", On: &s.json},
		{Names: "--target", Operand: "TARGET", Doc: "sequential, parallel or debug; every executable takes -n", Set: checkTarget},
		{Names: "--snapshot", Doc: "no effect: every executable takes -s", On: &s.alwaysAvailable},
		{Names: "--static", Doc: "no effect: Go links statically", On: &s.alwaysAvailable},
		{Names: "-g --debug", Doc: "check the IR after every pass", On: &s.Check},
		{Names: "--log", Doc: "write the IR after every pass to NAME.log", On: &s.log},
		{Names: "--stats", Doc: "print the IR's size after every pass, and how often each rule was used", On: &s.stats},
		{Names: "--verbose", Doc: "print each pass as it ends", On: &s.verbose},
		{Names: "--version", Doc: "print the version", On: &s.version},
		{Names: "--about", Doc: "say what this compiler is", On: &s.about},
		{Names: "-h -H --help", Doc: "show this text", On: &s.help},
	})
}

func checkTarget(target string) error {
	if !slices.Contains([]string{"sequential", "seq", "c", "parallel", "par", "pthread", "debug", "debugger"}, target) {
		return fmt.Errorf("the target %q is not supported; use sequential or parallel", target)
	}
	return nil
}

// control takes one of the original's switches for those who work on it.
func (s *settings) control(word string) bool {
	starts := func(prefix string) bool { return strings.HasPrefix(word, prefix) }
	switch {
	case starts("--dump-"):
		s.log = true
	case starts("--check-"):
		s.Check = true
	default: // these change no result
		return slices.ContainsFunc([]string{"--disable-", "--D", "--force-bsp", "--no-space-partition", "--show-cfg-labels", "--log-ticks"}, starts)
	}
	return true
}

func main() { os.Exit(report.Exit("diderotc", run(os.Args[1:]), os.Stderr)) }

func run(words []string) error {
	s := &settings{}
	rest, err := flags.Parse(s.flags(), words)
	rest = slices.DeleteFunc(rest, s.control)
	switch {
	case err != nil:
	case s.help:
		_, err = fmt.Print("Usage: diderotc [flags] FILE.diderot\n\n" + flags.Usage(s.flags()))
	case s.version:
		_, err = fmt.Println("Diderot for Go", compile.Version()+", in place of vis15") // scripts look for that branch's name
	case s.about:
		_, err = fmt.Println("Diderot for Go", compile.Version()+": compiles Diderot to Go, with AVX2, AVX-512 and NEON assembly.")
	default:
		var path string
		if path, err = flags.File(rest); err == nil {
			err = s.compile(path)
		}
	}
	return err
}

func (s *settings) compile(path string) error {
	watch := &watcher{settings: s}
	s.Observe = watch.pass
	p, err := report.Load(path, s.Options, os.Stderr)
	if err != nil {
		return err
	}
	if p.IsStandard { // it has no folder, so what is made of it goes into this one
		path = p.Name()
	}
	base := cmp.Or(s.output, strings.TrimSuffix(path, filepath.Ext(path)))
	if err := watch.finish(p, base); err != nil {
		return err
	}
	if s.json {
		if err := writeJSON(p, base+".json"); err != nil {
			return err
		}
	}
	if s.exec {
		if err := build.Executable(p, cmp.Or(s.output, build.DefaultName(path))); err != nil {
			return err
		}
		return leavePlaceholders(base)
	}
	name := gen.PackageName(p.Stem())
	if s.namespace != "" {
		if name = s.namespace; !token.IsIdentifier(name) || name == "_" {
			return fmt.Errorf("--namespace: %q cannot be the name of a Go package", name)
		}
	}
	dir := cmp.Or(s.output, filepath.Join(filepath.Dir(path), name))
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	return gen.Write(p, gen.Options{Dir: dir, Package: name})
}

// placeholder is the text of a file that only has to exist. Without its first line,
// the go command would refuse a package that has the .cxx file in its folder.
const placeholder = `//go:build ignore

// diderotc leaves this file for scripts that remove the original compiler's
// intermediate files. Nothing reads it.
`

// leavePlaceholders makes the files that the original compiler leaves beside an
// executable, unless they exist: scripts fail if they cannot remove them.
func leavePlaceholders(base string) error {
	for _, path := range []string{base + ".cxx", base + ".o"} {
		if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
			if err := safefile.Write(path, []byte(placeholder), 0o666); err != nil {
				return err
			}
		}
	}
	return nil
}
