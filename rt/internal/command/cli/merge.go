package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/godiderot/diderot/rt/internal/deliver/output"
	"github.com/godiderot/diderot/rt/internal/deliver/part"
	"github.com/godiderot/diderot/rt/internal/format/save"
)

// Merge is the command that joins parts. It returns the exit status.
func Merge(name string, words []string, stdout, stderr io.Writer) int {
	c := &command{name: name, stdout: stdout, stderr: stderr}
	m := part.Merger{Open: openPart, Saving: save.Options{Stdout: stdout}, Warn: func(message string) { c.say("%s", message) }}
	var path string
	flags := []flag{
		newFlag("-o --output", "OUT", "where the whole goes, as "+save.Choices+", or as "+cloudChoices+"; - is standard output", text(&path)),
		newFlag("--type", "TYPE", "the sample type to write: "+typeDoc, sampleType(&m.Type)),
		newFlag("--range", "BLACK WHITE", rangeDoc, span(&m.Saving.Range)),
		newFlag("--space", "FRAME", "the run's positions are in RAS, LAS or LPS, if its parts do not say", frame(&m.Space)),
		newFlag("--copies", "", "take large images to be the same, though their files have other paths or times", truth(&m.Copies)),
		newFlag("-h -help --help", "", "show this text", truth(&c.help)),
	}
	var parts []string
	err := parse(flags, words, &parts)
	switch {
	case err != nil:
	case c.help:
		_, _ = io.WriteString(stdout, usage(name+" -o OUT [options] PARTS...", flags))
	case path == "":
		err = errors.New("name the file to write with -o")
	default:
		if err = checkApart(path, parts); err == nil {
			err = interruptible(func(ctx context.Context) error { return m.Merge(ctx, path, parts) })
		}
	}
	return c.exit(err)
}

// checkApart returns an error if the merged output would replace one of its parts. The parts
// have not been read yet, so it allows for both one file and the two of a dynamic sequence.
func checkApart(path string, parts []string) error {
	for _, file := range append(output.Files(path, true), replaced(path, false)...) {
		out, err := os.Stat(file)
		for i := 0; err == nil && i < len(parts); i++ {
			if info, err := os.Stat(parts[i]); err == nil && os.SameFile(info, out) {
				return fmt.Errorf("%s is named both as the output and as a part", file)
			}
		}
	}
	return nil
}

func openPart(name string) (io.ReadCloser, error) {
	if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: a part is read twice, so it must be a plain file", name)
	}
	return os.Open(name)
}
