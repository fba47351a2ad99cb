//go:build unix

package memory

import (
	"sync"
	"syscall"
)

// trying keeps one trial mapping from taking the room that another asks about.
var trying sync.Mutex

func canMap(n int) bool {
	trying.Lock()
	defer trying.Unlock()
	pages, err := syscall.Mmap(-1, 0, n, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_PRIVATE|syscall.MAP_ANON)
	return err == nil && syscall.Munmap(pages) == nil
}
