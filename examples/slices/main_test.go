package main

import (
	"image"
	"image/png"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func get(t *testing.T, query string) *httptest.ResponseRecorder {
	t.Helper()
	service, err := newService()
	if err != nil {
		t.Fatal(err)
	}
	response := httptest.NewRecorder()
	service.ServeHTTP(response, httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/slice.png?"+query, nil))
	return response
}

// The densities are 0 outside, 3/8 within the shell, 1/8 in two eggs and 3/4 in the third.
func TestSlices(t *testing.T) {
	for query, levels := range map[string]map[image.Point]uint8{
		"pixels=100":                 {{2, 2}: 0, {50, 80}: 96, {40, 50}: 32, {55, 22}: 191},
		"pixels=100&axis=x&at=0.55":  {{2, 2}: 0, {80, 50}: 96, {22, 45}: 191},
		"pixels=100&axis=y&at=0.225": {{55, 45}: 191, {40, 55}: 96},
		"pixels=100&edges=true":      {{2, 2}: 0, {50, 80}: 0},
	} {
		picture, err := png.Decode(get(t, query).Body)
		if err != nil {
			t.Fatal(query, err)
		}
		for p, want := range levels {
			if got := picture.(*image.Gray).GrayAt(p.X, p.Y).Y; got != want {
				t.Errorf("%s: the pixel %v is %d, not %d", query, p, got, want)
			}
		}
	}
}

func TestBadQueries(t *testing.T) {
	for _, query := range []string{"axis=w", "at=nan", "at=2", "pixels=0", "pixels=99999", "edges=maybe"} {
		name, _, _ := strings.Cut(query, "=")
		if response := get(t, query); response.Code != http.StatusBadRequest || !strings.HasPrefix(response.Body.String(), name+" must") {
			t.Errorf("%s: got %d %s", query, response.Code, response.Body)
		}
	}
}
