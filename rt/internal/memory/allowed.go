package memory

import (
	"os"
	"strconv"
	"strings"
)

// Allowed returns the size of memory, or the limit of the container that this runs in.
func Allowed() uint64 {
	text, _ := os.ReadFile("/sys/fs/cgroup/memory.max") // there may be none, or it may say "max"
	if limit, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64); err == nil {
		return min(limit, installed())
	}
	return installed()
}
