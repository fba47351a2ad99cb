package strands

import (
	"slices"
	"sync"
	"time"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/program"
)

// A binder puts outputs in order. Each task fills a collector of its own, called a page, and
// the binder passes the pages on in the order of their tasks: to a sink, or else to one
// collector that grows. So a collection needs no memory for the strands that die, and outputs
// that go to a file are never all in memory.
type binder struct {
	*run
	pageSize int64        // in strands
	sink     program.Sink // nil if the pages go to whole
	whole    *collector
	room     int64 // how many strands whole can hold
	passed   int   // how many strands have been passed on

	mutex   sync.Mutex
	next    int64            // the task whose page is the next to pass on
	busy    bool             // a worker is passing pages on
	waiting map[int64]filled // by task
	held    int              // the bytes of the pages that wait
	spare   []*collector     // pages that can be used again
}

// A filled is a page that waits for its turn.
type filled struct {
	*collector
	contents *program.Result // for a sink
	bytes    int
}

const (
	// minStreamed is the size from which outputs are worth streaming.
	minStreamed = 1 << 20
	// maxReserved limits the bytes that a collection reserves at the start for its outputs. It
	// can be large, since the OS supplies no memory for them until they are written.
	maxReserved = 1 << 30
	// maxHeld is how far, in bytes, the workers get ahead of a slow task or a slow disk.
	maxHeld      = 32 << 20
	maxPageBytes = 4 << 20
)

// newBinder returns nil for an array that stays in memory. Every strand of that has a known
// place, so the workers write straight into one collector.
func (r *run) newBinder() (b *binder, err error) {
	b = &binder{run: r, waiting: map[int64]filled{}}
	if r.Stream != nil && r.first.count() > 0 && (r.outputBytes(r.first.count()) >= minStreamed || r.outputsSequences()) {
		b.sink, err = r.Stream()
		if b.sink != nil || err != nil {
			return b, err
		}
	}
	if r.Array {
		return nil, nil
	}
	b.room = min(r.first.count(), int64(maxReserved/max(1, r.outputBytes(1))))
	if r.checkRoom(b.room) != nil {
		b.room = 0
	}
	if b.whole, err = r.newCollector(b.room); err != nil {
		return nil, err
	}
	b.whole.Count = 0
	return b, nil
}

func (p *Compiled) outputsSequences() bool {
	return slices.ContainsFunc(p.strandOutputs, func(out abi.Output) bool { return out.Type.Dynamic })
}

// maxBlocks returns the most blocks of strands that a page should have.
func (b *binder) maxBlocks(lanes int64) int64 {
	blocks := max(1, int64(maxPageBytes/max(1, b.outputBytes(lanes))))
	if b.sink != nil && b.outputsSequences() { // which may be long
		return min(blocks, fewBlocks/2)
	}
	return blocks
}

// page returns a collector for the n strands from first on. It waits while too many bytes are
// held, unless this is the task that all the held pages are waiting for.
func (b *binder) page(w *Worker, first, n int64) (page *collector, err error) {
	b.mutex.Lock()
	for b.held > maxHeld && w.task != b.next {
		b.mutex.Unlock()
		w.Poll()
		time.Sleep(time.Millisecond) // writing what is held takes much longer
		b.mutex.Lock()
	}
	if last := len(b.spare) - 1; last >= 0 {
		page, b.spare = b.spare[last], b.spare[:last]
	}
	b.mutex.Unlock()
	if page == nil {
		if page, err = b.newCollector(b.pageSize); err != nil {
			return nil, err
		}
	}
	page.base, page.Count = first, int(n)
	return page, nil
}

// add takes a task's page, and passes on all pages whose turn has come. If another worker is
// already doing that, add leaves the page to it and returns at once.
func (b *binder) add(task int64, c *collector) (err error) {
	page := filled{collector: c, bytes: int(b.outputBytes(b.pageSize))}
	if b.sink != nil {
		if page.contents, err = c.contents(); err != nil {
			return err
		}
		for _, column := range page.contents.Columns {
			if column.Type.Dynamic {
				page.bytes += len(column.Data)
			}
		}
	}
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.waiting[task], b.held = page, b.held+page.bytes
	if b.busy {
		return nil
	}
	b.busy = true
	for ; b.waiting[b.next].collector != nil; b.next++ {
		page = b.waiting[b.next]
		delete(b.waiting, b.next)
		b.mutex.Unlock()
		err := b.pass(page)
		b.mutex.Lock()
		if err != nil {
			return err
		}
		b.spare, b.held = append(b.spare, page.collector), b.held-page.bytes
	}
	b.busy = false
	return nil
}

func (b *binder) pass(page filled) error {
	b.passed += page.Count
	if b.sink != nil {
		return b.sink(page.contents)
	}
	if int64(b.passed) > b.room {
		b.room = min(b.first.count(), 2*int64(b.passed))
		larger, err := b.newCollector(b.room)
		if err != nil {
			return err
		}
		larger.copyFrom(0, b.whole, 0, b.whole.Count)
		b.whole = larger
	}
	b.whole.copyFrom(b.passed-page.Count, page.collector, 0, page.Count)
	b.whole.Count = b.passed
	return nil
}

func (b *binder) finish() (*program.Result, error) {
	if b.whole != nil {
		return b.whole.finish()
	}
	result := b.outline()
	if !b.Array {
		result.Shape, result.Count = []int{b.passed}, b.passed
	}
	return result, nil
}
