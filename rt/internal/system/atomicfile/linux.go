//go:build linux

package atomicfile

import (
	"fmt"
	"os"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

// reserve fails at once if size bytes cannot fit. Writing into reserved room is faster too.
func reserve(f *os.File, size int64) error {
	var disk syscall.Statfs_t
	if syscall.Fstatfs(int(f.Fd()), &disk) == nil && disk.Blocks > 0 && float64(size) > float64(disk.Bfree)*float64(disk.Bsize) {
		return fmt.Errorf("there is no room on the disk for its %d MiB", size>>20)
	}
	if disk.Type == unix.TMPFS_MAGIC { // in memory it is slower, since each page is then visited twice
		return nil
	}
	const keepSize = 1
	_ = syscall.Fallocate(int(f.Fd()), keepSize, 0, size) // not every file system can, and writing will tell
	return nil
}

// openUnnamed opens a file in dir that has no name yet. It returns nil if the file system
// cannot do that, or if /proc, which link needs, is missing.
func openUnnamed(dir string) *os.File {
	f, err := os.OpenFile(dir, os.O_RDWR|unix.O_TMPFILE, 0o666)
	if err != nil {
		return nil
	}
	if _, err := os.Stat(descriptorPath(f)); err != nil {
		_ = f.Close() // it is empty
		return nil
	}
	return f
}

func descriptorPath(f *os.File) string { return "/proc/self/fd/" + strconv.Itoa(int(f.Fd())) }

func link(f *os.File, path string) error {
	return unix.Linkat(unix.AT_FDCWD, descriptorPath(f), unix.AT_FDCWD, path, unix.AT_SYMLINK_FOLLOW)
}
