// Package programs has the tests that compile Diderot programs and run them, on
// every path that the CPU or an emulator has. Many programs share one executable, so
// that a test needs only one go build.
package programs
