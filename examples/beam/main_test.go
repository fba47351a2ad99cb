package main

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/godiderot/diderot/examples/volrend"
	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/formats"
)

func TestThePicturesAreThoseOfSingleRuns(t *testing.T) {
	beam.Init()
	s := scene{Folder: t.TempDir(), Frames: 3}
	if err := errors.Join(s.useKnot(), s.draw(t.Context(), 320, 7)); err != nil {
		t.Fatal(err)
	}
	in := volrend.DefaultInputs()
	in.Width, in.Height, in.Direction = 320, 320, &[3]float32{0, -1, 0.6}
	in.Volume, _ = rt.LoadImage(s.Volume) // Run tells if it is missing
	out, err := volrend.Run(t.Context(), in)
	if err != nil {
		t.Fatal(err)
	}
	picture, err := out.RgbImage()
	if err := errors.Join(err, formats.Save(filepath.Join(s.Folder, "single.png"), picture)); err != nil {
		t.Fatal(err)
	}
	read := func(name string) []byte {
		data, err := os.ReadFile(filepath.Join(s.Folder, name))
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	for name, same := range map[string]bool{"poster.png": true, "frame-000.png": true, "frame-001.png": false, "frame-002.png": false} {
		if bytes.Equal(read(name), read("single.png")) != same {
			t.Errorf("%s is the picture of a single run from the first camera: %t, want %t", name, !same, same)
		}
	}
}
