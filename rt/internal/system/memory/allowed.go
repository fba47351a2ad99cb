package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"
)

var allowed = sync.OnceValue(func() uint64 {
	memory, swap := installed()
	return limit(os.DirFS("/"), memory, swap)
})

// Allowed returns the size of memory and swap, or the limit of the container or the job that
// this runs in. Linux lets a process allocate more than that, and kills it once it uses the
// memory.
func Allowed() uint64 { return allowed() }

// limit returns the least that the machine or any control group around this process allows.
func limit(root fs.FS, memory, swap uint64) uint64 {
	both := uint64(math.MaxUint64)
	for _, folder := range groupFolders(root) {
		read := func(name string) uint64 {
			text, _ := fs.ReadFile(root, path.Join(folder, name)) // there may be none, or it may say "max"
			if n, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64); err == nil {
				return n
			}
			return math.MaxUint64
		}
		memory, swap = min(memory, read("memory.max"), read("memory.limit_in_bytes")), min(swap, read("memory.swap.max"))
		both = min(both, read("memory.memsw.limit_in_bytes"))
	}
	return min(both, memory+swap)
}

// groupFolders returns the folders of this process's memory control groups, of version 1 or 2,
// and of all their ancestors that it can see.
func groupFolders(root fs.FS) (folders []string) {
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // other systems have neither
	mounts, _ := fs.ReadFile(root, "proc/self/mountinfo")
	hasMemory := func(list string) bool { return slices.Contains(strings.Split(list, ","), "memory") }
	for mount := range strings.Lines(string(mounts)) {
		where, what, _ := strings.Cut(mount, " - ")
		place, kind := strings.Fields(where), strings.Fields(what)
		if len(place) < 5 || len(kind) < 3 {
			continue
		}
		shown, top := place[3], strings.TrimPrefix(place[4], "/") // a container sees only its own subtree
		for group := range strings.Lines(string(groups)) {
			fields := strings.SplitN(strings.TrimSpace(group), ":", 3)
			isMounted := len(fields) == 3 && (kind[0] == "cgroup2" && fields[1] == "" || kind[0] == "cgroup" && hasMemory(kind[2]) && hasMemory(fields[1]))
			if !isMounted {
				continue
			}
			for below := path.Join("/", strings.TrimPrefix(fields[2], shown)); below != "/"; below = path.Dir(below) {
				folders = append(folders, top+below)
			}
			folders = append(folders, top)
		}
	}
	return folders
}
