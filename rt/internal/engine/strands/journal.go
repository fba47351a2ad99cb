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

// A journal holds what one worker has printed, until it can be written in the order of its
// stamps. All that any strand prints in step 1 comes before anything of step 2, so for strands
// that run in tiles that is not until the end of the run.
//
// A journal that grows large is sorted and set aside in a spool, as a batch. Flushing merges
// the batches and the remaining entries of all workers.
type journal struct {
	text    []byte
	entries []entry

	spool   *atomicfile.Spool
	batches []int64 // where each ends in the spool
}

// An entry is the text[start:end] that one strand has printed in one phase of a step.
type entry struct {
	stamp
	task       int64
	start, end int
}

// The workers' journals share journalRoom bytes of memory for their entries, and as many again
// for their batches. But none is set aside before it has minJournal bytes.
const (
	journalRoom = 16 << 20
	minJournal  = 1 << 20
)

// entryHeadBytes is roughly the size of the numbers that come before an entry's text in a
// batch.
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

// A cursor reads sorted entries one by one: either a batch, or the entries that a journal still
// has in memory.
type cursor struct {
	entry
	rank int // breaks ties between cursors whose entries have the same stamp

	batch *bufio.Reader // nil if the entries are in memory
	rest  []entry       // in memory, the entries that are still to come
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

// cursors is a heap, whose top is the cursor with the earliest entry.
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

// open adds a cursor for each batch of a journal, and one for its entries in memory.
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

// flush writes what the workers have printed, in order. If a task has failed, it leaves out the
// text of later tasks, since how far those got depends on timing.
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
