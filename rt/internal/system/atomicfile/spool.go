package atomicfile

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// A Spool holds bytes on their way to a file that cannot take them yet: in memory
// while they are few, and then in a temporary file.
type Spool struct {
	name, dir string
	room      int // in memory
	size      int64
	held      []byte
	temp      *temp
	out       *bufio.Writer // to temp
}

// NewSpool returns a spool for the file at path, which holds room bytes in memory. Its
// temporary file is in the same folder or, for a device, a pipe or "", in the system's
// temporary folder.
func NewSpool(path string, room int) *Spool {
	s := NewTempSpool(cmp.Or(path, "standard output"), room)
	if t, err := resolve(path); err == nil && !t.direct {
		s.dir, _ = filepath.Split(t.path)
	}
	return s
}

// NewTempSpool returns a spool that uses the system's temporary folder. Name is what its
// errors call the data.
func NewTempSpool(name string, room int) *Spool {
	return &Spool{name: name, dir: os.TempDir() + string(filepath.Separator), room: room}
}

// Size returns the number of bytes written.
func (s *Spool) Size() int64 { return s.size }

func (s *Spool) Write(data []byte) (n int, err error) {
	if s.size += int64(len(data)); s.size <= int64(s.room) {
		if s.held == nil {
			s.held = make([]byte, 0, s.room) // which costs nothing until it is used
		}
		s.held = append(s.held, data...)
		return len(data), nil
	}
	if s.temp == nil {
		spill, err := newTemp(s.dir)
		if err != nil {
			return 0, s.failure(err)
		}
		s.temp, s.out = spill, bufio.NewWriterSize(spill, 256<<10)
		_, _ = s.out.Write(s.held) // the next write returns its error
		s.held = nil
	}
	n, err = s.out.Write(data)
	return n, s.failure(err)
}

// Bytes returns what has been written, if that is all in memory.
func (s *Spool) Bytes() (data []byte, ok bool) { return s.held, s.temp == nil }

// Reader returns what has been written.
func (s *Spool) Reader() (*io.SectionReader, error) {
	if s.temp == nil {
		return io.NewSectionReader(bytes.NewReader(s.held), 0, s.size), nil
	}
	return io.NewSectionReader(s.temp, 0, s.size), s.failure(s.out.Flush())
}

// Discard frees the room that s takes.
func (s *Spool) Discard() {
	if s.temp != nil {
		s.temp.discard()
	}
	s.temp, s.held = nil, nil
}

func (s *Spool) failure(err error) error {
	return failure(fmt.Sprintf("%s by way of a temporary file in %q", s.name, filepath.Clean(s.dir)), err)
}
