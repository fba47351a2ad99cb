package browser

import (
	"bufio"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
)

// ask returns the status and the body of the answer. Headers are pairs.
func (s *session) ask(path, body string, headers ...string) string {
	s.Helper()
	method := http.MethodGet
	if body != "" {
		method = http.MethodPost
	}
	request, err := http.NewRequestWithContext(s.Context(), method, s.url+path, strings.NewReader(body))
	s.check(err)
	for i := 0; i < len(headers); i += 2 {
		if request.Header.Set(headers[i], headers[i+1]); headers[i] == "Host" {
			request.Host = headers[i+1]
		}
	}
	response, err := http.DefaultClient.Do(request)
	s.check(err)
	defer func() { _ = response.Body.Close() }() // it was only read
	if path == "events" && response.StatusCode == http.StatusOK {
		for lines := bufio.NewScanner(response.Body); lines.Scan(); {
			if strings.Contains(lines.Text(), `"building":false`) {
				return lines.Text()
			}
		}
	}
	text, err := io.ReadAll(response.Body)
	s.check(err)
	return fmt.Sprint(response.StatusCode, " ", string(text))
}

func TestServerAnswersOnlyItsPage(t *testing.T) {
	s := rampSession(t)
	own := s.origin()
	s.wantText(s.ask("events", ""), `"name":"level"`)
	s.wantText(s.ask("render", "{}", "Origin", own, "Sec-Fetch-Site", "same-origin"), `200 {"seconds"`)
	s.wantText(s.ask("", "", "Host", "localhost:8000"), "200 <!doctype html>")
	for _, header := range [][]string{
		{"Host", "example.com"}, {"Host", "127.0.0.1.example.com"}, {"Host", "localhost.example.com:80"},
		{"Origin", "http://example.com"}, {"Origin", "null"}, {"Origin", "http://127.0.0.1:1"},
		{"Sec-Fetch-Site", "cross-site"}, {"Sec-Fetch-Site", "same-site"},
	} {
		for path, body := range map[string]string{"": "", "main.js": "", "events": "", "render": "{}", "images": "{}", "scan/summary": "0"} {
			s.wantText(s.ask(path, body, header...), "403 ")
		}
	}
}

func (s *session) origin() string { return strings.Join(strings.Split(s.url, "/")[:3], "/") }

func TestServerNeedsItsSecret(t *testing.T) {
	s := rampSession(t)
	secret := strings.Trim(strings.TrimPrefix(s.url, s.origin()), "/")
	if other := rampSession(t); len(secret) < 26 || strings.Contains(other.url, secret) {
		t.Errorf("%s and %s have no secrets of their own", s.url, other.url)
	}
	for _, start := range []string{"/", "/" + secret[1:] + "/", "/" + secret + "A/"} {
		guess := &session{TB: t, url: s.origin() + start}
		for path, body := range map[string]string{"": "", "main.js": "", "events": "", "render": "{}", "images": "{}", "scan/summary": "0"} {
			if answer := guess.ask(path, body); !strings.HasPrefix(answer, "403 ") || strings.Contains(answer, secret) {
				t.Errorf("%s%s gets %.80s", start, path, answer)
			}
		}
	}
}

func TestCopiedCommandSparesItsInputs(t *testing.T) {
	s := newSession(t, `#version 2.0
		input image(1)[] a = load_image("x.nrrd");
		strand S(int i) { output real x = (tent ⊛ clamp(a))(0); output real y = 1; update { stabilize; } }
		create_array { S(i) | i in 0..1 }`)
	s.save("x.nrrd", "1\n2\n")
	s.serve().ask("events", "")
	s.ask("render", "{}")
	s.want(s.ask("line", `{"output": "x"}`), `200 ["-o-x","x-out.nrrd"]`)
	s.want(s.ask("line", `{"output": "y"}`), `200 ["-o-x","x-out.nrrd","-o-y","y.nrrd"]`)
}

func TestServerReadsOnlyNamedFiles(t *testing.T) {
	s := rampSession(t)
	s.save("other.txt", "1\n1\n")
	s.ask("events", "")
	for _, path := range []string{"other.txt", "zeros.txt", "my%20prog.diderot", "..%2fother.txt", "page/", "..%2fview.go"} {
		s.wantText(s.ask(path, ""), "404 ")
	}
	for body, want := range map[string]string{
		`{"inputs": {"base": ["other.txt"]}}`:              `the command line does not name \"other.txt\"`,
		`{"inputs": {"base": ["zeros.txt", "other.txt"]}}`: "input base: it needs FILE",
		`{"inputs": {"level": []}}`:                        "input level: it needs INT",
		`{"inputs": 3}`:                                    `"error":"json: cannot unmarshal`,
		"{}\n2 {}":                                         "400 cannot read the request",
		`{"views": {"grey": {"plane": [7, -1], "at": {"0": -5}, "component": 99, "range": [1, 1]}}, "limit": -1, "output": "none"}`: `"picture":"`,
	} {
		s.wantText(s.ask("render", body), want)
	}
	s.wantText(s.ask("images", `{"inputs": {"base": ["other.txt"]}}`), "the command line does not name")
	s.wantText(s.ask("voxel", `{"index": [3, 0]}`), `"error":"`)
}

func TestPagesDoNotCancelEachOther(t *testing.T) {
	s := newSession(t, `input bool ends = false;
		strand S(int i) { output real x = 0; update { print(i); if (ends) stabilize; } }
		initially [ S(i) | i in 0..9999 ];`).serve()
	s.ask("events", "")
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, s.url+"render", strings.NewReader("{}"))
	s.check(err)
	endless := make(chan error, 1)
	go func() {
		response, err := http.DefaultClient.Do(request)
		if err == nil {
			err = response.Body.Close()
		}
		endless <- err
	}()
	for limit := range 20 {
		s.wantText(s.ask("render", fmt.Sprintf(`{"inputs": {"ends": ["true"]}, "limit": %d}`, limit)), `"count":10000`)
	}
	if len(endless) > 0 {
		t.Errorf("the endless run has ended, with the error %v", <-endless)
	}
}

func TestMissingFileOfTheSourceShowsInThePage(t *testing.T) {
	for name, declaration := range map[string]string{
		"input":  `input image(1)[] a = load_image("late.txt");`,
		"global": `image(1)[] a = load_image("late.txt");`,
	} {
		t.Run(name, func(t *testing.T) {
			s := newSession(t, "#version 2.0\n"+declaration+`
				strand S(int i) { output real x = (tent ⊛ clamp(a))(0); update { stabilize; } }
				create_array { S(i) | i in 0..1 }`)
			s.wantText(s.serve().ask("events", ""), `"hasSteps":true`)
			answer := s.ask("render", "{}")
			s.wantText(answer, `200 {"error":"`)
			s.wantText(answer, "late.txt")
			s.save("late.txt", "1\n2\n")
			s.wantText(s.ask("render", "{}"), `"count":2`)
		})
	}
}

func TestFaultsAtTheStart(t *testing.T) {
	s := newSession(t, ramp)
	for args, want := range map[string]string{
		"":                 "the input base has no default; name its file, of type image(1)[], with -base",
		"-base absent.txt": "input base: absent.txt",
		"-base -":          "cannot read standard input",
		"-levl 3":          "unknown flag -levl",
		"--port 99999":     "not a number from 0 to 65535",
	} {
		said, err := s.command("diderot", append([]string{"view", "my prog.diderot"}, strings.Fields(args)...)...).CombinedOutput()
		if s.wantText(string(said), want); err == nil {
			t.Errorf("%q has succeeded", args)
		}
	}
	s.save("my prog.diderot", "strand")
	s.wantText(s.serve().ask("events", ""), "my prog.diderot:1:7: expected a name")
}
