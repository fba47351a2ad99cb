//go:build !linux

package memory

import "math"

func installed() uint64 { return math.MaxUint64 }
