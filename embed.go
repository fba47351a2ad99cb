// Package diderot holds the source of the runtime, so that the commands can build
// executables wherever they are installed. It is not a stable API; see the README
// for the commands, and package rt for what Go programs use.
package diderot

import "embed"

// Runtime is a module that has only the packages under rt.
//
//go:embed go.mod go.sum rt
var Runtime embed.FS
