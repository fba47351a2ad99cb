package cli

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A flag is an option of the command line.
type flag struct {
	names    []string // with their dashes
	operands []string // what each of its words is, for messages
	doc      string
	isInput  bool
	refusal  error // why the program lacks this flag, if it does
	set      func(words []string) error

	// setList, if it is not nil, takes the numbers that follow the flag in place of its operands.
	setList func(numbers []string) error
}

func newFlag(names, operands, doc string, set func(words []string) error) flag {
	return flag{names: strings.Fields(names), operands: strings.Fields(operands), doc: doc, set: set}
}

func count(to *int) func([]string) error {
	return func(words []string) (err error) {
		if *to, err = strconv.Atoi(words[0]); err != nil || *to < 0 {
			return fmt.Errorf("%q is not a whole number from 0 up", words[0])
		}
		return nil
	}
}

func text(to *string) func([]string) error {
	return func(words []string) error {
		if *to = words[0]; *to == "" {
			return errors.New("the name is empty")
		}
		return nil
	}
}

func frame(to *string) func([]string) error {
	return func(words []string) (err error) {
		*to, err = raster.ParseSpace(words[0])
		return err
	}
}

func truth(to *bool) func([]string) error { return func([]string) error { *to = true; return nil } }

func span(to **[2]float64) func([]string) error {
	return func(words []string) (err error) {
		*to = &[2]float64{}
		for i, word := range words {
			if (*to)[i], err = parseReal(word); err != nil {
				return err
			}
		}
		return save.CheckRange(**to)
	}
}

func find(flags []flag, name string) *flag {
	for i := range flags {
		if slices.Contains(flags[i].names, name) {
			return &flags[i]
		}
	}
	return nil
}

// parse applies the flags. Words with no dash are added to operands, unless that is nil.
func parse(flags []flag, words []string, operands *[]string) error {
	for len(words) > 0 {
		if operands != nil && !strings.HasPrefix(words[0], "-") {
			*operands, words = append(*operands, words[0]), words[1:]
			continue
		}
		name, value, joined := strings.Cut(words[0], "=")
		f := find(flags, name)
		if f == nil && strings.HasPrefix(name, "--") { // an input's name with two dashes
			f = find(flags, name[1:])
		}
		if f == nil {
			return unknownFlag(flags, words[0])
		}
		if f.refusal != nil {
			return fmt.Errorf("%s does not apply: %w", name, f.refusal)
		}
		if words = words[1:]; joined {
			if len(f.operands) != 1 {
				return fmt.Errorf("%s takes %d values, so it cannot be written with =", name, len(f.operands))
			}
			words = slices.Insert(slices.Clone(words), 0, value)
		}
		if n := countNumbers(words); n > 0 && f.setList != nil {
			if err := f.setList(words[:n]); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			words = words[n:]
			continue
		}
		if len(words) < len(f.operands) {
			return fmt.Errorf("%s needs %s, but only %d values follow it", name, describe(f.operands), len(words))
		}
		if err := f.set(words[:len(f.operands)]); err != nil {
			return fmt.Errorf("%s %s: %w", name, describe(f.operands), err)
		}
		words = words[len(f.operands):]
	}
	return nil
}

// countNumbers returns how many numbers the words begin with. One that stands alone and names a file is that file.
func countNumbers(words []string) (n int) {
	for n < len(words) && isNumber(words[n]) {
		n++
	}
	if n != 1 {
		return n
	}
	if info, err := os.Stat(words[0]); err == nil && !info.IsDir() {
		return 0
	}
	return 1
}

// isNumber wants a digit, since -inf and -nan may be flags.
func isNumber(word string) bool {
	_, err := parseReal(word)
	return err == nil && strings.ContainsAny(word, "0123456789")
}

func describe(operands []string) string {
	if len(operands) > 4 {
		return fmt.Sprintf("%s×%d", operands[0], len(operands))
	}
	return strings.Join(operands, " ")
}

func errSeveralOutputs(flags []flag) error {
	var outputs []string
	for _, f := range flags {
		if len(f.names) > 0 && strings.HasPrefix(f.names[0], "-o-") {
			outputs = append(outputs, f.names[0])
		}
	}
	return fmt.Errorf("the program has several outputs, so name each one's file with %s", strings.Join(outputs, ", "))
}

func unknownFlag(flags []flag, word string) error {
	var inputs []string
	for _, f := range flags {
		if f.isInput {
			inputs = append(inputs, f.names[0])
		}
	}
	switch {
	case word == "-o" || word == "--output":
		return errSeveralOutputs(flags)
	case !strings.HasPrefix(word, "-"):
		return fmt.Errorf("%q follows no flag that needs it; see --help", word)
	case len(inputs) == 0:
		return fmt.Errorf("unknown flag %s; see --help", word)
	}
	return fmt.Errorf("unknown flag %s; the inputs are %s, and --help lists the rest", word, strings.Join(inputs, " "))
}

func usage(line string, flags []flag) string {
	var text strings.Builder
	fmt.Fprintf(&text, "Usage: %s\n", line)
	flags = slices.DeleteFunc(slices.Clone(flags), func(f flag) bool { return f.refusal != nil })
	for i, f := range flags {
		switch {
		case i == 0 && f.isInput:
			text.WriteString("\nInputs:\n")
		case !f.isInput && (i == 0 || flags[i-1].isInput):
			text.WriteString("\nOptions:\n")
		}
		names := strings.Join(f.names[:min(2, len(f.names))], ", ")
		operands := describe(f.operands)
		if f.setList != nil {
			operands = "NUMBER… or " + operands
		}
		fmt.Fprintf(&text, "  %s\n        %s\n", strings.TrimSpace(names+" "+operands), f.doc)
	}
	return text.String()
}
