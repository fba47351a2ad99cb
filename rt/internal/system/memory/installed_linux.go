package memory

import (
	"math"
	"syscall"
)

func installed() (memory, swap uint64) {
	var info syscall.Sysinfo_t
	if syscall.Sysinfo(&info) != nil {
		return math.MaxUint64, 0
	}
	return uint64(info.Totalram) * uint64(info.Unit), uint64(info.Totalswap) * uint64(info.Unit) //nolint:unconvert // they are narrower on 32-bit systems
}
