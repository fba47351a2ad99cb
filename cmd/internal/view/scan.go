package view

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/rt/engine/scan"
)

// renderer is the program that draws a scan.
const renderer = "std/render"

// A scanView is an image that is shown with no program of the user's.
type scanView struct {
	*scan.Scan

	mutex   sync.Mutex
	wanted  scan.Channel  // the one to render
	changed chan struct{} // holds a token once wanted has changed
}

// forScan returns what keeps the rendering of an image running until its context is done.
func (v *viewer) forScan(image *scan.Scan) (run func(context.Context) error, err error) {
	v.scan = &scanView{Scan: image, wanted: image.Channel, changed: make(chan struct{}, 1)}
	v.state = state{File: filepath.Base(v.Path), Command: v.command(renderer), Building: image.IsVolume(), Scan: &image.Description}
	switch {
	case slices.ContainsFunc(v.Words, func(word string) bool { return word == "-scan" || strings.HasPrefix(word, "-scan=") }):
		return nil, fmt.Errorf("%s is the scan already; to choose among several, run `diderot view %s -scan A -scan B`", v.Path, renderer)
	case image.IsVolume():
		return v.render, nil
	case len(v.Words) > 0:
		return nil, fmt.Errorf("%s is no volume, so there is no rendering to take %s", v.Path, v.Words[0])
	}
	return func(ctx context.Context) error { <-ctx.Done(); return nil }, nil
}

// choose asks for a channel to be rendered, and returns it.
func (s *scanView) choose(c scan.Channel) (scan.Channel, error) {
	if err := s.Check(c); err != nil {
		return c, err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if c != s.wanted {
		s.wanted = c
		select {
		case s.changed <- struct{}{}:
		default: // the token that is there stands for this change too
		}
	}
	return c, nil
}

func (s *scanView) channel() scan.Channel {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.wanted
}

// render runs the renderer on the scan, and starts it again for each channel that is chosen. The
// renderer takes a scalar volume, so a channel goes to it by way of a temporary file.
func (v *viewer) render(ctx context.Context) error {
	src, err := compile.Read(renderer)
	if err != nil {
		return err
	}
	given, folder, path := v.Words, "", v.Path
	if v.scan.Components > 1 {
		if folder, err = os.MkdirTemp("", "diderot-scan-"); err != nil {
			return err
		}
		defer func() { _ = os.RemoveAll(folder) }() // at worst it stays among the temporary files
	}
	defer v.replace(nil)
	for isFirst := true; ; isFirst = false {
		before := path
		if err = nil; folder != "" {
			channel := v.scan.channel()
			path = filepath.Join(folder, channel.String()+".nrrd")
			err = v.scan.SaveScalars(path, channel)
		}
		if v.Words = slices.Concat([]string{"-scan", path}, given); err == nil {
			err = v.load(ctx, src)
		}
		// The slices are of use without a rendering, so only a bad command line ends the command.
		if ctx.Err() != nil || isFirst && len(given) > 0 && errors.As(err, new(startError)) {
			return err
		}
		if v.report(err); !isFirst && before != path {
			_ = os.Remove(before) // the folder's removal will try again
		}
		select {
		case <-ctx.Done():
			return nil
		case <-v.scan.changed:
		}
	}
}
