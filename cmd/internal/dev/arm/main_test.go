package main

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/godiderot/diderot/rt/abi"
)

func TestALoopIsCountedAndModelled(t *testing.T) {
	if _, err := exec.LookPath(qemu); err != nil {
		t.Skip(err)
	}
	executable := filepath.Join(t.TempDir(), "sum")
	cmd := exec.CommandContext(t.Context(), "go", "build", "-o", executable, "./testdata/sum")
	cmd.Env = append(os.Environ(), "GOOS=linux", "GOARCH=arm64", "CGO_ENABLED=0")
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	c, err := count(t.Context(), "", ".", nil, executable)
	if err != nil {
		t.Fatal(err)
	}
	functions, err := functionsOf(executable, c)
	if err != nil {
		t.Fatal(err)
	}
	found := slices.DeleteFunc(functions, func(f stretch) bool { return ownerOf(f.function) != routines })
	if len(found) != 1 || found[0].executed != 2+4*1000+1 {
		t.Fatalf("the routines are %v, want one that executes 4003 instructions", found)
	}
	for _, tool := range []string{"llvm-mc", "llvm-mca"} {
		if _, err := findLLVM(tool); err != nil {
			t.Skip(err)
		}
	}
	text, err := profile(t.Context(), executable, c, detail{*regexp.MustCompile("NEON$"), 1, 10})
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"a loop of 4 instructions (loads 1, multiplications 1), with 1000 passes",
		"| neoverse-n1 | ", " | 0.5 | 0.5 |\n", "fmla v0.4s, v1.4s, v1.4s",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("the profile lacks %q:\n%s", want, text)
		}
	}
}

func TestBlocksOfAPluginMayOverlap(t *testing.T) {
	got, err := readLog(strings.NewReader("Count 0x100 3 1\nCount 0x104 2 9\n"))
	if want := (counts{0x100: 1, 0x104: 10, 0x108: 10}); err != nil || !maps.Equal(got, want) {
		t.Errorf("got %v and %v, want %v", got, err, want)
	}
}

func TestTheStartCountsOnce(t *testing.T) {
	s := sample{2, 10}
	if got := slices.Concat(s.runs()...); !slices.Equal(got, []string{"--shard", "3/10", "--shard", "8/10"}) {
		t.Errorf("the parts are %v", got)
	}
	if got := s.estimate([]counts{{0: 7, 4: 1}, {0: 7, 4: 3}}, counts{0: 7}); !maps.Equal(got, counts{0: 7, 4: 20}) {
		t.Errorf("the estimate is %v", got)
	}
}

func TestTheMeanIsGeometric(t *testing.T) {
	faster := func(ratio float64) measurement {
		return measurement{whole: map[abi.ISA]counts{abi.Go: {0: ratio}, abi.NEON: {0: 1}}}
	}
	if table := summary([]measurement{faster(2), faster(8)}); !slices.Contains(table[3], "**4.00×**") {
		t.Errorf("got\n%s", table)
	}
}
