package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/flags"
	"github.com/godiderot/diderot/cmd/internal/safefile"
	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/std"
)

func newCommand(*compile.Options) ([]flags.Flag, func([]string) error) {
	return nil, func(rest []string) error {
		choices := strings.Join(std.Programs(), ", ")
		if len(rest) == 0 || len(rest) > 2 {
			return fmt.Errorf("name the program to start from, and perhaps a file for the copy, as in `diderot new std/render mine.diderot`; there are %s", choices)
		}
		if _, err := flags.Files(rest); err != nil {
			return err
		}
		name := std.Prefix + strings.TrimSuffix(strings.TrimPrefix(rest[0], std.Prefix), ".diderot")
		text, ok := std.Text(name)
		if !ok {
			return fmt.Errorf("no %s comes with diderot%s", name, cmp.Or(source.Suggestion(name, std.Programs()), "; start from one of "+choices))
		}
		file := path.Base(name)
		if len(rest) == 2 {
			file = rest[1]
		}
		if info, err := os.Stat(file); file == "" || os.IsPathSeparator(file[len(file)-1]) || len(rest) == 2 && err == nil && info.IsDir() {
			file = filepath.Join(file, path.Base(name))
		}
		file = strings.TrimSuffix(file, ".diderot") + ".diderot"
		if _, err := os.Lstat(file); !errors.Is(err, fs.ErrNotExist) {
			return cmp.Or(err, fmt.Errorf("%s is there already; name another file for the copy, as in `diderot new %s mine.diderot`", file, name))
		}
		if err := safefile.Write(file, []byte(text), 0o666); err != nil {
			return err
		}
		if !slices.Contains(std.Programs(), name) {
			return say(fmt.Sprintf("Wrote %s. Import it in place of %s.\n", file, name))
		}
		return say(fmt.Sprintf("Wrote %s. Edit it, and watch it with: diderot view %[1]s -scan SCAN\n", file))
	}
}
