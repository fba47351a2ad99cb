package browser

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"
)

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
	closeBrowser()
}

var closeBrowser = func() {}

// sharedBrowser starts one for all tests, once the first needs it.
var sharedBrowser = sync.OnceValues(func() (context.Context, error) {
	first, closeAll, err := Start(context.Background(), width, height)
	if err == nil {
		closeBrowser = closeAll
	}
	return first, err
})

// The size of a tab.
const width, height = 1100, 760

// A session is a running diderot view, and perhaps a tab that shows its page.
type session struct {
	testing.TB
	dir, url string
	tab      context.Context
}

func newSession(t testing.TB, source string) *session {
	t.Helper()
	s := &session{TB: t, dir: t.TempDir()}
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
	cmd.Dir, cmd.Env = s.dir, append(cmd.Environ(), "TMPDIR="+s.dir)
	return cmd
}

func (s *session) serve(args ...string) *session {
	s.Helper()
	return s.view(append([]string{"my prog.diderot"}, args...)...)
}

func (s *session) view(args ...string) *session {
	s.Helper()
	cmd := s.command("diderot", append([]string{"view"}, args...)...)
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
	s.visit()
	s.settle()
	return s
}

// visit is open, but does not wait for the page. The test fails if the page's scripts do.
func (s *session) visit() {
	s.Helper()
	first, err := sharedBrowser()
	if errors.Is(err, ErrMissing) {
		s.Skip("not run: ", err)
	}
	s.check(err)
	tab, closeTab := chromedp.NewContext(first, chromedp.WithNewWindow(true), chromedp.WithListener(func(event any) {
		if fmt.Sprintf("%T", event) == "*runtime.EventExceptionThrown" {
			details, _ := json.Marshal(event) // it came as JSON
			s.Errorf("the page has thrown %s", details)
		}
	}))
	s.tab = tab
	s.Cleanup(closeTab)
	s.do(chromedp.EmulateViewport(width, height), chromedp.Navigate(s.url))
}

func (s *session) reload() { s.Helper(); s.do(chromedp.Reload()); s.settle() }

// rebuild saves the source, and waits until the page has run the new build.
func (s *session) rebuild(source string) {
	s.Helper()
	s.eval(`new Promise(listening => {
		const events = new EventSource('events');
		let first = null;
		window.isRebuilt = false;
		events.onmessage = ({ data }) => {
			const { build, building } = JSON.parse(data);
			listening(first ??= build);
			if (build !== first && !building) setTimeout(() => { window.isRebuilt = true; events.close(); }, 50);
		};
	})`)
	s.save("my prog.diderot", source)
	s.await("window.isRebuilt")
	s.settle()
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

func (s *session) wantNear(got, want, tolerance float64) {
	s.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		s.Errorf("got %v, want %v within %v", got, want, tolerance)
	}
}
