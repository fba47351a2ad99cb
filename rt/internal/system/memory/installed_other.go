//go:build !linux

package memory

import "math"

func installed() (memory, swap uint64) { return math.MaxUint64, 0 }
