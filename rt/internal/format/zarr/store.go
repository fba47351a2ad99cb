package zarr

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A store is a folder in which files may be absent. One goroutine at a time may use it.
type store struct {
	payload.Folder
	listings map[string][]string
}

// list returns the sorted entries of a folder, or none if there is no such folder.
func (s *store) list(folder string) ([]string, error) {
	if entries, known := s.listings[folder]; known {
		return entries, nil
	}
	entries, err := s.List(folder)
	if err != nil && (folder == "" || !s.isAbsent(strings.TrimSuffix(folder, "/"), err)) {
		return nil, err
	}
	s.listings[folder] = slices.Sorted(slices.Values(entries))
	return s.listings[folder], nil
}

// isAbsent reports whether an error in opening a name means that nothing was written there. The
// error cannot tell: a broken link does not exist either, and object stores have errors of their
// own. So the folder's listing decides.
func (s *store) isAbsent(name string, cause error) bool {
	folder, base := path.Split(name)
	entries, err := s.list(folder)
	_, isFile := slices.BinarySearch(entries, base)
	_, isFolder := slices.BinarySearch(entries, base+"/")
	return err == nil && !isFile && !isFolder && !errors.Is(cause, fs.ErrPermission)
}

// with gives use the contents of a file, or nil if that is absent.
func (s *store) with(name string, use func(*io.SectionReader) error) error {
	f, err := s.Open(name)
	switch {
	case err != nil && s.isAbsent(name, err):
		return use(nil)
	case errors.Is(err, fs.ErrNotExist):
		return errors.New("it is a link to a file that does not exist, or was just removed")
	case err != nil:
		return err
	}
	defer func() { _ = f.Close() }() // it was only read
	info, err := f.Stat()
	if err != nil {
		return err
	}
	if file, seeks := f.(io.ReaderAt); seeks {
		return use(io.NewSectionReader(file, 0, info.Size()))
	}
	all, err := payload.NewSource(f).Rest()
	if err != nil {
		return err
	}
	return use(inMemory(all.Data))
}

func inMemory(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}

func readAll(r *io.SectionReader) ([]byte, error) {
	data, err := memory.Make[byte](int(min(r.Size(), raster.MaxBytes)))
	if err == nil {
		_, err = io.ReadFull(r, data)
	}
	if err == nil && payload.IsLFSPointer(data[:min(len(data), 64)]) {
		err = payload.ErrLFSPointer
	}
	return data, err
}

// within adds a file's name to an error.
func within(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("in %s: %w", raster.Printable(name), err)
}
