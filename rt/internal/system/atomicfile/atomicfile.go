// Package atomicfile writes a file whole or not at all.
//
// The bytes go to a temporary file in the same folder, which is then renamed.
// That guards against errors and a killed process. Nothing is synced, so it does
// not guard against a loss of power.
package atomicfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const maxLinks = 40

// Write makes path hold what write produces. If anything fails, a file that was
// there is left as it was. Symbolic links are followed, and a replaced file's
// permissions are kept. Devices and pipes are written directly.
func Write(path string, write func(io.Writer) error) error {
	t, err := resolve(path)
	switch {
	case err != nil:
	case t.direct:
		err = t.writeDirectly(write)
	default:
		err = t.replace(write)
	}
	return failure(path, err)
}

// Check returns the error that Write would meet in opening path. It leaves
// nothing behind.
func Check(path string) error {
	t, err := resolve(path)
	if err != nil || t.direct { // opening a pipe would block, and closing it would end its reader's input
		return failure(path, err)
	}
	temp, err := t.createTemp()
	if err != nil {
		return failure(path, err)
	}
	temp.discard()
	return nil
}

// Place returns one spelling for all paths that lead to the same file, which need not exist yet.
func Place(path string) string {
	if t, err := resolve(path); err == nil {
		path = t.path
	}
	dir, base := filepath.Split(path)
	if !filepath.IsAbs(dir) {
		here, _ := os.Getwd() // if this fails, relative paths still agree with each other
		dir = here + string(filepath.Separator) + dir
	}
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		dir = resolved
	}
	return filepath.Join(dir, base)
}

// A target is where a path leads.
type target struct {
	path   string
	old    fs.FileInfo // nil if nothing is there yet
	direct bool
}

func resolve(path string) (target, error) {
	if path == "" {
		return target{}, errors.New("the file name is empty")
	}
	for range maxLinks {
		if isDescriptor(path) {
			_, err := os.Stat(path)
			return target{path: path, direct: true}, err
		}
		info, err := os.Lstat(path)
		switch {
		case errors.Is(err, fs.ErrNotExist):
			return target{path: path}, nil
		case err != nil:
			return target{}, err
		case info.IsDir():
			return target{}, errors.New("it is a folder")
		case info.Mode().IsRegular():
			return target{path: path, old: info}, checkWritable(path)
		case info.Mode()&fs.ModeSymlink == 0:
			return target{path: path, direct: true}, nil
		}
		next, err := os.Readlink(path)
		if err != nil {
			return target{}, err
		}
		if !filepath.IsAbs(next) {
			// Not Join, which would cancel ".." against a linked folder.
			dir, _ := filepath.Split(path)
			next = dir + next
		}
		path = next
	}
	return target{}, errors.New("too many levels of symbolic links")
}

// isDescriptor reports whether path names an open file, as /dev/stdout does.
// Whoever opened that file would not see a replacement.
func isDescriptor(path string) bool {
	return path == "/dev/stdout" || path == "/dev/stderr" || strings.HasPrefix(path, "/dev/fd/") ||
		strings.HasPrefix(path, "/proc/") && filepath.Base(filepath.Dir(path)) == "fd"
}

// checkWritable returns an error for a read-only file, which a rename would replace
// regardless.
func checkWritable(path string) error {
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if errors.Is(err, fs.ErrPermission) {
		return err
	}
	if err != nil { // a running executable, say, which can still be replaced
		return nil
	}
	return f.Close()
}

func (t target) writeDirectly(write func(io.Writer) error) error {
	f, err := os.OpenFile(t.path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	return closeAfter(f, write(f))
}

func (t target) replace(write func(io.Writer) error) error {
	d, err := t.draft()
	if err != nil {
		return err
	}
	return d.end(write(d.temp))
}

// A Draft is a file that takes its name only when it is complete.
type Draft struct {
	name   string // as the caller gave it
	target target
	temp   *temp
}

// Begin returns a draft with room for size bytes, or nil if path is a device or a
// pipe, where nothing can be taken back.
func Begin(path string, size int64) (*Draft, error) {
	t, err := resolve(path)
	if err != nil || t.direct {
		return nil, failure(path, err)
	}
	d, err := t.draft()
	if err != nil {
		return nil, failure(path, err)
	}
	if d.name = path; size > 0 {
		if err := reserve(d.temp.File, size); err != nil {
			return nil, d.End(err)
		}
	}
	return d, nil
}

func (t target) draft() (*Draft, error) {
	temp, err := t.createTemp()
	if err != nil {
		return nil, err
	}
	if t.old != nil {
		_ = temp.Chmod(t.old.Mode().Perm()) // some file systems have no permissions
	}
	return &Draft{target: t, temp: temp}, nil
}

func (d *Draft) Write(data []byte) (int, error) {
	n, err := d.temp.Write(data)
	return n, failure(d.name, err)
}

// WriteAt replaces some of what has been written.
func (d *Draft) WriteAt(data []byte, at int64) (int, error) {
	n, err := d.temp.WriteAt(data, at)
	return n, failure(d.name, err)
}

// End gives the file its name or, after an error, removes it.
func (d *Draft) End(err error) error { return failure(d.name, d.end(err)) }

// Discard removes the draft. It does nothing to one that has ended.
func (d *Draft) Discard() { d.temp.discard() }

func (d *Draft) end(err error) error { return d.temp.end(err, d.target.path) }

func (t target) createTemp() (*temp, error) {
	dir, _ := filepath.Split(t.path)
	return newTemp(dir)
}

func closeAfter(f *os.File, err error) error {
	if closeErr := f.Close(); err == nil {
		return closeErr
	}
	return err
}

// failure returns err with the path that the caller gave in place of that of the temporary
// file.
func failure(path string, err error) error {
	switch cause := err.(type) { //nolint:errorlint // a wrapped one is about another file
	case nil:
		return nil
	case *fs.PathError:
		err = cause.Err
	case *os.LinkError:
		err = cause.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
