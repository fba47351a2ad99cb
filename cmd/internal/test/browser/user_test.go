package browser

// This file has what a user does to the page, and sees in it.

import (
	"bytes"
	"encoding/base64"
	"flag"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/chromedp/chromedp"
)

var screenshots = flag.String("screenshots", "", "a folder for screenshots of the page")

func byID(id string) string { return fmt.Sprintf("document.getElementById(%q)", id) }

func labelled(label string) string {
	return fmt.Sprintf(`:is(input, select, textarea, button, [tabindex])[aria-label=%q]`, label)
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

func (s *session) number(expression string) float64 {
	s.Helper()
	x, err := strconv.ParseFloat(s.eval(expression), 64)
	s.check(err)
	return x
}

// vector returns the value of a vec3.
func (s *session) vector(name string) (v [3]float64) {
	s.Helper()
	for i := range v {
		v[i] = s.number(s.value(fmt.Sprint(name, " ", i)))
	}
	return v
}

func (s *session) wantVector(name string, want [3]float64, tolerance float64) {
	s.Helper()
	for i, got := range s.vector(name) {
		s.wantNear(got, want[i], tolerance)
	}
}

func query(selector string) string { return fmt.Sprintf("document.querySelector(%q)", selector) }

// problem returns what the page says is wrong with a field, or "" if that has no mark.
func (s *session) problem(label string) string {
	s.Helper()
	return s.eval(fmt.Sprintf("[%s].map(field => field.ariaInvalid === 'true' ? field.closest('[role=group]').querySelector('.problem').innerText : '')", query(labelled(label))))
}

func (s *session) focused() string { s.Helper(); return s.eval("document.activeElement.ariaLabel") }

func (s *session) click(label string) { s.Helper(); s.do(chromedp.Click(labelled(label))); s.settle() }

// press gives a field the focus, and then presses keys.
func (s *session) press(label, keys string, modifiers ...chromedp.Modifier) {
	s.Helper()
	s.do(chromedp.Focus(labelled(label)), chromedp.KeyEvent(keys, chromedp.KeyModifiers(modifiers...)))
	s.settle()
}

// place returns the pixel that lies some shares across and down an element.
func (s *session) place(selector string, across, down float64) (x, y float64) {
	s.Helper()
	s.eval(query(selector) + ".scrollIntoView({block: 'nearest'})")
	box := query(selector) + ".getBoundingClientRect()"
	return s.number(box+".left") + across*s.number(box+".width"), s.number(box+".top") + down*s.number(box+".height")
}

func (s *session) hover(x, y float64) {
	s.Helper()
	s.do(chromedp.MouseEvent(chromedp.MouseMoved, x, y))
	s.settle()
}

// drag uses the left button, unless options choose another.
func (s *session) drag(fromX, fromY, toX, toY float64, options ...chromedp.MouseOption) {
	s.Helper()
	options = append([]chromedp.MouseOption{chromedp.ButtonLeft, chromedp.ClickCount(1)}, options...)
	s.do(chromedp.MouseEvent(chromedp.MousePressed, fromX, fromY, options...),
		chromedp.MouseEvent(chromedp.MouseMoved, toX, toY, options...),
		chromedp.MouseEvent(chromedp.MouseReleased, toX, toY, options...))
	s.settle()
}

// copied presses Copy command, and returns what that has put on the clipboard.
func (s *session) copied() string {
	s.Helper()
	s.eval("(window.copied = null, navigator.clipboard.writeText = async text => { window.copied = text; })")
	s.do(chromedp.Click("#copy"))
	s.await("window.copied")
	return s.eval("window.copied")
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

// lit returns the box around a picture's bright pixels, and how many those are.
func lit(picture image.Image) (box image.Rectangle, count int) {
	return pixelsWhere(picture, func(r, g, b, _ uint32) bool { return max(r, g, b) > 0x6000 })
}

func pixelsWhere(picture image.Image, holds func(r, g, b, alpha uint32) bool) (box image.Rectangle, count int) {
	for y := range picture.Bounds().Dy() {
		for x := range picture.Bounds().Dx() {
			if holds(picture.At(x, y).RGBA()) {
				box, count = box.Union(image.Rect(x, y, x+1, y+1)), count+1
			}
		}
	}
	return box, count
}
