package beam

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/godiderot/diderot/rt/internal/format/load"
	_ "github.com/godiderot/diderot/rt/internal/format/load/all" // a study may have any format
	"github.com/godiderot/diderot/rt/internal/format/pick"
	"github.com/godiderot/diderot/rt/internal/system/atomicfile"
)

// files returns the file system for an image with this name.
func (s *store) files(name string) load.FileSystem {
	if scheme, _ := cutScheme(name); scheme == "" {
		return load.System()
	}
	return load.FileSystem{
		Open: func(file string) (fs.File, error) { return s.fetch(file, mayBeFolder(file, name)) }, List: s.list, Split: path.Split,
		Stat: func(string) (fs.FileInfo, error) { return nil, errors.ErrUnsupported },
		Join: func(dir, name string) string {
			scheme, rest := cutScheme(dir)
			return scheme + path.Join(rest, name)
		},
	}
}

// mayBeFolder reports whether a file that is read for an image may be a folder. Finding that out
// takes many requests, and a Zarr array may lack thousands of chunks.
func mayBeFolder(file, image string) bool {
	picked, _ := pick.Cut(image)
	return file == image || file == picked || strings.HasSuffix(file, "/")
}

// fetch copies a remote file to a temporary one, and opens that. For a remote folder it opens
// an empty local folder, which only tells the caller that the name is a folder's.
func (s *store) fetch(name string, mayBeFolder bool) (_ fs.File, err error) {
	if s.copies[name] != "" {
		return os.Open(s.copies[name])
	}
	local, err := s.standIn(name)
	if err != nil {
		return nil, err
	}
	var from io.ReadCloser
	if err = fs.ErrNotExist; !strings.HasSuffix(name, "/") && !s.isListedAsAbsent(name) { // a slash ends a folder's name, even if an empty object has it
		from, err = s.open(name)
	}
	if err != nil && mayBeFolder {
		if entries, _ := s.list(name); entries != nil {
			return os.Open(filepath.Dir(local))
		}
	}
	if err != nil {
		return nil, err
	}
	err = atomicfile.Write(local, func(to io.Writer) error {
		_, err := io.Copy(to, from)
		return err
	})
	// The copy gets the original's time, so that it has the same fingerprint on every worker.
	system, _ := s.system(name) // it cannot fail, since open has succeeded
	modified, timeErr := s.modified(system, name)
	if errors.Is(timeErr, errors.ErrUnsupported) {
		timeErr = nil
	}
	if err := cmp.Or(err, from.Close(), timeErr, os.Chtimes(local, time.Time{}, modified)); err != nil {
		return nil, fmt.Errorf("cannot fetch %s: %w", name, err)
	}
	s.copies[name] = local
	return os.Open(local)
}

var wildcards = strings.NewReplacer("?", "*", "[", "*", "]", "*", `\`, "*")

// list returns the entries of a folder, with a slash after those that are folders. A store has only
// objects, so a subfolder shows by what lies in it.
func (s *store) list(folder string) (entries []string, err error) {
	folder = strings.TrimSuffix(folder, "/") + "/"
	objects, err := s.objectsAround(folder)
	first, _ := slices.BinarySearch(objects, folder)
	for _, name := range objects[first:] {
		rest, ok := strings.CutPrefix(name, folder)
		if !ok {
			break
		}
		if rest != "" && rest[0] != '/' {
			entries = append(entries, strings.SplitAfterN(rest, "/", 2)[0])
		}
	}
	return slices.Compact(entries), err
}

// isListedAsAbsent reports whether a listing shows that an object is not there. Each store has
// its own error for that, which a reader could not tell from a failure.
func (s *store) isListedAsAbsent(name string) bool {
	for listed, objects := range s.objects {
		if rest, ok := strings.CutPrefix(name, listed); ok && strings.Count(rest, "/") <= load.MaxStudyDepth {
			_, isThere := slices.BinarySearch(objects, name)
			return !isThere
		}
	}
	return false
}

// objectsAround returns, in order, those below a folder or below one above it that has been listed.
func (s *store) objectsAround(folder string) (objects []string, err error) {
	for listed, objects := range s.objects {
		if strings.HasPrefix(folder, listed) {
			return objects, nil
		}
	}
	system, err := s.system(folder)
	if err != nil {
		return nil, err
	}
	for depth := range load.MaxStudyDepth + 1 { // no wildcard that all stores know matches a slash
		names, err := system.List(s.ctx, wildcards.Replace(folder)+strings.Repeat("*/", depth)+"*")
		if err != nil {
			return nil, err
		}
		objects = append(objects, names...)
	}
	slices.Sort(objects)
	s.objects[folder] = objects
	return objects, nil
}
