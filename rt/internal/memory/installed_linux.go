package memory

import (
	"math"
	"syscall"
)

// installed returns the size of memory and swap. Linux promises more than that, and
// then kills a process that takes it.
func installed() uint64 {
	var info syscall.Sysinfo_t
	if syscall.Sysinfo(&info) != nil {
		return math.MaxUint64
	}
	return (uint64(info.Totalram) + uint64(info.Totalswap)) * uint64(info.Unit) //nolint:unconvert // they are narrower on 32-bit systems
}
