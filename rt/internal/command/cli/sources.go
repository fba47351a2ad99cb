package cli

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/deliver/output"
	"github.com/godiderot/diderot/rt/internal/format/save"
)

// SourceVariable is the environment variable in which diderot run gives a program the path of its source.
const SourceVariable = "DIDEROT_SOURCE"

// A source is a file that a run reads, and so must not write over.
type source struct {
	fs.FileInfo
	path    string
	isImage bool // this path names an input image, and not one of its slices or data files
}

type sources []source

func (s *sources) add(path string, isImage bool) {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		*s = append(*s, source{info, path, isImage})
	}
}

// sources returns the program's own files, and all that its inputs have been read from.
func (c *command) sources() (all sources) {
	images := []string{c.likeFile}
	for i, in := range c.Inputs {
		if in.Type.Dim > 0 {
			images = append(images, c.fileOf(i))
		}
	}
	for _, path := range c.loaded.Used() {
		all.add(path, slices.Contains(images, path))
	}
	executable, _ := os.Executable() // without it there is nothing to guard
	all.add(executable, false)
	all.add(os.Getenv(SourceVariable), false)
	return all
}

// check returns an error if writing to path would destroy a source. There is one exception: an
// output that the user has named explicitly may replace an input image.
func (s sources) check(path string, isNamedOutput bool) error {
	info, err := os.Stat(path)
	if err != nil {
		return nil //nolint:nilerr // nothing is there, or else the write will report it
	}
	// A built executable does not know where its source is, so every .diderot file is guarded.
	if target, _ := filepath.EvalSymlinks(path); strings.EqualFold(filepath.Ext(target), ".diderot") {
		return fmt.Errorf("would replace the source %s", path)
	}
	for _, read := range s {
		switch {
		case !os.SameFile(info, read.FileInfo) || isNamedOutput && read.isImage:
		case path == read.path:
			return fmt.Errorf("would replace %s, which the run reads", path)
		default:
			return fmt.Errorf("would replace %s, which the run reads as %s", path, read.path)
		}
	}
	return nil
}

// hasImage reports whether a path leads to a file that an input image is named by.
func (s sources) hasImage(path string) bool {
	info, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(s, func(read source) bool { return read.isImage && os.SameFile(info, read.FileInfo) })
}

// replaced returns the files that writing an output may replace.
func replaced(path string, dynamic bool) []string {
	if frames := save.FramesOf(path); frames != nil && !dynamic {
		return frames.Existing()
	}
	return output.Files(path, dynamic)
}

// checkSources returns an error if the run would write over what it reads.
func (c *command) checkSources(read sources) error {
	if err := read.check(c.printFile, false); err != nil && c.printFile != save.StandardStream {
		return fmt.Errorf("-print %w; name another file", err)
	}
	if err := read.check(c.worldFile, false); err != nil {
		return fmt.Errorf("--world-json %w; name another file", err)
	}
	for i, path := range c.finalPaths() {
		files := []string{path}
		if c.shard == nil {
			files = replaced(path, c.Outputs[i].Type.Dynamic)
		}
		for _, file := range files {
			if file == save.DataFile(path) && read.hasImage(path) { // Check has seen that the header which it replaces names this file
				continue
			}
			if err := read.check(file, file == c.outputs[i].path && c.shard == nil); err != nil && file != save.StandardStream {
				return fmt.Errorf("the output %s %w; name another file with %s", c.Outputs[i].Name, err, c.outputFlag("-o", i))
			}
		}
	}
	if c.options.SnapshotEvery == 0 {
		return nil
	}
	// An input may be a snapshot of an earlier run, which this run's snapshot of the same step
	// would replace. Look for steps in the inputs' names, to fail now and not at that step.
	for _, file := range read {
		for _, digits := range regexp.MustCompile(`\d{4,}`).FindAllString(file.Name(), -1) {
			if step, err := strconv.Atoi(digits); err == nil && (c.options.Limit == 0 || step <= c.options.Limit) {
				if err := c.checkSnapshot(read, step); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (c *command) checkSnapshot(read sources, step int) error {
	for i, path := range c.snapshotPaths(step) {
		if path == "" {
			continue
		}
		for _, file := range output.Files(path, c.Outputs[i].Type.Dynamic) {
			if err := read.check(file, false); err != nil {
				return fmt.Errorf("a snapshot of %s %w; name another prefix with %s", c.Outputs[i].Name, err, c.outputFlag("-sp", i))
			}
		}
	}
	return nil
}

// outputFlag returns the short spelling of a flag that each output has.
func (c *command) outputFlag(name string, output int) string {
	if len(c.Outputs) == 1 && !slices.ContainsFunc(c.Inputs, func(in abi.Input) bool { return "-"+in.Name == name }) {
		return name
	}
	return name + "-" + c.Outputs[output].Name
}

// freeName returns a name for an output's file that replaces no source.
func (s sources) freeName(out abi.Output, extension string) string {
	for name := out.Name; ; name += "-out" {
		if !slices.ContainsFunc(output.Files(name+extension, out.Type.Dynamic), func(file string) bool { return s.check(file, false) != nil }) {
			return name + extension
		}
	}
}
