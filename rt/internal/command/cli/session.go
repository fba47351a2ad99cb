package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bind"
	"github.com/godiderot/diderot/rt/internal/format/load"
	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A Session runs one command line many times, each time with other values for some inputs. It
// writes no file. It reads only the files that the command line or the source names, and each
// only once.
type Session struct {
	base     *command
	defaults defaultMemory

	// Settings has one for each input that can be set.
	Settings []Setting
	Limit    int
	Range    *[2]float64
	Like     *raster.Raster // the grid and the place that --like gives the outputs, or nil
}

// A Setting is an input as the command line leaves it.
type Setting struct {
	abi.Input
	Default []string // its default in the source, as the words of a command line; nil if runs compute it
	Words   []string // the command line's value, or else Default; nil if it has neither
	Files   []string // if its value is a file, all that the source and the command line name
	IsList  bool     // its value is any number of words
}

// Changes holds the words that replace some inputs' values for one run, by the inputs' names.
type Changes map[string][]string

// NewSession parses a command line, and reads the files that it names. A file that only the
// source names is left for [Session.Run] to read: if that one is missing, the user can mend it
// while the session lasts, which is not so for a mistake in the command line.
func NewSession(p *program.Program, defaults []program.Argument, words []string) (*Session, error) {
	c := newCommand(p, defaults)
	c.loaded.CopyUpTo, c.options.PrintRoom, c.options.Kept = load.ViewerCopyUpTo, 1<<20, &sync.Map{}
	if err := parse(c.flags(), words, nil); err != nil {
		return nil, err
	}
	if c.shard != nil {
		return nil, errors.New("a view shows all strands, so it takes no --shard")
	}
	s := &Session{base: c, Limit: c.options.Limit, Range: c.saving.Range}
	for i, in := range p.Inputs {
		if in.Hidden {
			continue
		}
		setting := Setting{Input: in, Words: c.words(in, c.args[i])}
		if !in.Required && in.Formula == "" {
			setting.Default = c.words(in, defaults[i])
		}
		if setting.IsList = takesList(in) && c.fileOf(i) == "" && (c.args[i].Set || !in.Required); takesFile(in) && !setting.IsList {
			if in.File != "" {
				setting.Files = []string{in.File}
			}
			setting.Default, setting.Words = setting.Files, setting.Files
			for _, path := range c.files[i] {
				if setting.Words = []string{path}; !slices.Contains(setting.Files, path) {
					setting.Files = append(setting.Files, path)
				}
			}
			if slices.ContainsFunc(setting.Files, func(name string) bool { return load.Path(name) == save.StandardStream }) {
				return nil, fmt.Errorf("input %s: a view cannot read standard input; name a file", in.Name)
			}
			if in.Required && setting.Files == nil {
				return nil, fmt.Errorf("the input %s has no default; name its file, of type %s, with -%[1]s", in.Name, in.Type)
			}
		}
		s.Settings = append(s.Settings, setting)
	}
	err := c.readFiles(func(input int) bool { return c.files[input] != nil })
	s.Like = c.like
	return s, err
}

// changed returns the command with some inputs changed. It reads no file.
func (s *Session) changed(changes Changes) (*command, error) {
	c := *s.base
	c.args, c.files = slices.Clone(c.args), slices.Clone(c.files)
	flags := c.inputFlags()
	for i, setting := range s.Settings {
		var err error
		words, changed := changes[setting.Name]
		switch f := flags[i]; {
		case !changed:
		case setting.IsList:
			err = f.setList(words)
		case len(words) != len(f.operands):
			err = fmt.Errorf("it needs %s", describe(f.operands))
		case takesFile(setting.Input) && !slices.Contains(setting.Files, words[0]):
			err = fmt.Errorf("the command line does not name %q for it", words[0])
		default:
			err = f.set(words)
		}
		if err != nil {
			return nil, c.InputError(setting.Input, err)
		}
	}
	return &c, nil
}

// An Image is one that an input has read, in the world of the run.
type Image struct {
	*raster.Raster
	Input, File string
	Stored      raster.Type // of the samples before the run has converted them
}

// EachImage calls do for each input whose image comes from a file. An Image lasts until do returns.
func (s *Session) EachImage(ctx context.Context, changes Changes, do func(Image)) error {
	c, err := s.changed(changes)
	if err != nil {
		return err
	}
	hasImage := func(input int) bool { return c.Inputs[input].Type.Dim > 0 && c.fileOf(input) != "" }
	if err := c.readFiles(hasImage); err != nil {
		return err
	}
	c.options.Warn = func(string) {} // the run gives the same warnings
	bound := bind.New(c.Program, c.options)
	return bound.WhileReading(func() error {
		for i, in := range c.Inputs {
			if !hasImage(i) {
				continue
			}
			value, err := bound.One(ctx, in, c.args[i]) // also a hidden one may give the world its frame
			if err != nil {
				return c.InputError(in, err)
			}
			if !in.Hidden {
				do(Image{value.Samples.Raster, in.Name, c.fileOf(i), c.args[i].Raster.Type})
			}
		}
		return nil
	})
}

// An Outcome is the result of a run, and what the run was given.
type Outcome struct {
	*program.Result
	Changes   Changes
	Computed  Changes // the defaults that the run has computed, even if it then failed
	Limit     int
	hasActive bool // it includes a collection's active strands, as only a snapshot does
}

// Hooks are the [program.Options] that the caller of a Session chooses for each run.
type Hooks struct {
	Print  io.Writer
	Warn   func(message string)
	Stride func(shape []int) int
}

// Run runs the program. Calls may overlap. A collection keeps the strands that are active at the limit.
func (s *Session) Run(ctx context.Context, changes Changes, limit int, hooks Hooks) (o Outcome, err error) {
	o = Outcome{Changes: changes, Limit: limit}
	c, err := s.changed(changes)
	if err != nil {
		return o, err
	}
	computed := Changes{}
	note := func(input int, value program.Argument) {
		computed[c.Inputs[input].Name] = append([]string{}, c.words(c.Inputs[input], value)...) // an empty list is a value too
	}
	for i := range c.Inputs {
		if value, ok := s.defaults.recall(c, i, changes); ok {
			c.args[i] = value
			note(i, value)
		}
	}
	if err := c.loadInputs(); err != nil {
		return o, err
	}
	printed, fresh := &watchedWriter{Writer: hooks.Print}, map[int]program.Argument{}
	c.options.Limit, c.options.Print, c.options.Warn, c.options.Stride = max(0, limit), printed, hooks.Warn, hooks.Stride
	c.options.Computed = func(input int, value program.Argument) {
		fresh[input] = value
		note(input, value)
	}
	var living *program.Result
	haveOutputs := slices.ContainsFunc(c.Outputs, func(out abi.Output) bool { return !out.Global })
	if limit > 0 && !c.Array && haveOutputs {
		c.options.SnapshotEvery, c.options.Snapshot = limit, func(_ int, r *program.Result) error { living = r; return nil }
	}
	if o.Result, err = c.Run(ctx, c.args, c.options); ctx.Err() == nil { // a cancelled run may still be computing
		if o.Computed = computed; !printed.isUsed { // what a default prints must show in each run
			s.defaults.keep(fresh, changes)
		}
	}
	if err != nil {
		return o, err
	}
	if living != nil && living.Count > o.Count {
		living.Globals = o.Globals // a snapshot lacks the images
		o.Result, o.hasActive = living, true
	}
	switch {
	case o.Count > 0 || !haveOutputs:
	case len(o.Globals) == 0:
		return o, errors.New("no strand is left at the end of the run, so there is nothing to show")
	default:
		hooks.Warn("warning: no strand is left at the end of the run, so only the global outputs are shown")
	}
	return o, nil
}

// Line returns the words of a command line that has the same outcome, and writes one output to
// a file with this extension, unless its number is -1. If blackAndWhite is not nil, it is the
// range of a PNG.
func (s *Session) Line(o Outcome, output int, extension string, blackAndWhite *[2]float64) (line []string) {
	for _, setting := range s.Settings {
		words, changed := o.Changes[setting.Name]
		if !changed {
			words = setting.Words
		}
		switch {
		case slices.Equal(words, setting.Default):
		case len(words) == 1 && setting.Type.Kind == abi.String: // it must not be taken for a flag
			line = append(line, "-"+setting.Name+"="+words[0])
		default:
			line = append(append(line, "-"+setting.Name), words...)
		}
	}
	c, flags := s.base, s.base.flags()
	add := func(wanted bool, name string, words ...string) {
		if f := find(flags, name); wanted && f != nil && f.refusal == nil {
			line = append(append(line, f.names[0]), words...)
		}
	}
	if c.options.Space != "" {
		add(true, "--space", raster.Initials(c.options.Space))
	}
	for _, v := range c.vectors {
		add(true, "--vectors", v.words()...)
	}
	add(c.likeFile != "", "--like", c.likeFile)
	add(c.options.Strict, "--strict")
	add(o.Limit > 0, "--limit", fmt.Sprint(o.Limit))
	add(o.hasActive && o.Limit > 0, "--snapshot", fmt.Sprint(o.Limit))
	if blackAndWhite != nil {
		add(true, "--range", fmt.Sprint(blackAndWhite[0]), fmt.Sprint(blackAndWhite[1]))
	}
	types := c.types()
	for i, out := range c.Outputs {
		// A type would change the levels of the picture, which is drawn without one.
		t, isChosen := types[out.Name]
		add(isChosen && (i != output || extension != ".png"), "--type-"+out.Name, t.String())
	}
	read := c.sources()
	for _, setting := range s.Settings {
		for _, path := range setting.Files {
			read.add(path, false)
		}
	}
	for i, out := range c.Outputs {
		if i == output {
			add(true, "--output-"+out.Name, read.freeName(out, extension))
		} else if name := read.freeName(out, ".nrrd"); name != out.Name+".nrrd" {
			add(true, "--output-"+out.Name, name)
		}
	}
	return line
}
