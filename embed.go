// Package diderot holds the source of the runtime, so that the commands can build
// executables wherever they are installed. It is not a stable API; see the README
// for the commands, and package rt for what Go programs use.
package diderot

import (
	"embed"
	"path/filepath"
	"runtime"
)

// Runtime is a module that has only the Go packages under rt.
//
//go:embed go.mod go.sum rt/*.go rt/abi rt/engine rt/formats rt/internal
var Runtime embed.FS

// Origin returns the folder that [Runtime] was embedded from, or "" if this program
// was built with -trimpath. The folder may have changed or gone since.
func Origin() string {
	if _, file, _, _ := runtime.Caller(0); filepath.IsAbs(file) {
		return filepath.Dir(file)
	}
	return ""
}
