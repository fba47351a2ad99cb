package programs

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// openTerminal returns the two ends of a pseudo-terminal of 60 columns.
func openTerminal(t *testing.T) (screen, device *os.File) {
	t.Helper()
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		t.Skip("not run: ", err)
	}
	t.Cleanup(func() { _ = screen.Close() }) // it was only read
	number, err := unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN)
	if err == nil {
		err = unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0)
	}
	if err == nil {
		err = unix.IoctlSetWinsize(int(screen.Fd()), unix.TIOCSWINSZ, &unix.Winsize{Row: 24, Col: 60})
	}
	if err == nil {
		device, err = os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|unix.O_NOCTTY, 0)
	}
	if err != nil {
		t.Skip("not run: ", err)
	}
	return screen, device
}

// lastLook returns what is left on a terminal that knows only carriage returns and newlines.
func lastLook(written string) (lines []string) {
	for line := range strings.SplitSeq(written, "\n") {
		look := ""
		for piece := range strings.SplitSeq(line, "\r") {
			look = piece + look[min(len(piece), len(look)):]
		}
		lines = append(lines, strings.TrimSpace(look))
	}
	return lines
}

func TestProgressBar(t *testing.T) {
	var b bundle
	p := b.add(t, `strand S(int i) { output real x = 0; update { if (i == 0) { print("first\n"); stabilize; } x = cos(x); } }
		initially [ S(i) | i in 0..3 ];`)
	b.build(t)

	// The run in a pipe starts first and ends last, so it has been as long.
	var piped strings.Builder
	inPipe := p.command(t.Context(), t.TempDir(), "")
	inPipe.Stderr = &piped
	screen, device := openTerminal(t)
	onTerminal := p.command(t.Context(), t.TempDir(), "")
	onTerminal.Stdout, onTerminal.Stderr, onTerminal.Env = device, device, append(onTerminal.Env, "TERM=xterm")
	for _, step := range []func() error{inPipe.Start, onTerminal.Start, device.Close} {
		if err := step(); err != nil {
			t.Fatal(err)
		}
	}
	var written strings.Builder
	seen := bufio.NewReader(io.TeeReader(screen, &written))
	for bars := 0; bars < 3; bars++ {
		if _, err := seen.ReadString('%'); err != nil {
			t.Fatalf("%v, after %q", err, &written)
		}
	}
	_, _ = onTerminal.Process.Signal(os.Interrupt), inPipe.Process.Signal(os.Interrupt) // what they have written tells
	_, _ = io.Copy(io.Discard, seen)
	_, _ = onTerminal.Wait(), inPipe.Wait()

	if !strings.Contains(written.String(), "\r[===           ]  25%  step ") || !strings.Contains(written.String(), "1 of 4 strands") {
		t.Errorf("there is no bar in %q", &written)
	}
	if got := fmt.Sprint(lastLook(written.String())); got != "[first p0: interrupted ]" {
		t.Errorf("the terminal is left with %s", got)
	}
	if piped.String() != "p0: interrupted\n" {
		t.Errorf("a pipe gets %q", &piped)
	}
}
