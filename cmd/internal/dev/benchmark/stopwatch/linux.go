//go:build linux

package main

import (
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// pin keeps the last of the cores that this thread may use.
func pin(cores int) error {
	var set unix.CPUSet
	if err := unix.SchedGetaffinity(0, &set); err != nil {
		return err
	}
	for core := 0; set.Count() > cores; core++ {
		set.Clear(core)
	}
	return unix.SchedSetaffinity(0, &set)
}

func peakBytes(state *os.ProcessState) float64 {
	return 1024 * float64(state.SysUsage().(*syscall.Rusage).Maxrss)
}
