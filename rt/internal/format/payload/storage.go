package payload

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A Storage says how a file holds its samples.
type Storage struct {
	Encoding Encoding
	Order    binary.ByteOrder // nil if it does not matter

	// Lines are skipped first, and then bytes: of the decoded data if that is gzip or
	// bzip2, and otherwise of the file. AtEnd skips all but the samples.
	LineSkip, ByteSkip int64
}

// AtEnd is the ByteSkip of samples that end their file.
const AtEnd = -1

// Read makes out.Data the next n bytes of samples, which have the type of out.
func (s Storage) Read(out *raster.Raster, src *Source, n int) error { return s.append(out, src, n, n) }

// ReadFiles is Read for samples that are divided evenly among data files beside a header.
func (s Storage) ReadFiles(out *raster.Raster, header *Source, files Files, total int) error {
	if header.Beside == nil {
		return errors.New("the data is in another file, so load the header by its name")
	}
	if samples := total / out.Type.Size(); files.Count == 0 || samples%files.Count != 0 || files.Count > max(samples, 1) {
		return fmt.Errorf("%d data files cannot share %d samples evenly", files.Count, samples)
	}
	for i := range files.Count {
		if err := s.appendFile(out, header.Beside, files.Name(i), total/files.Count, total); err != nil {
			return err
		}
	}
	return nil
}

func (s Storage) appendFile(out *raster.Raster, open Opener, name string, n, total int) error {
	f, err := open(name)
	if errors.Is(err, fs.ErrNotExist) && strings.Contains(name, `\`) { // written on Windows
		f, err = open(strings.ReplaceAll(name, `\`, "/"))
	}
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("the data file %s does not exist", raster.Printable(name))
	}
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }() // it was only read
	src := NewSource(f)
	if start, _ := src.Peek(len(lfsPointer)); IsLFSPointer(start) {
		err = ErrLFSPointer
	} else {
		err = s.append(out, src, n, total)
	}
	if err != nil {
		return fmt.Errorf("in the data file %s: %w", raster.Printable(name), err)
	}
	return nil
}

const lfsPointer = "version https://git-lfs"

// IsLFSPointer reports whether a file that starts with these bytes is a Git LFS pointer, and
// not the data itself.
func IsLFSPointer(start []byte) bool { return strings.HasPrefix(string(start), lfsPointer) }

// ErrLFSPointer is the error for such a file.
var ErrLFSPointer = errors.New("this is a Git LFS pointer, not an image; run `git lfs pull`")

// append appends n of the image's total bytes to out.Data.
func (s Storage) append(out *raster.Raster, src *Source, n, total int) (err error) {
	for lines := s.LineSkip; lines > 0; {
		if _, err := src.ReadSlice('\n'); err == nil {
			lines--
		} else if !errors.Is(err, bufio.ErrBufferFull) {
			return fmt.Errorf("line skip is %d, but the file ends before that", s.LineSkip)
		}
	}
	inOrder := s.Order == nil || out.Type.Size() == 1 || s.Encoding == Text || raster.IsHostOrder(s.Order)
	if left, known := src.remaining(); known && s.Encoding == Raw {
		if s.ByteSkip == AtEnd {
			s.ByteSkip = max(0, left-int64(n))
		}
		if left-s.ByteSkip < int64(n) {
			return raster.ErrShort(max(0, left-s.ByteSkip), n)
		}
		if n == total && inOrder && src.mapInto(out, s.ByteSkip, n) {
			return nil
		}
		if n == total {
			if out.Data, err = memory.Grow[byte](nil, n); err != nil {
				return err
			}
		}
	}
	start := len(out.Data)
	if out.Data, err = s.decode(out, src, n, total); err != nil {
		return err
	}
	if !inOrder {
		raster.ToHostOrder(out.Data[start:], out.Type, s.Order)
	}
	return nil
}
