package strands

import (
	"bufio"
	"cmp"
	"container/heap"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"unsafe"

	"github.com/godiderot/diderot/rt/internal/system/atomicfile"
)

// A journal is a worker's text that waits to be written in order. All of the first step
// comes before any of the second, so in tiles it waits until the end of the run. When it
// grows large it is sorted and set aside, and in the end all such batches are merged.
type journal struct {
	text    []byte
	entries []entry

	spool   *atomicfile.Spool
	batches []int64 // where each ends in the spool
}

type entry struct {
	stamp
	task       int64
	start, end int
}

// The workers' journals share journalRoom bytes for their entries, and as many for their batches.
const (
	journalRoom = 16 << 20
	minJournal  = 1 << 20
)

// entryHeadBytes is about what a batch has before the text of each entry.
const entryHeadBytes = 10

func (j *journal) size() int { return len(j.text) + len(j.entries)*int(unsafe.Sizeof(entry{})) }

func (j *journal) sort() {
	slices.SortFunc(j.entries, func(a, b entry) int { return cmp.Or(a.compare(b.stamp), a.start-b.start) })
}

// setAside makes a batch of the entries. Batches beyond room bytes go to a temporary file.
func (j *journal) setAside(room int) error {
	if j.spool == nil {
		j.spool = atomicfile.NewTempSpool("the printed text", room)
	}
	j.sort()
	out := bufio.NewWriter(j.spool)
	for _, e := range j.entries {
		head := out.AvailableBuffer()
		for _, n := range [...]int64{int64(e.step), int64(e.phase), e.id, e.task, int64(e.end - e.start)} {
			head = binary.AppendVarint(head, n)
		}
		_, _ = out.Write(head) // Flush returns the first error
		_, _ = out.Write(j.text[e.start:e.end])
	}
	j.text, j.entries = j.text[:0], j.entries[:0]
	err := out.Flush()
	j.batches = append(j.batches, j.spool.Size())
	return err
}

func (j *journal) clear() {
	if j.spool != nil {
		j.spool.Discard()
	}
	*j = journal{text: j.text[:0], entries: j.entries[:0]}
}

// A cursor is at one entry of a batch, or of those that a journal still has.
type cursor struct {
	entry
	rank int // among cursors, for entries with one stamp

	batch *bufio.Reader // or else
	rest  []entry
	text  []byte
}

// advance moves to the next entry, or returns io.EOF.
func (c *cursor) advance() (err error) {
	if c.batch == nil {
		if len(c.rest) == 0 {
			return io.EOF
		}
		c.entry, c.rest = c.rest[0], c.rest[1:]
		return nil
	}
	var n [5]int64
	for i := 0; i < len(n) && err == nil; i++ {
		n[i], err = binary.ReadVarint(c.batch)
	}
	c.entry = entry{stamp{int(n[0]), phase(n[1]), n[2]}, n[3], 0, int(n[4])}
	return err
}

func (c *cursor) copyTo(out io.Writer) error {
	if c.batch == nil {
		_, err := out.Write(c.text[c.start:c.end])
		return err
	}
	for left := c.end; left > 0; {
		text, err := c.batch.Peek(min(left, c.batch.Size()))
		if err == nil {
			_, err = out.Write(text)
		}
		if err != nil {
			return err
		}
		_, _ = c.batch.Discard(len(text)) // it is in the buffer
		left -= len(text)
	}
	return nil
}

// cursors is a heap.
type cursors []*cursor

func (h *cursors) Len() int      { return len(*h) }
func (h *cursors) Swap(a, b int) { (*h)[a], (*h)[b] = (*h)[b], (*h)[a] }
func (h *cursors) Push(c any)    { *h = append(*h, c.(*cursor)) }

func (h *cursors) Less(a, b int) bool {
	return cmp.Or((*h)[a].compare((*h)[b].stamp), (*h)[a].rank-(*h)[b].rank) < 0
}

func (h *cursors) Pop() any {
	*h = (*h)[:len(*h)-1]
	return nil
}

// open adds cursors at the first entries of a journal.
func (h *cursors) open(j *journal) error {
	add := func(c *cursor) error {
		c.rank, *h = len(*h), append(*h, c)
		return c.advance()
	}
	start := int64(0)
	for _, end := range j.batches {
		all, err := j.spool.Reader()
		if err == nil {
			err = add(&cursor{batch: bufio.NewReaderSize(io.NewSectionReader(all, start, end-start), 16<<10)})
		}
		start = end
		if err != nil {
			return err
		}
	}
	j.sort()
	if len(j.entries) == 0 {
		return nil
	}
	return add(&cursor{rest: j.entries, text: j.text})
}

// flush writes what has been printed, up to any failure.
func (r *run) flush() error {
	if !slices.ContainsFunc(r.workers, func(w *Worker) bool { return len(w.printed.entries) > 0 || w.printed.spool != nil }) {
		return nil
	}
	err := r.mergeJournals()
	r.setAside.Store(0)
	for _, w := range r.workers {
		w.printed.clear()
	}
	if err != nil {
		return fmt.Errorf("cannot print: %w", err)
	}
	return nil
}

func (r *run) mergeJournals() error {
	var waiting cursors
	for _, w := range r.workers {
		if err := waiting.open(&w.printed); err != nil {
			return err
		}
	}
	out := bufio.NewWriter(r.Print)
	heap.Init(&waiting)
	for len(waiting) > 0 {
		var to io.Writer = out
		if r.failure.err != nil && waiting[0].task > r.failure.task {
			to = io.Discard
		}
		if err := waiting[0].copyTo(to); err != nil {
			return err
		}
		switch err := waiting[0].advance(); {
		case errors.Is(err, io.EOF):
			heap.Pop(&waiting)
		case err != nil:
			return err
		default:
			heap.Fix(&waiting, 0)
		}
	}
	return out.Flush()
}
