//go:build (amd64 || arm64) && gc && !purego

package nan

import (
	"runtime"
	"unsafe"

	"golang.org/x/sys/cpu"
)

// mayHave reports false only if none of the reals is a NaN. Each has size bytes, and together
// they have a positive multiple of roundBytes.
func mayHave(reals unsafe.Pointer, bytes, size int) bool {
	switch {
	case runtime.GOARCH == "amd64" && !cpu.X86.HasAVX:
		return true
	case size == 4:
		return search32(reals, bytes)
	}
	return search64(reals, bytes)
}

//go:noescape
func search32(reals unsafe.Pointer, bytes int) bool

//go:noescape
func search64(reals unsafe.Pointer, bytes int) bool
