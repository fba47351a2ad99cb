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
	"github.com/godiderot/diderot/rt/internal/system/atomicfile"
)

// files returns the file system for an image with this name.
func (s *store) files(name string) load.FileSystem {
	if scheme, _ := cutScheme(name); scheme == "" {
		return load.System()
	}
	return load.FileSystem{
		Open: s.fetch, List: s.list, Split: path.Split,
		Stat: func(string) (fs.FileInfo, error) { return nil, errors.ErrUnsupported },
		Join: func(dir, name string) string {
			scheme, rest := cutScheme(dir)
			return scheme + path.Join(rest, name)
		},
	}
}

// fetch copies a remote file to a temporary one, and opens that. For a remote folder it opens
// an empty local folder, which only tells the caller that the name is a folder's.
func (s *store) fetch(name string) (_ fs.File, err error) {
	if s.copies[name] != "" {
		return os.Open(s.copies[name])
	}
	local, err := s.standIn(name)
	if err != nil {
		return nil, err
	}
	var from io.ReadCloser
	if err = fs.ErrNotExist; !strings.HasSuffix(name, "/") { // such a name is a folder's, even if an empty object has it
		from, err = s.open(name)
	}
	if err != nil {
		if entries, _ := s.list(name); entries != nil {
			return os.Open(filepath.Dir(local))
		}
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
// objects, so a subfolder shows by what lies in it. In no pattern that all stores know does a
// wildcard match a slash, so each depth has its own.
func (s *store) list(folder string) (entries []string, err error) {
	system, err := s.system(folder)
	if err != nil {
		return nil, err
	}
	folder = strings.TrimSuffix(folder, "/") + "/"
	for depth := range load.MaxStudyDepth + 1 {
		names, err := system.List(s.ctx, wildcards.Replace(folder)+strings.Repeat("*/", depth)+"*")
		if err != nil {
			return nil, err
		}
		for _, name := range names {
			if rest, ok := strings.CutPrefix(name, folder); ok && rest != "" && rest[0] != '/' {
				entries = append(entries, strings.SplitAfterN(rest, "/", 2)[0])
			}
		}
	}
	slices.Sort(entries)
	return slices.Compact(entries), nil
}
