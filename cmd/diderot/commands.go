package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/godiderot/diderot/cmd/internal/build"
	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/explain"
	"github.com/godiderot/diderot/cmd/internal/flags"
	"github.com/godiderot/diderot/cmd/internal/gen"
	"github.com/godiderot/diderot/cmd/internal/report"
	"github.com/godiderot/diderot/rt"
	programs "github.com/godiderot/diderot/rt/engine/command"
	"github.com/godiderot/diderot/rt/engine/scan"
	"github.com/godiderot/diderot/rt/formats"
)

// eachProgram loads every file that rest names, and goes on after an error.
func eachProgram(rest []string, options *compile.Options, do func(*compile.Program) error) error {
	paths, err := flags.Files(rest)
	failures := []error{err}
	for _, path := range paths {
		p, err := report.Load(path, *options, os.Stderr)
		if err == nil {
			err = do(p)
		} else {
			err = unlessImage(path, err)
		}
		failures = append(failures, err)
	}
	return errors.Join(failures...)
}

// unlessImage returns the error that reading a program has met, or a better one if its file is an image.
func unlessImage(path string, err error) error {
	if info, statErr := os.Stat(scan.Path(path)); statErr != nil || !info.IsDir() && !info.Mode().IsRegular() || filepath.Ext(path) == ".diderot" {
		return err
	}
	if _, loadErr := rt.LoadImage(path); loadErr != nil {
		return err
	}
	return fmt.Errorf("%s is an image, and not a program; look at it with `diderot view %[1]s`, or draw it with `diderot run std/render -scan %[1]s -o picture.png`", path)
}

func checkCommand(options *compile.Options) ([]flags.Flag, func([]string) error) {
	return nil, func(rest []string) error {
		options.MayBeImported = true
		return eachProgram(rest, options, func(*compile.Program) error { return nil })
	}
}

func genCommand(options *compile.Options) ([]flags.Flag, func([]string) error) {
	var o gen.Options
	own := []flags.Flag{
		{Names: "--name", Operand: "NAME", Doc: "export NAMEInputs, RunNAME and so on, not Inputs and Run", Set: flags.Text(&o.Name)},
		{Names: "--check", Doc: "write nothing, but fail if the files are stale", On: &o.Check},
	}
	return own, func(rest []string) error {
		return eachProgram(rest, options, func(p *compile.Program) error {
			if p.IsStandard {
				return fmt.Errorf("%s is inside this command; copy it into your package first, with `diderot new %[1]s`", p.Path)
			}
			o.Dir = filepath.Dir(p.Path)
			return gen.Write(p, o)
		})
	}
}

func buildCommand(options *compile.Options) ([]flags.Flag, func([]string) error) {
	var output string
	own := []flags.Flag{{Names: "-o --output", Operand: "FILE", Doc: "the executable (default: the source's name, in this folder)", Set: flags.Text(&output)}}
	return own, func(rest []string) error {
		if _, err := flags.File(rest); err != nil {
			return err
		}
		return eachProgram(rest, options, func(p *compile.Program) error {
			return build.Executable(p, cmp.Or(output, build.DefaultName(p.Name())))
		})
	}
}

func startsWithFile(rest []string) error {
	if len(rest) == 0 || strings.HasPrefix(rest[0], "-") {
		return errors.New("name the .diderot file first, and then its inputs")
	}
	return nil
}

// sourceToRun reads the program that the first word names. For "-" that is standard input, and
// its imports start from the current folder.
func sourceToRun(rest []string) (compile.Source, error) {
	if len(rest) > 0 && rest[0] == "-" {
		return compile.ReadFrom("<source>", os.Stdin)
	}
	if err := startsWithFile(rest); err != nil {
		return compile.Source{}, err
	}
	src, err := compile.Read(rest[0])
	if err != nil {
		return src, unlessImage(rest[0], err)
	}
	return src, nil
}

func runCommand(options *compile.Options) ([]flags.Flag, func([]string) error) {
	return nil, func(rest []string) error {
		src, err := sourceToRun(rest)
		if err != nil {
			return err
		}
		erase := func() {}
		executable, err := build.Cached(src, *options, func(p *compile.Program) {
			report.Warn(p, os.Stderr)
			erase = sayForNow("building...")
		})
		if erase(); err != nil {
			return unlessImage(rest[0], report.Quote(src, err))
		}
		if err := os.Setenv(programs.SourceVariable, rest[0]); err != nil {
			return err
		}
		return fmt.Errorf("cannot run %s: %w", executable, become(executable, append([]string{src.Stem()}, rest[1:]...)))
	}
}

func infoCommand(*compile.Options) ([]flags.Flag, func([]string) error) {
	return nil, func(rest []string) error {
		if len(rest) == 0 {
			return errors.New("name the file or the folder of an image")
		}
		var failures []error
		for i, path := range rest {
			img, err := rt.LoadImage(path)
			if err == nil && len(rest) > 1 {
				err = say(strings.Repeat("\n", min(i, 1)) + path + "\n")
			}
			if err == nil {
				err = say(formats.Describe(img))
			}
			failures = append(failures, err)
		}
		return errors.Join(failures...)
	}
}

func explainCommand(options *compile.Options) ([]flags.Flag, func([]string) error) {
	var dump string
	own := []flags.Flag{{Names: "--ir", Operand: "NAME", Doc: "print an IR, or what a pass leaves: " + strings.Join(explain.IRs(), ", "), Set: flags.Text(&dump)}}
	return own, func(rest []string) error {
		path, err := flags.File(rest)
		if err != nil {
			return err
		}
		src, err := compile.Read(path)
		if err != nil {
			return err
		}
		trace, err := explain.Follow(src, *options, dump)
		if err != nil {
			return report.Quote(src, err)
		}
		if dump != "" {
			return say(trace.Dump)
		}
		report, err := trace.Report()
		return errors.Join(err, say(report))
	}
}
