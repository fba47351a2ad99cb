package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
)

const (
	qemu             = "qemu-aarch64"
	instructionBytes = 4
)

type address uint64

// counts says how often each instruction ran. An estimate has fractions.
type counts map[address]float64

func (c counts) total() (sum float64) {
	for _, n := range c {
		sum += n
	}
	return sum
}

func (c counts) add(other counts, factor float64) {
	for at, n := range other {
		c[at] += factor * n
	}
}

func (c counts) addBlock(first address, length int, runs float64) {
	for n := range length {
		c[first+address(n*instructionBytes)] += runs
	}
}

// count runs a command under qemu, with a plugin unless that is "".
func count(ctx context.Context, plugin, dir string, env []string, command ...string) (counts, error) {
	args := []string{"-D", "/dev/fd/3", "-d", "in_asm,exec,nochain"}
	if plugin != "" {
		args = []string{"-D", "/dev/fd/3", "-d", "plugin", "-plugin", plugin}
	}
	log, logged, err := os.Pipe() // as a file, the log could fill a disk
	if err != nil {
		return nil, err
	}
	var output bytes.Buffer
	cmd := exec.CommandContext(ctx, qemu, append(args, command...)...)
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.ExtraFiles = dir, &output, &output, []*os.File{logged}
	// One thread runs at a time, so no counter has a race. Signals would come by the clock,
	// and so far more often for each instruction than on a real machine.
	cmd.Env = append(append(os.Environ(), "GOMAXPROCS=1", "GODEBUG=asyncpreemptoff=1"), env...)
	if err := errors.Join(cmd.Start(), logged.Close()); err != nil {
		return nil, errors.Join(err, log.Close())
	}
	c, err := readLog(log)
	if err := errors.Join(err, log.Close(), cmd.Wait()); err != nil {
		return nil, fmt.Errorf("%s: %w\n%.2000s", cmd, err, &output)
	}
	return c, nil
}

// readLog understands a plugin's lines, and these of qemu's own. It lists a block when it
// translates that, and has a line each time that it enters one, or turns back at its start:
//
//	IN: main.f
//	0x00095180:  17fff558  b        #0x926e0
//	Trace 0: 0x7feadd000100 [0000000001009331/0000000000095180/00000001/00000200] main.f
//	Stopped execution of TB chain before 0x7feadd000100 [0000000000095180] main.f
func readLog(log io.Reader) (counts, error) {
	c, lengths, runs := counts{}, map[address]int{}, map[address]float64{}
	var listed address // the block that is being listed, or 0 before its first instruction
	lines := bufio.NewScanner(log)
	for lines.Scan() {
		var at address
		var err error
		switch line := lines.Bytes(); {
		case bytes.HasPrefix(line, []byte("Trace ")):
			at, err = addressBetween(line, "/", "/")
			runs[at]++
		case bytes.HasPrefix(line, []byte("Stopped execution")):
			at, err = addressBetween(line, "[", "]")
			runs[at]--
		case bytes.HasPrefix(line, []byte("IN:")):
			listed = 0
		case bytes.HasPrefix(line, []byte("0x")):
			if at, err = addressBetween(line, "0x", ":"); listed == 0 {
				listed = at
			}
			lengths[listed] = int(at-listed)/instructionBytes + 1
		case bytes.HasPrefix(line, []byte("Count ")):
			var length, times int
			_, err = fmt.Sscanf(string(line), "Count %v %d %d", &at, &length, &times)
			c.addBlock(at, length, float64(times))
		}
		if err != nil {
			return nil, fmt.Errorf("qemu logged %q: %w", lines.Text(), err)
		}
	}
	for at, times := range runs {
		if lengths[at] == 0 {
			return nil, fmt.Errorf("qemu did not list the block at %#x; it may have been built without a disassembler", at)
		}
		c.addBlock(at, lengths[at], times)
	}
	if len(c) == 0 {
		return nil, errors.Join(lines.Err(), errors.New("qemu logged no instruction"))
	}
	return c, lines.Err()
}

func addressBetween(line []byte, before, after string) (address, error) {
	_, rest, _ := bytes.Cut(line, []byte(before))
	digits, _, _ := bytes.Cut(rest, []byte(after))
	at, err := strconv.ParseUint(string(digits), 16, 64)
	return address(at), err
}
