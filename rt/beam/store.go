package beam

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"

	"github.com/godiderot/diderot/rt/internal/deliver/output"
	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/system/atomicfile"
)

// A store gives access to the files of one element of a PCollection. The runtime needs local
// files, which it can map and rename, so those in one of Beam's file systems are copied through
// a temporary folder.
type store struct {
	ctx     context.Context
	systems map[string]filesystem.Interface // by scheme
	folders []string                        // temporary ones
	copies  map[string]string               // the local path of each file that has been fetched
	objects map[string][]string             // the names of those below each folder that has been listed
	staged  map[string]string               // the local path of each output that is to be uploaded
}

func newStore(ctx context.Context) *store {
	return &store{ctx: ctx, systems: map[string]filesystem.Interface{}, copies: map[string]string{}, objects: map[string][]string{}, staged: map[string]string{}}
}

// close removes the copies. One that is mapped lasts until it is unmapped.
func (s *store) close() {
	for _, system := range s.systems {
		_ = system.Close() // its files have been closed
	}
	for _, folder := range s.folders {
		_ = os.RemoveAll(folder) // at worst it stays among the temporary files
	}
}

// cutScheme returns "gs://" and the rest, or "" and a path.
func cutScheme(name string) (scheme, rest string) {
	if at := strings.Index(name, "://"); at > 0 {
		return name[:at+3], name[at+3:]
	}
	return "", name
}

// place returns one spelling for the names of a file.
func place(name string) string {
	if scheme, _ := cutScheme(name); scheme == "" {
		if absolute, err := filepath.Abs(name); err == nil {
			return absolute
		}
	}
	return name
}

// system returns Beam's file system for a name with a scheme, or nil for a local path.
func (s *store) system(name string) (system filesystem.Interface, err error) {
	scheme, _ := cutScheme(name)
	if system = s.systems[scheme]; scheme == "" || system != nil {
		return system, nil
	}
	if system, err = filesystem.New(s.ctx, name); err == nil {
		s.systems[scheme] = system
	}
	return system, err
}

// standIn returns a temporary path that ends as name does.
func (s *store) standIn(name string) (string, error) {
	folder, err := os.MkdirTemp("", "diderot-")
	if err != nil {
		return "", err
	}
	s.folders = append(s.folders, folder)
	if base := path.Base(name); filepath.IsLocal(base) && base != "." {
		return filepath.Join(folder, base), nil
	}
	return "", fmt.Errorf("%s does not end in the name of a file", name)
}

// stage returns the local path to write an output to. If the output is remote, that is in a
// temporary folder, which deliver uploads.
func (s *store) stage(name string, dynamic bool) (_ string, err error) {
	system, err := s.system(name)
	if err != nil {
		return "", err
	}
	if system == nil {
		return name, cmp.Or(os.MkdirAll(filepath.Dir(name), 0o777), atomicfile.Check(output.Files(name, dynamic)[0]))
	}
	exists := func(name string) bool {
		_, err := system.Size(s.ctx, name)
		return err == nil
	}
	if data := save.DataFile(name); data != "" && !dynamic && exists(data) && !exists(name) {
		return "", fmt.Errorf("cannot write %s: its data would replace %s, which belongs to no header of that name", name, data)
	}
	if s.staged[name] == "" {
		s.staged[name], err = s.standIn(name)
	}
	return s.staged[name], err
}

// deliver uploads all that has been written, since an output may be several files, or none.
func (s *store) deliver() error {
	for _, name := range slices.Sorted(maps.Keys(s.staged)) {
		from := filepath.Dir(s.staged[name])
		to, _ := path.Split(name)
		files, err := os.ReadDir(from)
		if err != nil {
			return err
		}
		for _, file := range files {
			if err := s.upload(filepath.Join(from, file.Name()), to+file.Name()); err != nil {
				return fmt.Errorf("cannot write %s: %w", to+file.Name(), err)
			}
		}
	}
	return nil
}

func (s *store) upload(local, name string) error {
	system, err := s.system(name)
	if err != nil {
		return err
	}
	from, err := os.Open(local)
	if err != nil {
		return err
	}
	defer func() { _ = from.Close() }() // it was only read
	ctx, abandon := context.WithCancel(s.ctx)
	defer abandon()
	to, err := system.OpenWrite(ctx, name)
	if err != nil {
		return err
	}
	if _, err := io.Copy(to, from); err != nil {
		return err // closing would commit what there is
	}
	return to.Close()
}

func (s *store) open(name string) (io.ReadCloser, error) {
	switch system, err := s.system(name); {
	case err != nil:
		return nil, err
	case system == nil:
		return os.Open(name)
	default:
		file, err := system.OpenRead(s.ctx, name)
		if err != nil {
			return nil, &fs.PathError{Op: "open", Path: name, Err: err}
		}
		return file, nil
	}
}

// remove removes a file. It is no error if the file is not there.
func (s *store) remove(name string) error {
	system, err := s.system(name)
	switch remover, removes := system.(filesystem.Remover); {
	case err != nil:
	case system == nil:
		err = os.Remove(name)
	case removes:
		err = remover.Remove(s.ctx, name)
	default:
		err = errors.ErrUnsupported
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
