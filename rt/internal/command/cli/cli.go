// Package cli is the command line of a compiled program, which runs once ([Main]) or many times
// for the viewer ([Session]), and that of diderot merge ([Merge]). It keeps the flags of the
// original compiler's executables, which Go's flag package cannot parse.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/godiderot/diderot/rt/internal/deliver/part"
	"github.com/godiderot/diderot/rt/internal/format/load"
	_ "github.com/godiderot/diderot/rt/internal/format/load/all" // a user may bring any format
	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A command is one use of the executable.
type command struct {
	*program.Program
	name           string
	stdout, stderr io.Writer

	args      []program.Argument
	files     [][]string // for each input, the files that flags name; the last is used
	loaded    *load.Files
	outputs   []destination
	carried   map[string]string // as in an [output.Set]
	cloudFile string            // that -o names, if there are several outputs
	samples   *raster.Type      // that --type chooses
	options   program.Options
	saving    save.Options
	shard     *part.Shard
	printFile string
	worldFile string
	vectors   []statedVectors
	likeFile  string
	like      *raster.Raster

	help, helpJSON, verbose, timing bool
}

// Exit statuses.
const (
	failed      = 1
	interrupted = 130
)

func newCommand(p *program.Program, defaults []program.Argument) *command {
	c := &command{Program: p, args: slices.Clone(defaults), files: make([][]string, len(p.Inputs)), loaded: &load.Files{}, outputs: make([]destination, len(p.Outputs))}
	for i, in := range p.Inputs {
		if in.Required {
			c.args[i] = program.Argument{}
		}
	}
	for i, out := range p.Outputs {
		c.outputs[i].name = out.Name
	}
	return c
}

// Main runs p with these defaults and this command line, and returns the exit status.
func Main(p *program.Program, defaults []program.Argument, argv []string, stdout, stderr io.Writer) int {
	c := newCommand(p, defaults)
	c.name, c.stdout, c.stderr = filepath.Base(argv[0]), stdout, stderr
	flags := c.flags()
	if err := parse(flags, argv[1:], nil); err != nil {
		return c.exit(err)
	}
	if c.help {
		_, _ = io.WriteString(stdout, usage(c.name+" [inputs] [options]", flags))
		return 0
	}
	if c.helpJSON {
		return c.exit(c.writeJSON())
	}
	go memory.KeepHeapAllowed() // a short run need not wait for it
	removeBar := c.showBar()
	err := interruptible(c.run)
	removeBar()
	return c.exit(err)
}

// exit reports an error, if there is one, and returns the exit status.
func (c *command) exit(err error) int {
	switch {
	case errors.Is(err, errInterrupted):
		c.say("interrupted")
		return interrupted
	case err != nil:
		c.say("%v", err)
		return failed
	}
	return 0
}

func (c *command) say(format string, args ...any) {
	_, _ = fmt.Fprintf(c.stderr, "%s: %s\n", c.name, fmt.Sprintf(format, args...))
}

func (c *command) run(ctx context.Context) (err error) {
	if err := c.shareClouds(); err != nil {
		return err
	}
	if err := c.checkOutputs(); err != nil {
		return err
	}
	if err := c.loadInputs(); err != nil {
		return err
	}
	read := c.sources()
	if err := c.checkSources(read); err != nil {
		return err
	}
	c.options.Print, c.options.Warn = c.stdout, func(message string) { _, _ = fmt.Fprintln(c.stderr, message) }
	if c.printFile == "" && slices.Contains(c.finalPaths(), save.StandardStream) { // text would damage the output
		c.options.Print = c.stderr
	}
	if c.printFile != "" && c.printFile != "-" {
		f, createErr := os.Create(c.printFile)
		if createErr != nil {
			return createErr
		}
		defer func() { err = errors.Join(err, f.Close()) }()
		c.options.Print = f
	}
	if c.verbose && c.options.Progress == nil {
		c.options.Progress = c.progress()
	}
	files := c.attachFiles(read)
	defer files.Discard()
	start := time.Now()
	result, err := c.Run(ctx, c.args, c.options)
	if err != nil {
		return err
	}
	if c.timing {
		_, _ = fmt.Fprintf(c.stdout, "usr=%f\n", time.Since(start).Seconds())
	}
	if c.verbose {
		c.say("%s, after %.3f s", summary(result), time.Since(start).Seconds())
	}
	if err := files.Finish(result); err != nil || c.worldFile == "" {
		return err
	}
	return c.writeWorld(result)
}

// summary says how much a run has computed.
func summary(r *program.Result) string {
	var facts []string
	for _, group := range r.Groups() {
		switch column := group.Columns[0]; {
		case !column.Global:
			facts = append(facts, fmt.Sprintf("%d strands have output", group.Count))
		case group.Array:
			facts = append(facts, fmt.Sprintf("%s has %s voxels", column.Name, raster.FormatSizes(group.Values(column).Sizes)))
		}
	}
	if facts == nil {
		return "the run has ended"
	}
	return strings.Join(facts, ", ")
}

func (c *command) progress() func(done, total int64) {
	last := time.Now()
	return func(done, total int64) {
		if time.Since(last) >= time.Second {
			last = time.Now()
			c.say("%d of %d strands have ended", done, total)
		}
	}
}
