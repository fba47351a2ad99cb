// Command slices serves slices of a volume as PNG. The volume and the compiled Diderot
// program are both in the executable, which is static:
//
//	CGO_ENABLED=0 go build ./examples/slices
//	./slices
//	curl -o slice.png 'http://localhost:8080/slice.png?axis=z&at=0.55&pixels=512&edges=true'
package main

//go:generate go tool diderot gen slice.diderot
//go:generate go tool diderot run phantom.diderot -o phantom.nrrd.gz

import (
	"cmp"
	"context"
	"embed"
	"errors"
	"flag"
	"image"
	"image/png"
	"log"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/godiderot/diderot/rt"
)

//go:embed phantom.nrrd.gz
var files embed.FS

func main() {
	address := flag.String("listen", "localhost:8080", "the address to serve on")
	flag.Parse()
	handler, err := newService()
	if err != nil {
		log.Fatal(err)
	}
	log.Printf("try http://%s/slice.png?axis=z&at=0.5", *address)
	log.Fatal((&http.Server{Addr: *address, Handler: handler, ReadHeaderTimeout: 10 * time.Second}).ListenAndServe())
}

// newService loads the volume once. All requests share it, and run at the same time.
func newService() (http.Handler, error) {
	volume, err := rt.LoadImageFS(files, "phantom.nrrd.gz")
	if err != nil {
		return nil, err
	}
	routes := http.NewServeMux()
	routes.Handle("GET /{$}", http.RedirectHandler("/slice.png", http.StatusFound))
	routes.HandleFunc("GET /slice.png", func(w http.ResponseWriter, r *http.Request) {
		in, err := parse(r.URL.Query())
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		in.Volume = volume
		picture, err := draw(r.Context(), in) // a client that leaves cancels its run
		if err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
			return
		}
		w.Header().Set("Content-Type", "image/png")
		_ = png.Encode(w, picture) // it fails only if the client has left
	})
	return routes, nil
}

func parse(query url.Values) (Inputs, error) {
	in := DefaultInputs()
	axis := slices.Index([]string{"x", "y", "z"}, cmp.Or(query.Get("axis"), "z"))
	at, atErr := strconv.ParseFloat(cmp.Or(query.Get("at"), "0.5"), 32)
	pixels, pixelsErr := strconv.Atoi(cmp.Or(query.Get("pixels"), "256"))
	edges, edgesErr := strconv.ParseBool(cmp.Or(query.Get("edges"), "false"))
	switch inRange := 0 <= at && at <= 1; {
	case axis < 0:
		return in, errors.New("axis must be x, y or z")
	case atErr != nil || !inRange:
		return in, errors.New("at must be a number from 0 to 1")
	case pixelsErr != nil || pixels < 1 || pixels > 2048:
		return in, errors.New("pixels must be a whole number from 1 to 2048")
	case edgesErr != nil:
		return in, errors.New("edges must be true or false")
	}
	in.Axis, in.At, in.Pixels, in.Edges = int32(axis), float32(at), int32(pixels), edges
	return in, nil
}

func draw(ctx context.Context, in Inputs) (image.Image, error) {
	out, err := Run(ctx, in)
	if err != nil {
		return nil, err
	}
	grey, err := out.GreyImage()
	if err != nil {
		return nil, err
	}
	return grey.Picture(0, 1)
}
