package browser

import (
	"flag"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
)

var draggedScan = flag.String("scan", "", "the image that BenchmarkDrag turns")

// BenchmarkDrag turns the rendering of a scan by a pixel at a time, and counts the pictures that the page shows.
func BenchmarkDrag(b *testing.B) {
	if *draggedScan == "" {
		b.Skip("not run: name an image with -scan")
	}
	s := newSession(b, "")
	path, err := filepath.Abs(*draggedScan)
	s.check(err)
	s.view(path).open()
	s.eval(`(window.widths = [], document.getElementById('picture').onload = ({ target }) => widths.push(target.naturalWidth))`)
	x, y := s.place("#stage", 0, 0.5)
	s.do(chromedp.MouseEvent(chromedp.MousePressed, x+1, y, chromedp.ButtonLeft, chromedp.ClickCount(1)))
	for moves := 2; b.Loop(); moves++ {
		s.do(chromedp.MouseEvent(chromedp.MouseMoved, x+float64(moves%600), y, chromedp.ButtonLeft))
	}
	b.ReportMetric(s.number("widths.length")/b.Elapsed().Seconds(), "pictures/s")
	b.ReportMetric(s.number("widths.sort((a, b) => a - b)[widths.length >> 1]"), "median-width")
}
