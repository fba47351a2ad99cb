//go:build unix

package main

import (
	"os"
	"syscall"
)

// become replaces this process by an executable, and returns only an error.
func become(path string, argv []string) error { return syscall.Exec(path, argv, os.Environ()) }
