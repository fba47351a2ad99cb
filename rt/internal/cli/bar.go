package cli

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/term"
)

const (
	barDelay  = 500 * time.Millisecond // a shorter run shows nothing
	barPeriod = 100 * time.Millisecond
)

// A bar shows a run's progress on the last line of a terminal. It moves only by
// carriage returns, which every terminal knows.
type bar struct {
	terminal *os.File
	limit    int
	start    time.Time
	stop     chan struct{}

	done, total, step atomic.Int64

	mutex   sync.Mutex
	drawn   int  // columns that it has written
	blocked bool // other text has begun the line
}

func terminalOf(w io.Writer) *os.File {
	if f, ok := w.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		return f
	}
	return nil
}

// showBar starts a bar if standard error is a terminal, and returns what removes it.
func (c *command) showBar() (remove func()) {
	b := &bar{terminal: terminalOf(c.stderr), limit: c.options.Limit, start: time.Now(), stop: make(chan struct{})}
	if b.terminal == nil || os.Getenv("TERM") == "dumb" {
		return func() {}
	}
	c.options.Progress = func(done, total int64) { b.done.Store(done); b.total.Store(total) }
	c.options.Stepped = func(step int) { b.step.Store(int64(step)) }
	if c.stderr = (beside{b, c.stderr}); terminalOf(c.stdout) != nil {
		c.stdout = beside{b, c.stdout}
	}
	go func() {
		for wait := barDelay; ; wait = barPeriod {
			select {
			case <-b.stop:
				return
			case <-time.After(wait):
				b.draw()
			}
		}
	}()
	return func() {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		close(b.stop)
		b.erase()
	}
}

func (b *bar) draw() {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	select {
	case <-b.stop:
		return
	default:
	}
	columns, _, err := term.GetSize(int(b.terminal.Fd()))
	if err != nil || columns < 2 {
		columns = 80
	}
	if text := b.line(time.Since(b.start), columns-1); !b.blocked {
		_, _ = fmt.Fprintf(b.terminal, "\r%-*s", min(b.drawn, columns-1), text) // a run goes on without its bar
		b.drawn = len(text)
	}
}

func (b *bar) erase() {
	if b.drawn > 0 {
		_, _ = fmt.Fprintf(b.terminal, "\r%*s\r", b.drawn, "")
		b.drawn = 0
	}
}

// line returns the bar, in no more than this many columns.
func (b *bar) line(elapsed time.Duration, columns int) string {
	done, total, step := b.done.Load(), b.total.Load(), b.step.Load()
	share, text := 0.0, elapsed.Round(time.Second).String()
	if total > 0 {
		share, text = min(1, float64(done)/float64(total)), fmt.Sprintf("%d of %d strands  %s", done, total, text)
	}
	switch {
	case step > 0 && b.limit > 0:
		share, text = max(share, float64(step)/float64(b.limit)), fmt.Sprintf("step %d of %d  %s", step, b.limit, text)
	case step > 0: // the strands that have ended say little of the time that is left
		text = fmt.Sprintf("step %d  %s", step, text)
	case share > 0.02 && share < 1:
		text += fmt.Sprintf(", about %s left", time.Duration(float64(elapsed)*(1/share-1)).Round(time.Second))
	}
	width := min(30, columns/4)
	filled := int(share * float64(width))
	text = fmt.Sprintf("[%s%s] %3d%%  %s", strings.Repeat("=", filled), strings.Repeat(" ", width-filled), int(100*share), text)
	return text[:min(len(text), columns)]
}

// beside writes to a terminal that a bar is on.
type beside struct {
	bar *bar
	to  io.Writer
}

func (w beside) Write(text []byte) (int, error) {
	w.bar.mutex.Lock()
	defer w.bar.mutex.Unlock()
	w.bar.erase()
	w.bar.blocked = !bytes.HasSuffix(text, []byte("\n"))
	return w.to.Write(text)
}
