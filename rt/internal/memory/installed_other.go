//go:build !linux

package memory

import "math"

// Installed returns the largest number, since the size of memory is not known here.
func Installed() uint64 { return math.MaxUint64 }
