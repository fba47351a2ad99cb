//go:build unix

package memory

import (
	"runtime/metrics"
	"sync"
	"syscall"
)

// trying keeps one trial mapping from taking the room that another asks about.
var trying sync.Mutex

func hasRoom(n int) bool {
	held := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	if metrics.Read(held); uint64(n)+held[0].Value.Uint64() > installed() {
		return false
	}
	trying.Lock()
	defer trying.Unlock()
	pages, err := syscall.Mmap(-1, 0, n, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_PRIVATE|syscall.MAP_ANON)
	return err == nil && syscall.Munmap(pages) == nil
}
