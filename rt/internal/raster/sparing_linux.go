package raster

import (
	"encoding/binary"
	"math/rand/v2"
	"os"
	"sync"
	"syscall"
	"time"
	"unsafe"
)

const (
	// minSpared is the size from which reading too much of a file takes noticeable time.
	minSpared = 256 << 20

	// Reading a window of pages at once takes about as long as reading one in eight singly.
	windowPages  = 128
	denseShare   = 8
	windowsSeen  = 512 // how many windows one check samples
	windowsToGo  = 8   // how many of those must be in use for the check to count
	firstLook    = 50 * time.Millisecond
	longestPause = 2 * time.Second
)

// sparing is how a mapping is being read.
type sparing struct {
	mutex sync.Mutex
	users int
	dense bool // probes have turned out to need the pages around theirs too
	timer *time.Timer
}

// ReadSparingly has the system read only those pages of a mapped file that are touched, until
// stop is called. By default the system reads up to megabytes around each, which is dozens of
// times too much for scattered probes. That read-ahead is several times as fast for dense
// probes, though, so a timer checks now and then, and turns it back on if they are dense.
func (r *Raster) ReadSparingly() (stop func()) {
	m := r.mapping
	if m == nil || len(m.pages) < minSpared {
		return func() {}
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.users++; m.users == 1 && !m.dense {
		m.advise(syscall.MADV_RANDOM)
		m.lookAfter(firstLook)
	}
	return func() {
		m.mutex.Lock()
		defer m.mutex.Unlock()
		if m.users--; m.users == 0 && !m.dense {
			m.timer.Stop()
			m.advise(syscall.MADV_NORMAL)
		}
	}
}

func (m *mapping) advise(advice int) { _ = syscall.Madvise(m.pages, advice) } // it is only advice

func (m *mapping) lookAfter(pause time.Duration) {
	var timer *time.Timer
	timer = time.AfterFunc(pause, func() {
		dense := isDense(m.pages)
		m.mutex.Lock()
		defer m.mutex.Unlock()
		switch {
		case m.users == 0 || m.timer != timer:
		case dense:
			m.dense = true
			m.advise(syscall.MADV_NORMAL)
		default:
			m.lookAfter(min(pause+pause/4, longestPause))
		}
	})
	m.timer = timer
}

// isDense samples windows of pages, and reports whether this process has touched many pages in
// those windows where it has touched any. It cannot use mincore, which reports every page as
// present for a file that the process may not write.
func isDense(pages []byte) bool {
	table, err := os.Open("/proc/self/pagemap")
	if err != nil {
		return false
	}
	defer func() { _ = table.Close() }() // it was only read
	const entryBytes, present = 8, 1 << 63
	var entries [windowPages * entryBytes]byte
	first, windows := int64(uintptr(unsafe.Pointer(&pages[0])))/int64(os.Getpagesize()), len(pages)/os.Getpagesize()/windowPages
	touched, used := 0, 0
	for range windowsSeen {
		n, _ := table.ReadAt(entries[:], (first+int64(rand.IntN(windows))*windowPages)*entryBytes) // what cannot be read is not there
		before := touched
		for at := 0; at+entryBytes <= n; at += entryBytes {
			if binary.NativeEndian.Uint64(entries[at:])&present != 0 {
				touched++
			}
		}
		used += min(1, touched-before)
	}
	return used >= windowsToGo && touched*denseShare >= used*windowPages
}
