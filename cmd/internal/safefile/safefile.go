// Package safefile replaces files whole or not at all.
package safefile

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
)

// A Batch is files that are written first and put in place together, so that a
// full disk leaves all the old ones.
type Batch struct{ temps, paths []string }

// Add writes the new contents of path beside it.
func (b *Batch) Add(path string, data []byte, mode fs.FileMode) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("cannot write %s: it is not a plain file", path)
	}
	temp := filepath.Join(filepath.Dir(path), ".diderot-"+strconv.FormatUint(rand.Uint64(), 36)+".tmp")
	b.temps, b.paths = append(b.temps, temp), append(b.paths, path)
	return describe(path, os.WriteFile(temp, data, mode))
}

// Commit puts the files in place.
func (b *Batch) Commit() error {
	for i, temp := range b.temps {
		if err := os.Rename(temp, b.paths[i]); err != nil {
			return describe(b.paths[i], err)
		}
	}
	return nil
}

// Discard removes what has not been put in place.
func (b *Batch) Discard() {
	for _, temp := range b.temps {
		_ = os.Remove(temp) // it is gone already if it was committed
	}
}

// Write replaces one file.
func Write(path string, data []byte, mode fs.FileMode) error {
	var b Batch
	defer b.Discard()
	if err := b.Add(path, data, mode); err != nil {
		return err
	}
	return b.Commit()
}

// Rewrite replaces the contents of a file that the user may write, and keeps its permissions.
func Rewrite(path string, data []byte) error {
	info, err := os.Stat(path)
	if err != nil {
		return describe(path, err)
	}
	var b Batch
	defer b.Discard()
	if err := b.Add(path, data, 0o600); err != nil {
		return err
	}
	old, err := os.OpenFile(path, os.O_WRONLY, 0) // a rename would not ask
	if err == nil {
		err = cmp.Or(old.Close(), os.Chmod(b.temps[0], info.Mode().Perm()))
	}
	if err != nil {
		return describe(path, err)
	}
	return b.Commit()
}

// Check returns the error that Write would meet in making path.
func Check(path string) error {
	var b Batch
	defer b.Discard()
	return b.Add(path, nil, 0o600)
}

// Same reports whether two paths lead to one file that exists.
func Same(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

func describe(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil { // without the temporary file's name
		err = cause
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
