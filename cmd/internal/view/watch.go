package view

import (
	"context"
	"os"
	"time"

	"github.com/godiderot/diderot/cmd/internal/compile"
)

// A saving is one saved version of the source. It has the file's time, so that saving the same
// text again also reloads it.
type saving struct {
	compile.Source
	time int64
}

func read(path string) (s saving, err error) {
	if info, err := os.Stat(path); err == nil {
		s.time = info.ModTime().UnixNano()
	}
	s.Source, err = compile.Read(path)
	return s, err
}

// watch loads the source whenever it is saved. It reads the file again and again,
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
		settled := src == seen // two equal readings, so the file is not half written
		if seen = src; !settled || src == loaded {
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
