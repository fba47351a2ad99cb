package part

import (
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/godiderot/diderot/rt/internal/deliver/output"
	"github.com/godiderot/diderot/rt/internal/format/nrrd"
	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A reader is a part whose header has been read.
type reader struct {
	header
	name     string
	covered  []byte // the text that the checksum covers
	checksum string
	body     io.Reader
}

var errNoPart = errors.New("this is not a part; a program writes those when it is run with --shard I/N")

func (r *reader) readHeader(file io.Reader) error {
	src := payload.NewSource(file)
	if start, _ := src.Peek(3); payload.IsGzip(start) { // Line returns any error
		unzipped, err := gzip.NewReader(src)
		if err != nil {
			return payload.Gzip.Explain(err)
		}
		src = payload.NewSource(unzipped)
	}
	if start, err := src.Peek(4); !nrrd.Sniff(start) && (err == nil || errors.Is(err, io.EOF)) {
		return errNoPart
	}
	p := parser{values: map[string]string{}}
	for {
		line, err := src.Line()
		text, whole := strings.CutSuffix(line, "\n")
		switch {
		case err != nil:
			return err
		case !whole && len(p.values) > 0:
			return io.EOF
		case strings.TrimSpace(text) == "":
			r.body, r.checksum = src, p.values[checksumKey]
			return p.parse(&r.header)
		}
		key, value, _ := strings.Cut(text, ":=")
		if key, ours := strings.CutPrefix(key, prefix); ours {
			p.add(fact{key, value})
		}
		if key != prefix+checksumKey {
			r.covered = append(r.covered, line...)
		}
	}
}

func explain(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the part is truncated; run its shard again")
	}
	return err
}

// fault puts the part's name before an error in reading it.
func (r *reader) fault(err error) error { return fmt.Errorf("%s: %w", r.name, explain(err)) }

var errDamaged = errors.New("the part is damaged, since it is not what its header says; run its shard again")

// copyTo writes the part's samples and lengths to out. It returns an error if the part is
// truncated or damaged.
func (r *reader) copyTo(ctx context.Context, out output.Stream, buffer []byte) error {
	sum := newChecksum()
	each := func(n int64, do func(data []byte) error) error {
		for ; n > 0 && ctx.Err() == nil; n -= int64(len(buffer)) {
			data := buffer[:min(n, int64(len(buffer)))]
			if _, err := io.ReadFull(r.body, data); err != nil {
				return r.fault(err)
			}
			sum.Write(data)
			if err := do(data); err != nil {
				return err
			}
		}
		return context.Cause(ctx)
	}
	err := each(int64(r.values)*int64(r.Grid.VoxelBytes()), func(samples []byte) error {
		_, err := out.Write(samples)
		return err
	})
	left := int64(0) // the elements that no sequence has
	switch {
	case err != nil:
	case !r.Dynamic:
		err = out.Count(r.strands, nil)
	default:
		left = int64(r.values)
		err = each(4*int64(r.strands), func(data []byte) error {
			lengths := make([]int, len(data)/4)
			for i, length := range raster.View[uint32](data) {
				if lengths[i], left = int(length), left-int64(length); left < 0 {
					return r.fault(errDamaged)
				}
			}
			return out.Count(len(lengths), lengths)
		})
	}
	if err != nil {
		return err
	}
	more, err := io.ReadFull(r.body, buffer[:1])
	if err != nil && !errors.Is(err, io.EOF) {
		return r.fault(err)
	}
	if sum.Write(r.covered); more > 0 || left > 0 || fmt.Sprintf("%08x", sum.Sum32()) != r.checksum {
		return r.fault(errDamaged)
	}
	return nil
}
