package view

import (
	"bytes"
	"crypto/subtle"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
)

//go:embed page
var page embed.FS

// contentTypes are not left to the system, whose table may be wrong.
var contentTypes = map[string]string{".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}

// handler serves everything under the path /secret/, since any user of the machine can reach
// the port. The secret cannot be a cookie: a browser would send that to the machine's other
// ports too.
func (v *viewer) handler(secret string) http.Handler {
	routes := http.NewServeMux()
	routes.HandleFunc("GET /{secret}/{$}", func(w http.ResponseWriter, r *http.Request) { serveFile(w, r, "index.html") })
	routes.HandleFunc("GET /{secret}/{name}", func(w http.ResponseWriter, r *http.Request) { serveFile(w, r, r.PathValue("name")) })
	routes.HandleFunc("GET /{secret}/events", v.events)
	for _, verb := range []string{"render", "line", "images", "voxel"} {
		routes.Handle("POST /{secret}/"+verb, v.relay(verb))
	}
	if v.scan != nil {
		routes.Handle("POST /{secret}/scan/pixels", answering("application/octet-stream", v.scan.Pixels))
		routes.Handle("POST /{secret}/scan/voxel", answeringInJSON(v.scan.Voxel))
		routes.Handle("POST /{secret}/scan/summary", answeringInJSON(v.scan.Summarize))
		routes.Handle("POST /{secret}/scan/channel", answeringInJSON(v.scan.choose))
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		given, _, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
		if !isOwn(r) || subtle.ConstantTimeCompare([]byte(given), []byte(secret)) != 1 {
			http.Error(w, "This page answers only to itself, at the address that diderot view has printed.", http.StatusForbidden)
			return
		}
		w.Header().Set("Content-Security-Policy", "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'")
		w.Header().Set("Cross-Origin-Resource-Policy", "same-origin")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("Referrer-Policy", "same-origin")
		routes.ServeHTTP(w, r)
	})
}

// isOwn reports whether a request comes from the user or from our page, and not from another
// site, even one whose name has been made to resolve to this machine. Any port is allowed,
// since an SSH tunnel may change it.
func isOwn(r *http.Request) bool {
	return slices.Contains([]string{"127.0.0.1", "localhost", "::1"}, (&url.URL{Host: r.Host}).Hostname()) &&
		slices.Contains([]string{"", "http://" + r.Host}, r.Header.Get("Origin")) &&
		slices.Contains([]string{"", "none", "same-origin"}, r.Header.Get("Sec-Fetch-Site"))
}

func serveFile(w http.ResponseWriter, r *http.Request, name string) {
	data, err := page.ReadFile("page/" + name)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Content-Type", contentTypes[path.Ext(name)]+"; charset=utf-8")
	_, _ = w.Write(data) // it fails only if the browser has gone
}

// events sends the state, and again whenever it changes.
func (v *viewer) events(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/event-stream")
	for {
		v.mutex.Lock()
		text, err := json.Marshal(v.state)
		changed := v.changed
		v.mutex.Unlock()
		if err == nil {
			_, err = fmt.Fprintf(w, "retry: 1000\ndata: %s\n\n", text)
		}
		if err != nil || http.NewResponseController(w).Flush() != nil {
			return
		}
		select {
		case <-changed:
		case <-r.Context().Done():
			return
		}
	}
}

// relay passes requests on to the program.
func (v *viewer) relay(verb string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		answering("application/json", func(request json.RawMessage) ([]byte, error) {
			var line bytes.Buffer
			c, err := v.running()
			if err = errors.Join(err, json.Compact(&line, request)); err != nil {
				return nil, err
			}
			return c.ask(r.Context(), verb, line.Bytes())
		}).ServeHTTP(w, r)
	})
}

// answering returns the handler of requests whose body is JSON.
func answering[Request any](contentType string, answer func(Request) ([]byte, error)) http.Handler {
	const maxRequest = 16 << 20
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var request Request
		body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxRequest))
		if err == nil {
			err = json.Unmarshal(body, &request)
		}
		if err != nil {
			http.Error(w, "cannot read the request: "+err.Error(), http.StatusBadRequest)
			return
		}
		reply, err := answer(request)
		if err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
			return
		}
		w.Header().Set("Content-Type", contentType)
		_, _ = w.Write(reply) // it fails only if the browser has gone
	})
}

func answeringInJSON[Request, Reply any](answer func(Request) (Reply, error)) http.Handler {
	return answering("application/json", func(request Request) ([]byte, error) {
		reply, err := answer(request)
		if err != nil {
			return nil, err
		}
		return json.Marshal(reply)
	})
}
