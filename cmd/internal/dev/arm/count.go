package main

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/godiderot/diderot/rt/abi"
)

const instructionBytes = 4

type address uint64

// counts says how often each instruction ran.
type counts map[address]float64

//go:embed plugin/count.c
var pluginSource string

// A counter runs executables under qemu, in a folder that has the plugin.
type counter struct{ dir string }

var errOtherEmulator = errors.New("the plugin that counts instructions needs qemu-aarch64 7.2")

func newCounter(ctx context.Context, dir string) (counter, error) {
	version, err := exec.CommandContext(ctx, "qemu-aarch64", "--version").Output()
	if err != nil {
		return counter{}, err
	}
	if !strings.Contains(string(version), " version 7.2.") {
		return counter{}, errOtherEmulator
	}
	cmd := exec.CommandContext(ctx, "cc", "-O2", "-shared", "-fPIC", "-o", "count.so", "-x", "c", "-")
	cmd.Stdin = strings.NewReader(pluginSource)
	return counter{dir}, runIn(dir, cmd)
}

func runIn(dir string, cmd *exec.Cmd, env ...string) error {
	cmd.Dir, cmd.Env = dir, append(os.Environ(), env...)
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%.2000s", cmd, err, output)
	}
	return nil
}

func (c counter) count(ctx context.Context, path abi.ISA, command ...string) (counts, error) {
	log := filepath.Join(c.dir, "count.log")
	cmd := exec.CommandContext(ctx, "qemu-aarch64", append([]string{"-D", log, "-d", "plugin", "-plugin", "./count.so"}, command...)...)
	// One thread runs at a time, so no counter has a race. Signals would come by the clock,
	// and so far more often for each instruction than on a real machine.
	if err := runIn(c.dir, cmd, "DIDEROT_ISA="+string(path), "GOMAXPROCS=1", "GODEBUG=asyncpreemptoff=1"); err != nil {
		return nil, err
	}
	text, err := os.ReadFile(log)
	if err != nil {
		return nil, err
	}
	return readLog(string(text))
}

// readLog adds up the plugin's lines. Each is for a block of instructions, and those may overlap.
func readLog(text string) (counts, error) {
	c := counts{}
	for line := range strings.SplitSeq(strings.TrimSpace(text), "\n") {
		var first address
		var length, runs int
		if _, err := fmt.Sscanf(line, "Count %v %d %d", &first, &length, &runs); err != nil {
			return nil, fmt.Errorf("qemu logged %q: %w", line, err)
		}
		for n := range length {
			c[first+address(n*instructionBytes)] += float64(runs)
		}
	}
	return c, nil
}

func (c counts) total() (sum float64) {
	for _, n := range c {
		sum += n
	}
	return sum
}
