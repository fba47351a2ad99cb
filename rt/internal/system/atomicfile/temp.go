package atomicfile

import (
	"errors"
	"math/rand/v2"
	"os"
	"strconv"
	"sync"
)

// A temp is a temporary file. Where the system allows, it has no name until it is complete, so
// that even a killed process leaves nothing.
type temp struct {
	*os.File
	path    string
	unnamed bool
}

// named has the temps that a process would leave behind if it ended now.
var named struct {
	sync.Mutex
	paths map[string]bool
}

// Abandon removes the temporary files that are being written. Any later attempt to complete
// one, or to begin one with a name, blocks for ever, so it is only for a process that is about
// to end.
func Abandon() {
	named.Lock()
	for path := range named.paths {
		_ = os.Remove(path) // nothing else could be done
	}
}

// newTemp does not use os.CreateTemp, whose mode 0600 ignores the umask.
func newTemp(dir string) (*temp, error) {
	t := &temp{path: dir + ".diderot-" + strconv.FormatUint(rand.Uint64(), 36) + ".tmp"}
	if t.File = openUnnamed(dir + "."); t.File != nil {
		t.unnamed = true
		return t, nil
	}
	return t, t.openNamed()
}

func (t *temp) openNamed() (err error) {
	named.Lock()
	defer named.Unlock()
	if t.File, err = os.OpenFile(t.path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
		return err
	}
	if named.paths == nil {
		named.paths = map[string]bool{}
	}
	named.paths[t.path] = true
	return nil
}

// end closes t and, unless there has been an error, renames it.
func (t *temp) end(err error, path string) error {
	named.Lock()
	defer named.Unlock()
	delete(named.paths, t.path)
	if err == nil && t.unnamed {
		err = link(t.File, t.path) // a link cannot replace a file, so link to the temporary name and rename
	}
	if err = closeAfter(t.File, err); err == nil {
		err = os.Rename(t.path, path)
	}
	if err != nil {
		_ = os.Remove(t.path) // the first error is the one to tell
	}
	return err
}

func (t *temp) discard() { _ = t.end(errors.ErrUnsupported, "") }
