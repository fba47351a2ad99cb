// Command stopwatch runs a command on some cores, and prints its seconds and its peak
// memory in bytes.
//
//	stopwatch CORES COMMAND [ARG...]
//
// It is a small program of its own since a child's peak starts from its parent's.
package main

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"time"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(args []string) error {
	if len(args) < 2 {
		return fmt.Errorf("got %q, want a number of cores and a command", args)
	}
	cores, err := strconv.Atoi(args[0])
	if err != nil {
		return err
	}
	runtime.LockOSThread() // the child gets this thread's cores
	if err := pin(cores); err != nil {
		return err
	}
	cmd := exec.Command(args[1], args[2:]...) //nolint:noctx // an interrupt reaches it too
	cmd.Stdout, cmd.Stderr = os.Stderr, os.Stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return err
	}
	_, err = fmt.Println(time.Since(start).Seconds(), peakBytes(cmd.ProcessState))
	return err
}
