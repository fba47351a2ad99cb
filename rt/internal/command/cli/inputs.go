package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/deliver/output"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/program"
)

func (c *command) inputFlags() (flags []flag) {
	for i, in := range c.Inputs {
		if in.Hidden {
			continue
		}
		f := flag{names: []string{"-" + in.Name}, doc: c.inputDoc(in, c.args[i]), isInput: true}
		if takesFile(in) {
			f.operands, f.set = []string{"FILE"}, func(words []string) error { c.files[i] = append(slices.Clip(c.files[i]), words[0]); return nil }
		} else {
			f.operands = slices.Repeat([]string{strings.ToUpper(abi.Type{Kind: in.Type.Kind}.String())}, in.Type.Width())
			f.set = func(words []string) (err error) {
				c.args[i], err = c.parseArgument(in.Type.Kind, words)
				return err
			}
		}
		if takesList(in) {
			f.setList = func(numbers []string) (err error) {
				if len(numbers)%in.Type.Width() != 0 {
					return fmt.Errorf("each element of a %s is %d numbers, but %d follow it", in.Type, in.Type.Width(), len(numbers))
				}
				c.files[i] = nil
				c.args[i], err = c.parseArgument(in.Type.Kind, numbers)
				return err
			}
		}
		flags = append(flags, f)
	}
	return flags
}

func takesFile(in abi.Input) bool { return in.Type.Dim > 0 || in.Type.Dynamic }

func takesList(in abi.Input) bool {
	return in.Type.Dynamic && (in.Type.Kind == abi.Int || in.Type.Kind == abi.Real)
}

// words returns a value as a command line gives it.
func (c *command) words(in abi.Input, arg program.Argument) []string {
	return slices.Concat(arg.Strings, c.Format(in.Type.Kind, arg.Words))
}

func (c *command) inputDoc(in abi.Input, arg program.Argument) string {
	values := c.words(in, arg)
	for i, text := range arg.Strings {
		values[i] = strconv.Quote(text)
	}
	const most = 16
	if len(values) > most {
		values = append(values[:most], "…")
	}
	fallback := "default " + strings.Join(values, " ")
	switch {
	case in.Required:
		fallback = "required"
	case in.File != "":
		fallback = "default " + in.File
	case in.Formula != "":
		fallback = "default " + in.Formula
	case len(values) == 0:
		fallback = "default {}"
	}
	return strings.TrimSpace(fmt.Sprintf("%s (%s, %s)", in.Doc, in.Type, fallback))
}

func (c *command) parseArgument(kind abi.Kind, words []string) (program.Argument, error) {
	arg := program.Argument{Set: true}
	if kind == abi.String {
		arg.Strings = words
		return arg, nil
	}
	for _, text := range words {
		w, err := c.parseWord(kind, strings.TrimSpace(text))
		if err != nil {
			return arg, err
		}
		arg.Words = append(arg.Words, w)
	}
	return arg, nil
}

var truths = map[string]bool{
	"true": true, "t": true, "yes": true, "y": true, "on": true, "1": true,
	"false": false, "f": false, "no": false, "n": false, "off": false, "0": false,
}

func (c *command) parseWord(kind abi.Kind, text string) (word.Word, error) {
	switch kind {
	case abi.Bool:
		truth, ok := truths[strings.ToLower(text)]
		if !ok {
			return 0, fmt.Errorf("%q is not true or false", text)
		}
		return word.Pack(truth), nil
	case abi.Int:
		bits := 8 * c.SampleType(kind).Size()
		n, err := strconv.ParseInt(text, 10, bits)
		if errors.Is(err, strconv.ErrRange) {
			return 0, fmt.Errorf("%s does not fit in a %d-bit int", text, bits)
		}
		if err != nil {
			return 0, fmt.Errorf("%q is not a whole number", text)
		}
		return c.PackInt(n), nil
	case abi.Real:
		x, err := parseReal(text)
		return c.PackReal(x), err
	case abi.String: // it is not packed into a word
	}
	panic(fmt.Sprintf("no word has the kind %d", kind))
}

func parseReal(text string) (float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return x, nil
}

// loadInputs reads the files that the flags or the source name, once nothing is missing.
func (c *command) loadInputs() error {
	for i, in := range c.Inputs {
		if in.Required && c.files[i] == nil && !c.args[i].Set {
			return fmt.Errorf("the input %s has no default; give its value, of type %s, with -%[1]s", in.Name, in.Type)
		}
	}
	return c.readFiles(func(input int) bool { return c.fileOf(input) != "" })
}

// fileOf returns the file that an input's value comes from, or "".
func (c *command) fileOf(input int) string {
	if named := c.files[input]; named != nil {
		return named[len(named)-1]
	}
	if c.args[input].Words != nil { // the command line lists its elements
		return ""
	}
	if c.Inputs[input].IsSpared(func(other int) bool { return c.files[other] != nil || c.args[other].Set }) {
		return ""
	}
	return c.Inputs[input].File
}

// readFiles reads the files of the inputs that are wanted, and that of --like.
func (c *command) readFiles(isWanted func(input int) bool) error {
	if err := c.checkStatedVectors(); err != nil {
		return err
	}
	for i, in := range c.Inputs {
		if !isWanted(i) {
			continue
		}
		if in.Type.Kind == abi.String {
			return fmt.Errorf("input %s: a file cannot hold a sequence of strings", in.Name)
		}
		r, err := c.loaded.File(c.fileOf(i))
		if err == nil {
			r, err = c.withStatedVectors(i, r)
		}
		if err != nil {
			return c.InputError(in, err)
		}
		c.args[i] = program.Argument{Set: true, Raster: r}
	}
	if c.likeFile == "" {
		return nil
	}
	like, err := c.loaded.File(c.likeFile)
	if err != nil {
		return fmt.Errorf("--like %w", err)
	}
	c.like, err = output.Model(like, c.options.Space)
	return err
}
