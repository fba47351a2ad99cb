package strands

import (
	"io"
	"slices"
	"sync"
)

// A binder takes the outputs of tasks, each on a page of its own, and passes them
// on in order. So a collection needs no room for the strands that die, and an array
// that goes to a file needs none at all.
type binder struct {
	*run
	pageSize int64
	writers  []io.Writer // or else
	whole    *collector
	room     int64 // of whole

	mutex   sync.Mutex
	next    int64 // the task to pass on
	busy    bool  // a worker is passing pages on
	waiting map[int64]*collector
	spare   []*collector
}

const (
	// minStreamed is the size from which outputs are worth streaming.
	minStreamed = 1 << 20
	// maxReserved is the most room that a collection takes before it needs it. Room
	// costs no memory until it is used.
	maxReserved = 1 << 30
)

// newBinder returns nil if the strands had better write straight into one collector.
func (r *run) newBinder() (b *binder, err error) {
	b = &binder{run: r, waiting: map[int64]*collector{}}
	if !r.Array {
		b.room = min(r.first.total, int64(maxReserved/max(1, r.outputBytes(1))))
		if r.checkRoom(b.room) != nil {
			b.room = 0
		}
		if b.whole, err = r.newCollector(b.room); err != nil {
			return nil, err
		}
		b.whole.Count = 0
		return b, nil
	}
	if r.Stream == nil || r.outputBytes(r.first.total) < minStreamed || slices.ContainsFunc(r.Outputs, func(out Output) bool { return out.Type.Dynamic }) {
		return nil, nil
	}
	if b.writers, err = r.Stream(r.outline()); b.writers == nil {
		return nil, err
	}
	return b, err
}

// page returns a collector for the n strands from first on.
func (b *binder) page(first, n int64) (page *collector, err error) {
	b.mutex.Lock()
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

// add takes a task's page. No worker waits for another to write.
func (b *binder) add(task int64, page *collector) error {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.waiting[task] = page; b.busy {
		return nil
	}
	for b.busy = true; b.waiting[b.next] != nil; b.next++ {
		page = b.waiting[b.next]
		delete(b.waiting, b.next)
		b.mutex.Unlock()
		err := b.pass(page)
		if b.mutex.Lock(); err != nil {
			return err
		}
		b.spare = append(b.spare, page)
	}
	b.busy = false
	return nil
}

func (b *binder) pass(page *collector) error {
	for k, w := range b.writers {
		column := &page.Columns[k]
		if _, err := w.Write(column.Data[:page.Count*column.strandBytes()]); err != nil {
			return err
		}
	}
	if b.whole == nil {
		return nil
	}
	count := b.whole.Count + page.Count
	if int64(count) > b.room {
		b.room = min(b.first.total, 2*int64(count))
		larger, err := b.newCollector(b.room)
		if err != nil {
			return err
		}
		larger.copyFrom(0, b.whole, 0, b.whole.Count)
		b.whole = larger
	}
	b.whole.copyFrom(count-page.Count, page, 0, page.Count)
	b.whole.Count = count
	return nil
}

func (b *binder) finish() (*Result, error) {
	if b.whole != nil {
		return b.whole.finish()
	}
	return b.outline(), nil
}
