package main

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/godiderot/diderot/cmd/internal/dev/doctable"
	"github.com/godiderot/diderot/cmd/internal/dev/workload"
)

const root = "../../../.."

func tinyTrack(t *testing.T, programs ...string) *track {
	if runtime.GOOS == "windows" {
		t.Skip("the original compiler does not run on Windows")
	}
	track, err := newTrack(t.Context(), root, workload.Track{Dir: t.TempDir(), Runs: 1, Tiny: true}, nil, programs)
	if err != nil {
		t.Fatal(err)
	}
	return track
}

func TestTablesFitThePage(t *testing.T) {
	track := tinyTrack(t, "vr-lite-cam", "blur")
	track.peers, track.python = []string{track.ours}, twoRivals(t, 1)
	docs, err := os.ReadFile(filepath.Join(root, page))
	if err != nil {
		t.Fatal(err)
	}
	for name, makeTable := range tables {
		got, err := makeTable(track)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		program := "vr-lite-cam"
		if name == "rivals" {
			program = "blur"
		}
		if !slices.Contains(got[1], program) || len(got[1]) != len(got[0]) || !strings.Contains(string(docs), got[:1].String()) {
			t.Errorf("%s gives\n%s", name, got)
		}
		if _, err := doctable.WithTable(string(docs), name, got.String()); err != nil {
			t.Error(err)
		}
	}
}

func TestAPeerThatDisagreesIsRefused(t *testing.T) {
	track := tinyTrack(t, "vr-lite-cam")
	peer := filepath.Join(t.TempDir(), "peer")
	script := "#!/bin/sh\nsed 's/0.96, 0.85/0.5, 0.5/' \"$3\" > changed && mv changed \"$3\" && exec ./diderotc.exe \"$@\"\n"
	if err := os.WriteFile(peer, []byte(script), 0o700); err != nil {
		t.Fatal(err)
	}
	track.peers = []string{peer}
	if _, err := track.speed(); err == nil || !strings.Contains(err.Error(), "disagrees with the baseline") {
		t.Errorf("got %v, want a disagreement", err)
	}
}
