//go:build !linux

package memory

// WillFill tells the system that all of some memory is about to be written.
func WillFill([]byte) {}
