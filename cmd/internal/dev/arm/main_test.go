package main

import (
	"errors"
	"maps"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/godiderot/diderot/rt/abi"
)

func TestALoopIsCountedAndModelled(t *testing.T) {
	for _, tool := range []string{"qemu-aarch64", "cc"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skip(err)
		}
	}
	c, err := newCounter(t.Context(), t.TempDir())
	if errors.Is(err, errOtherEmulator) {
		t.Skip(err)
	}
	if err != nil {
		t.Fatal(err)
	}
	executable := filepath.Join(c.dir, "sum")
	if err := runIn(".", exec.CommandContext(t.Context(), "go", "build", "-o", executable, "./testdata/sum"), "GOARCH=arm64", "CGO_ENABLED=0"); err != nil {
		t.Fatal(err)
	}
	executed, err := c.count(t.Context(), abi.NEON, executable)
	if err != nil {
		t.Fatal(err)
	}
	p, err := newProfile(executable, executed)
	if err != nil {
		t.Fatal(err)
	}
	if loop := p.passages[0]; !loop.isLoop() || loop.executed != 4*1000 {
		t.Fatalf("the hottest passage is %v, want a loop that executes 4000 instructions", loop)
	}
	for _, tool := range []string{"llvm-mc", "llvm-mca"} {
		if _, err := exec.LookPath(tool + "-19"); err != nil { // other versions have other models
			t.Skip(err)
		}
	}
	text, err := p.describe(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"1000 passes of 4 instructions", "| neoverse-n1 | ", " | 0.5 | 0.5 |\n", "fmla v0.4s, v1.4s, v1.4s"} {
		if !strings.Contains(text, want) {
			t.Errorf("the profile lacks %q:\n%s", want, text)
		}
	}
}

func TestBlocksMayOverlap(t *testing.T) {
	got, err := readLog("Count 0x100 3 1\nCount 0x104 2 9\n")
	if want := (counts{0x100: 1, 0x104: 10, 0x108: 10}); err != nil || !maps.Equal(got, want) {
		t.Errorf("got %v and %v, want %v", got, err, want)
	}
}

func TestTheMeanIsGeometric(t *testing.T) {
	one := profile{total: 1, passages: []passage{{executed: 1}}}
	if table := summary([]measurement{{portable: 2, neon: one}, {portable: 8, neon: one}}); !slices.Contains(table[3], "**4.0×**") {
		t.Errorf("got\n%s", table)
	}
}
