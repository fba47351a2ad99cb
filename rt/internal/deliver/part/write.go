package part

import (
	"bufio"
	"cmp"
	"hash"
	"io"

	"github.com/godiderot/diderot/rt/internal/deliver/output"
	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/atomicfile"
)

// A writer is the [output.Stream] that writes a part.
type writer struct {
	header  *header
	path    string
	options save.Options
	sum     hash.Hash32
	body    *bufio.Writer
	lengths *atomicfile.Spool

	// The header is known only at the end. In a plain file it can be filled in then, so the
	// body goes straight to a draft. For a pipe or a compressed file, the body waits in a
	// spool.
	draft *atomicfile.Draft
	spool *atomicfile.Spool
}

func begin(path string, h *header, options save.Options, room int) (_ output.Stream, err error) {
	w := &writer{header: h, path: path, options: options, sum: newChecksum(), lengths: options.Spool(path, room/2)}
	blank := h.encode(newChecksum())
	if _, zipped := save.Format(path); !zipped {
		var size int64
		if from, to := h.Span(int64(h.Grid.Voxels())); !h.Grid.List && !h.Dynamic {
			size = int64(len(blank)) + (to-from)*int64(h.Grid.VoxelBytes())
		}
		if w.draft, err = options.Begin(path, size); err != nil {
			return nil, err
		}
	}
	if w.draft == nil {
		w.spool = options.Spool(path, room/2)
		w.body = bufio.NewWriter(w.spool)
		return w, nil
	}
	w.body = bufio.NewWriterSize(w.draft, 256<<10)
	_, _ = w.body.Write(blank) // Flush returns the first error
	return w, nil
}

func (w *writer) Write(data []byte) (int, error) {
	w.sum.Write(data)
	return w.body.Write(data)
}

func (w *writer) Count(strands int, lengths []int) error {
	h, narrow := w.header, make([]int32, len(lengths))
	if h.strands += strands; !h.Dynamic {
		h.values += strands
		return nil
	}
	for i, length := range lengths {
		narrow[i], h.values = int32(length), h.values+length
	}
	_, err := w.lengths.Write(raster.Bytes(narrow))
	return err
}

func (w *writer) Keep() error {
	defer w.Discard()
	if err := cmp.Or(copySpool(w, w.lengths), w.body.Flush()); err != nil {
		return err
	}
	header := w.header.encode(w.sum)
	if w.draft != nil {
		if _, err := w.draft.WriteAt(header, 0); err != nil {
			return err
		}
		return w.draft.End(nil)
	}
	return w.options.Write(w.path, func(file io.Writer) error {
		zipper := save.Zipper(file, w.path)
		_, err := zipper.Write(header)
		return cmp.Or(err, copySpool(zipper, w.spool), zipper.Close())
	})
}

func copySpool(to io.Writer, from *atomicfile.Spool) error {
	r, err := from.Reader()
	if err == nil {
		_, err = io.Copy(to, r)
	}
	return err
}

func (w *writer) Discard() {
	if w.lengths.Discard(); w.draft != nil {
		w.draft.Discard()
	} else {
		w.spool.Discard()
	}
}
