package browser

import (
	"bufio"
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"flag"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

var screenshots = flag.String("screenshots", "", "a folder for screenshots of the page")

// TestMain puts the command on the PATH.
func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "diderot-view-")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }() // at worst it stays among the temporary files
	if output, err := exec.CommandContext(context.Background(), "go", "build", "-o", dir, "../../../diderot").CombinedOutput(); err != nil {
		log.Panicf("%v\n%s", err, output)
	}
	if err := errors.Join(os.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH")), os.Setenv("DIDEROT_CACHE", dir)); err != nil {
		log.Panic(err)
	}
	m.Run()
}

// A session is a running diderot view, and perhaps a tab that shows its page.
type session struct {
	*testing.T
	dir, url string
	tab      context.Context
}

func newSession(t *testing.T, source string) *session {
	t.Helper()
	s := &session{T: t, dir: t.TempDir()}
	s.save("my prog.diderot", source)
	return s
}

func (s *session) check(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

// save writes a file as many editors do, by way of another.
func (s *session) save(name, text string) {
	s.Helper()
	draft := filepath.Join(s.dir, "draft")
	s.check(errors.Join(os.WriteFile(draft, []byte(text), 0o600), os.Rename(draft, filepath.Join(s.dir, name))))
}

func (s *session) command(name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(s.Context(), name, args...)
	cmd.Dir = s.dir
	return cmd
}

func (s *session) serve(args ...string) *session {
	s.Helper()
	cmd := s.command("diderot", append([]string{"view", "my prog.diderot"}, args...)...)
	cmd.Stderr = s.Output()
	said, err := cmd.StdoutPipe()
	s.check(errors.Join(err, cmd.Start()))
	s.Cleanup(func() { _ = cmd.Wait() }) // the end of the test has killed it
	line, err := bufio.NewReader(said).ReadString('\n')
	s.check(err)
	s.url = regexp.MustCompile(`http://127\.0\.0\.1:\d+/\w+/`).FindString(line)
	return s
}

func (s *session) open() *session {
	s.Helper()
	tab, closeBrowser, err := Start(context.WithoutCancel(s.Context()), 1100, 760)
	if errors.Is(err, ErrMissing) {
		s.Skip("not run: ", err)
	}
	s.check(err)
	s.tab = tab
	s.Cleanup(closeBrowser)
	s.do(chromedp.Navigate(s.url))
	s.settle()
	return s
}

func (s *session) do(actions ...chromedp.Action[chromedp.Void]) {
	s.Helper()
	s.check(chromedp.Do(s.tab, actions...))
}

func (s *session) eval(expression string) string {
	s.Helper()
	text, err := chromedp.Run(s.tab, chromedp.Evaluate[string]("(async () => String(await ("+expression+")))()", chromedp.EvalAwaitPromise))
	s.check(err)
	return text
}

func (s *session) await(condition string) {
	s.Helper()
	if err := Await(s.tab, condition); err != nil {
		s.Fatalf("waiting for %s: %v; the page says\n%s", condition, err, s.eval("document.body.innerText"))
	}
}

func (s *session) settle() { s.Helper(); s.await(Settled) }

func byID(id string) string { return fmt.Sprintf("document.getElementById(%q)", id) }

func labelled(label string) string {
	return fmt.Sprintf(`:is(input, select, button)[aria-label=%q]`, label)
}

func (s *session) text(id string) string { s.Helper(); return s.eval(byID(id) + ".textContent") }

func (s *session) value(label string) string {
	s.Helper()
	return s.eval(fmt.Sprintf("document.querySelector(%q).value", labelled(label)))
}

// enter gives a field a value, and does not wait for the run.
func (s *session) enter(label, value string) {
	s.Helper()
	s.eval(fmt.Sprintf(`[document.querySelector(%q)].map(field => { field.value = %q;
		for (const name of ['input', 'change']) field.dispatchEvent(new Event(name, {bubbles: true})); })`, labelled(label), value))
}

func (s *session) set(label, value string) { s.Helper(); s.enter(label, value); s.settle() }

func (s *session) drag(fromX, fromY, toX, toY float64) {
	s.Helper()
	s.do(chromedp.MouseEvent(chromedp.MousePressed, fromX, fromY, chromedp.ButtonLeft, chromedp.ClickCount(1)),
		chromedp.MouseEvent(chromedp.MouseMoved, toX, toY, chromedp.ButtonLeft),
		chromedp.MouseEvent(chromedp.MouseReleased, toX, toY, chromedp.ButtonLeft, chromedp.ClickCount(1)))
	s.settle()
}

func (s *session) decode(file []byte) image.Image {
	s.Helper()
	picture, err := png.Decode(bytes.NewReader(file))
	s.check(err)
	return picture
}

func (s *session) imageAt(dataURL string) image.Image {
	s.Helper()
	file, err := base64.StdEncoding.DecodeString(strings.TrimPrefix(s.eval(dataURL), "data:image/png;base64,"))
	s.check(err)
	return s.decode(file)
}

func (s *session) picture() image.Image { s.Helper(); return s.imageAt(byID("picture") + ".src") }

// screen returns what the user sees, and keeps it if the flag asks for that.
func (s *session) screen(name string) image.Image {
	s.Helper()
	file, err := chromedp.Run(s.tab, chromedp.CaptureScreenshot())
	if s.check(err); *screenshots != "" {
		s.check(os.WriteFile(filepath.Join(*screenshots, name+".png"), file, 0o600))
	}
	return s.decode(file)
}

// levels returns the grey levels of a picture, row by row.
func levels(picture image.Image) string {
	var rows [][]uint8
	for y := range picture.Bounds().Dy() {
		rows = append(rows, nil)
		for x := range picture.Bounds().Dx() {
			rows[y] = append(rows[y], color.GrayModel.Convert(picture.At(x, y)).(color.Gray).Y)
		}
	}
	return fmt.Sprint(rows)
}

func (s *session) want(got, want string) {
	s.Helper()
	if got != want {
		s.Errorf("got %s, want %s", got, want)
	}
}

func (s *session) wantText(got, text string) {
	s.Helper()
	if !strings.Contains(got, text) {
		s.Errorf("got %s, want %s in it", got, text)
	}
}
