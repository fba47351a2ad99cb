package view

import (
	"context"
	"os"
	"strconv"
	"time"

	"github.com/godiderot/diderot/cmd/internal/compile"
)

// A saving is one saved version of the source and of the files that it imports.
type saving struct {
	compile.Source
	version string // has the files' times too, so that saving the same text again also reloads it
}

func read(path string) (s saving, err error) {
	s.Source, err = compile.Read(path)
	for _, file := range s.WithImports() {
		if info, err := os.Stat(file.Path); err == nil {
			s.version += info.ModTime().String()
		}
		s.version += strconv.Quote(file.Text)
	}
	return s, err
}

// watch loads the source whenever it or a file that it imports is saved. It reads them again and again,
// since that works for every way to save and on every file system.
func (v *viewer) watch(ctx context.Context, loaded saving) {
	const period = 100 * time.Millisecond
	for seen := loaded; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(period):
		}
		src, err := read(v.Path)
		settled := src.version == seen.version // two equal readings, so the file is not half written
		if seen = src; !settled || src.version == loaded.version {
			continue
		}
		if loaded = src; err == nil {
			err = v.load(ctx, src.Source)
		}
		if ctx.Err() == nil {
			v.report(err)
		}
	}
}
