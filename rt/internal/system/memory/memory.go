// Package memory allocates memory, and returns an error where there is too little. With a
// plain make, Go would end the process, as under ulimit -v, or the system would kill it. Every
// allocation that grows with the input goes through here.
package memory

import (
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"sync/atomic"
	"unsafe"
)

const (
	// stride is how many bytes may be allocated between two checks of what the system has
	// left.
	stride = 16 << 20

	// headroom is kept free for those bytes, and for allocations that do not come through
	// here. Go's heap grows by 64 MiB at a time.
	headroom = 128 << 20
)

var (
	taken atomic.Int64 // bytes allocated since the last check

	// large keeps two goroutines from both taking the last of the room.
	large sync.Mutex
)

// Check returns an error if there is no room for n more bytes. Small requests add up.
func Check(n int) error {
	if n < stride && taken.Add(int64(n)) < stride {
		return nil
	}
	if taken.Store(0); n <= math.MaxInt-headroom && isAllowed(n) && canMap(n+headroom) {
		return nil
	}
	if taken.Store(stride); n < stride {
		return errors.New("there is not enough memory to go on")
	}
	return fmt.Errorf("there is not enough memory for %d MiB more", n>>20)
}

// isAllowed reports whether the heap may grow by n bytes and not be killed for it.
func isAllowed(n int) bool {
	room := Allowed() - min(headroom, Allowed()/4) // a small container has no room for all of that
	fits := func() bool {
		held := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
		metrics.Read(held)
		return uint64(n)+held[0].Value.Uint64() <= room
	}
	if uint64(n) > room {
		return false
	}
	if fits() {
		return true
	}
	debug.FreeOSMemory() // much of the heap may be garbage
	return fits()
}

// KeepHeapAllowed sets Go's memory limit, so that garbage is collected and its pages are given
// back before the process would be killed for them. It is for a main function, and does
// nothing if GOMEMLIMIT is set.
func KeepHeapAllowed() {
	if debug.SetMemoryLimit(-1) == math.MaxInt64 {
		debug.SetMemoryLimit(int64(min(Allowed()/10*9, math.MaxInt64)))
	}
}

// Make returns n zeros.
func Make[T any](n int) ([]T, error) {
	size := int(unsafe.Sizeof(*new(T)))
	bytes := min(n, math.MaxInt/size) * size
	if bytes >= stride {
		large.Lock()
		defer large.Unlock()
	}
	if err := Check(bytes); err != nil {
		return nil, err
	}
	return make([]T, n), nil
}

// Grow returns s with room for n more elements. When it must allocate, it adds at least half
// of the length of s.
func Grow[T any](s []T, n int) ([]T, error) {
	if cap(s)-len(s) >= n {
		return s, nil
	}
	grown, err := Make[T](len(s) + max(n, len(s)/2))
	return grown[:copy(grown, s)], err
}
