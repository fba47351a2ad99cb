package memory

import (
	"os"
	"syscall"
	"unsafe"
)

// WillFill tells the system that all of some memory is about to be written. It may then supply
// huge pages, which take a fraction of the time that as many small ones do.
func WillFill(data []byte) {
	const hugePage = 2 << 20
	if page := os.Getpagesize(); len(data) >= 2*hugePage {
		data = data[int(-uintptr(unsafe.Pointer(&data[0]))%uintptr(page)):]
		_ = syscall.Madvise(data[:len(data)/page*page], syscall.MADV_HUGEPAGE) // it is only advice
	}
}
