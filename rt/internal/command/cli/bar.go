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
	barMargin = 3 // columns for the ^C that a terminal echoes, and for the cursor
)

// A bar shows a run's progress on the last line of a terminal. It moves only by
// carriage returns, which every terminal knows.
type bar struct {
	terminal *os.File
	limit    int
	start    time.Time

	done, total, step atomic.Int64

	mutex   sync.Mutex
	drawn   int  // columns that it has written
	blocked bool // other text has left the line unfinished, so the bar must not draw over it
	ended   bool
}

func terminalOf(w io.Writer) *os.File {
	if f, ok := w.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		return f
	}
	return nil
}

func isPipe(w io.Writer) bool {
	f, ok := w.(*os.File)
	if !ok {
		return false
	}
	info, err := f.Stat()
	return err == nil && info.Mode()&(os.ModeNamedPipe|os.ModeSocket) != 0
}

// showBar starts a bar if standard error is a terminal, and returns what removes it.
func (c *command) showBar() (remove func()) {
	b := &bar{terminal: terminalOf(c.stderr), limit: c.options.Limit, start: time.Now()}
	if b.terminal == nil || os.Getenv("TERM") == "dumb" {
		return func() {}
	}
	c.options.Progress = func(done, total int64) { b.done.Store(done); b.total.Store(total) }
	c.options.Stepped = func(step int) { b.step.Store(int64(step)) }
	if c.stderr = (beside{b, c.stderr}); terminalOf(c.stdout) != nil {
		c.stdout = beside{b, c.stdout}
	} else if isPipe(c.stdout) {
		c.stdout = instead{b, c.stdout}
	}
	go func() {
		for time.Sleep(barDelay); b.draw(); {
			time.Sleep(barPeriod)
		}
	}()
	return b.end
}

func (b *bar) end() {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.erase()
	b.ended = true
}

// draw draws the bar, if it may. It returns false once the bar has ended.
func (b *bar) draw() bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.blocked || b.ended || inBackground(b.terminal) {
		return !b.ended
	}
	columns, _, err := term.GetSize(int(b.terminal.Fd()))
	if err != nil || columns <= barMargin {
		columns = 80
	}
	columns -= barMargin
	text := b.line(time.Since(b.start), columns)
	_, _ = fmt.Fprintf(b.terminal, "\r%-*s", min(b.drawn, columns), text) // a run goes on without its bar
	b.drawn = len(text)
	return true
}

func (b *bar) erase() {
	if b.drawn > 0 {
		_, _ = fmt.Fprintf(b.terminal, "\r%*s\r", b.drawn+barMargin-1, "")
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

// beside is a writer to the terminal that a bar is on. It erases the bar before each write.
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

// instead is a writer to a pipe. It ends the bar at the first write, since the pipe's reader
// may then write to the terminal at any time.
type instead beside

func (w instead) Write(text []byte) (int, error) {
	w.bar.end()
	return w.to.Write(text)
}
