// Package flags parses the command lines of diderot and diderotc, which mix flags
// and operands, and have flags such as --CNAME=VALUE that Go's parser cannot take.
package flags

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/lower"
)

// A Flag is an option. It has either On or Set.
type Flag struct {
	Names   string // with their dashes, and spaces between them
	Operand string
	Doc     string // a flag without one is not listed
	On      *bool
	Set     func(value string) error
}

// Text returns a Set that stores its value.
func Text(to *string) func(string) error {
	return func(value string) error {
		*to = value
		return nil
	}
}

const constFlag = "--C"

// Compiler returns the flags that change what a program compiles to.
func Compiler(o *compile.Options) []Flag {
	return []Flag{
		{Names: "--double", Doc: "reals have 64 bits, not 32", On: &o.Double},
		{Names: "--long-int", Doc: "ints have 64 bits, not 32", On: &o.LongInt},
		{Names: constFlag, Operand: "NAME=VALUE", Doc: "set a const", Set: func(text string) error {
			name, value, ok := strings.Cut(text, "=")
			if !ok || name == "" {
				return fmt.Errorf("write %sNAME=VALUE", constFlag)
			}
			if o.Consts == nil {
				o.Consts = map[string]string{}
			}
			o.Consts[name] = value
			return nil
		}},
		{Names: "--scalar", Doc: "make no vector code", On: &o.Scalar},
		{Names: "--without", Operand: "LIST", Doc: "turn off some of " + strings.Join(lower.Optional(), ","), Set: func(list string) error {
			for name := range strings.SplitSeq(list, ",") {
				if !slices.Contains(lower.Optional(), name) {
					return fmt.Errorf("%q is not one of %s", name, strings.Join(lower.Optional(), ", "))
				}
				o.Off = append(o.Off, name)
			}
			return nil
		}},
	}
}

// Words returns those of the [Compiler] flags that give these options.
func Words(o compile.Options) (words []string) {
	for _, f := range Compiler(&o) {
		if f.On != nil && *f.On {
			words = append(words, f.Names)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(o.Consts)) {
		words = append(words, constFlag+name+"="+o.Consts[name])
	}
	if len(o.Off) > 0 {
		words = append(words, "--without="+strings.Join(o.Off, ","))
	}
	return words
}

// Parse applies the flags that it knows, and returns the other words.
func Parse(flags []Flag, words []string) (rest []string, err error) {
	for i := 0; i < len(words); i++ {
		name, value, joined := strings.Cut(words[i], "=")
		if text, ok := strings.CutPrefix(words[i], constFlag); ok {
			name, value, joined = constFlag, text, text != ""
		}
		at := slices.IndexFunc(flags, func(f Flag) bool { return slices.Contains(strings.Fields(f.Names), name) })
		switch {
		case at < 0:
			rest = append(rest, words[i])
			continue
		case flags[at].On != nil && joined:
			return nil, fmt.Errorf("%s takes no value", name)
		case flags[at].On != nil:
			*flags[at].On = true
			continue
		case !joined && i+1 == len(words):
			return nil, fmt.Errorf("%s needs a value: %s", name, flags[at].Operand)
		case !joined:
			i++
			value = words[i]
		}
		if err := flags[at].Set(value); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	return rest, nil
}

// Files returns the words that Parse left, which must all be the names of files.
func Files(rest []string) ([]string, error) {
	for _, word := range rest {
		if strings.HasPrefix(word, "-") {
			return nil, fmt.Errorf("unknown flag %s; see --help", word)
		}
	}
	if len(rest) == 0 {
		return nil, fmt.Errorf("name a .diderot file; see --help")
	}
	return rest, nil
}

// File is Files for a command that takes one.
func File(rest []string) (string, error) {
	files, err := Files(rest)
	if err != nil {
		return "", err
	}
	if len(files) > 1 {
		return "", fmt.Errorf("name one file, not %d (%s)", len(files), strings.Join(files, ", "))
	}
	return files[0], nil
}

// Usage lists flags.
func Usage(flags []Flag) string {
	var text strings.Builder
	for _, f := range flags {
		form := strings.Join(strings.Fields(f.Names), ", ") + " " + f.Operand
		if f.Names == constFlag {
			form = constFlag + f.Operand
		}
		if f.Doc != "" {
			fmt.Fprintf(&text, "  %-22s %s\n", form, f.Doc)
		}
	}
	return text.String()
}
