//go:build unix

package raster

import (
	"os"
	"syscall"
)

func mapPages(f *os.File, offset int64, n int) ([]byte, error) {
	return syscall.Mmap(int(f.Fd()), offset, n, syscall.PROT_READ, syscall.MAP_SHARED)
}

func unmapPages(pages []byte) {
	_ = syscall.Munmap(pages) // fails only for memory that is not a mapping
}
