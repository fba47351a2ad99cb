//go:build !(amd64 || arm64) || !gc || purego

package nan

import "unsafe"

func mayHave(unsafe.Pointer, int, int) bool { return true }
