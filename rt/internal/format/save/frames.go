package save

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/format/picture"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// Frames names the pictures that a path such as turn%03d.png stands for. They count from 0.
type Frames struct{ before, verb, after string }

// A letter after the verb makes it part of a word, as in 50%done.png.
var frameNumber = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?s)^(.*)(%(?:0\d)?d)(\PL.*)$`) })

// FramesOf returns nil unless path is the name of a picture with a place for a number.
func FramesOf(path string) *Frames {
	dir, base := filepath.Split(path)
	if !strings.Contains(base, "%") || !IsPicture(base) {
		return nil
	}
	if m := frameNumber().FindStringSubmatch(base); m != nil {
		return &Frames{dir + m[1], m[2], m[3]}
	}
	return nil
}

// Name returns the path of one frame.
func (f *Frames) Name(index int) string { return f.before + fmt.Sprintf(f.verb, index) + f.after }

// Has reports whether a path is spelled as one of the frames is.
func (f *Frames) Has(path string) bool {
	index, err := strconv.Atoi(strings.TrimSuffix(strings.TrimPrefix(path, f.before), f.after))
	return err == nil && index >= 0 && f.Name(index) == path
}

// Existing returns the files that have the names of frames.
func (f *Frames) Existing() (paths []string) {
	dir, _ := filepath.Split(f.before)
	entries, _ := os.ReadDir(dir + ".") // writing will tell what is wrong with the folder
	for _, entry := range entries {
		if f.Has(dir + entry.Name()) {
			paths = append(paths, dir+entry.Name())
		}
	}
	return paths
}

// write writes each frame whole or not at all, on one scale. Compressing them can take longer
// than computing them did, so all cores share that.
func (f *Frames) write(path string, s raster.Stored, options Options) error {
	draw, err := chooseDrawer(path, s.Raster)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	var scale picture.Scale
	if err := guarded(func() (err error) { scale, err = picture.ScaleFor(s, options.Range, options.Deep); return err }); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	_, count := picture.Frames(s.Sizes)
	return payload.OnAllCores(func(yield func(payload.Job) bool) {
		for index := range count {
			write := zipped(path, func(w io.Writer) error { return draw(w, picture.Frame(s, index), scale) })
			if !yield(func() error { return options.Write(f.Name(index), write) }) {
				return
			}
		}
	})
}
