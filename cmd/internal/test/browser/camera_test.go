package browser

import (
	"encoding/json"
	"fmt"
	"image"
	"math"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// studio draws its volume's box with the usual camera, which is blank if the eye is on the up axis.
// The box has the last colour, and the last opacity.
const studio = `#version 2.0
input image(3)[] volume;
input real level = 0.5;
real top = max { volume[p] | p in voxels(volume) };
input vec2[] opacity = {[top/4, 0], [top/2, 1]};
input vec4[] colours = {[0, 1, 0, 0], [top, 1, 1, 1]};
input vec3 at = (bounds(volume)[0] + bounds(volume)[1])/2;
input real height = 0;
input vec3 eye = at + [0, height - 100, height];
input vec3 up = [0, 0, 1];
input real fov = 20;
input int rows = 60;
input int cols = 2*rows;
input int samples = 200;
vec3 forward = normalize(at - eye);
vec3 right = normalize(forward × up);
vec4 last = colours[length(colours) - 1];
strand Ray(int row, int col) {
    vec3 ray = forward + tan(fov*π/360)/rows*((2*col + 1 - cols)*right - (2*row + 1 - rows)*(right × forward));
    int n = 0;
    output vec3 rgb = [0, 0, 0];
    update {
        vec3 x = eye + 2*|at - eye|*n/samples*ray;
        if (inside(x, tent ⊛ volume)) rgb = opacity[length(opacity) - 1][1]*[last[1], last[2], last[3]];
        n += 1;
        if (n > samples) stabilize;
    }
}
create_array { Ray(row, col) | row in 0..rows-1, col in 0..cols-1 }`

// saveImage writes a NRRD with some lines in its header, and a sample for each number up to count.
func (s *session) saveImage(name, header string, count int, sample func(int) int) {
	s.Helper()
	text := []byte("NRRD0004\ntype: short\nencoding: text\n" + header + "\n\n")
	for i := range count {
		text = fmt.Appendln(text, sample(i))
	}
	s.save(name, string(text))
}

// studioSession has two volumes in LPS. The first has the values 0 and 1 and its middle at the
// origin. The second has values from -100 to 1000, and its middle at (102, 204, 306).
func studioSession(t *testing.T, args ...string) *session {
	s := newSession(t, studio)
	const header = "dimension: 3\nsizes: 3 3 3\nspace: LPS\nspace directions: "
	s.saveImage("near.nrrd", header+"(5,0,0) (0,5,0) (0,0,5)\nspace origin: (-5,-5,-5)", 27, func(i int) int { return i % 2 })
	s.saveImage("far.nrrd", header+"(2,0,0) (0,4,0) (0,0,6)\nspace origin: (100,200,300)", 27, func(i int) int { return min(50*i-100, 1000) })
	return s.serve(append([]string{"-volume", "far.nrrd", "-volume", "near.nrrd"}, args...)...)
}

func TestOrbit(t *testing.T) {
	s := studioSession(t, "-eye", "101", "2", "3", "-at", "1", "2", "3", "-up", "0", "0", "2").open()
	height, before := s.number(byID("stage")+".clientHeight"), levels(s.picture())
	s.drag(500, 300, 500-height/2, 300) // the scene turns left, so the eye goes right
	s.wantVector("eye", [3]float64{1, 102, 3}, 1)
	s.drag(300, 300, 300, 300+height/4)
	s.wantVector("eye", [3]float64{1, 72.7, 73.7}, 1)
	s.drag(300, 100, 300, 700)
	s.wantVector("eye", [3]float64{1, 4, 103}, 1)
	if levels(s.picture()) == before {
		t.Error("the picture has not changed")
	}
	s.press("The view", kb.Home+strings.Repeat(kb.ArrowLeft, 18)+"-")
	s.wantVector("eye", [3]float64{1, 112, 3}, 0.5)
	s.eval(byID("stage") + ".dispatchEvent(new WheelEvent('wheel', {deltaY: -1000*Math.log(1.1)}))")
	s.drag(300, 300, 300, 300+height/4, chromedp.ButtonModifiers(chromedp.ModifierShift))
	s.wantVector("eye", [3]float64{1, 102, 3 + 50*math.Tan(math.Pi/18)}, 0.5) // the scene has followed the pointer
	s.wantVector("at", [3]float64{1, 2, 3 + 50*math.Tan(math.Pi/18)}, 0.5)
}

func TestEyeOnTheUpAxis(t *testing.T) {
	s := studioSession(t).open()
	wantPicture := func(when string) {
		t.Helper()
		if _, count := lit(s.picture()); count < 100 {
			t.Errorf("%s, the picture has %d bright pixels", when, count)
		}
	}
	s.set("height", "100")
	s.wantVector("eye", [3]float64{0, 0, 100}, 0)
	wantPicture("with a computed eye above the volume")
	s.wantText(s.text("command"), "-height 100 -up 0 1 0 -o")
	s.set("eye 2", "-100")
	wantPicture("with the eye below it")
	s.drag(300, 300, 300, 300+s.number(byID("stage")+".clientHeight")/2)
	s.wantVector("eye", [3]float64{0, -100, 0}, 1)
	wantPicture("after a drag")
	s.set("up 2", "0")
	wantPicture("with no up")

	s.click("Reset eye")
	s.click("Reset height")
	s.set("eye 1", "0")
	s.wantText(s.text("hint"), "The eye is at the point that it looks at")
	if s.press("The view", "-"); s.vector("eye") == [3]float64{} {
		t.Error("the eye has not moved")
	}
}

func TestEyeAloneOnTheUpAxis(t *testing.T) {
	s := newSession(t, `input vec3 camEye = [3, 0, 0];
		strand S(int i, int j) { output real x = |normalize(camEye × [0, 0, 1])|; update { stabilize; } }
		initially [ S(i, j) | i in 0..0, j in 0..0 ];`).serve().open()
	s.set("camEye 2", "5")
	s.set("camEye 0", "0")
	s.want(levels(s.picture()), "[[255]]")
}

func TestImageReportAndFit(t *testing.T) {
	s := studioSession(t, "--space", "RAS", "-at", "0", "0", "0", "-eye", "0", "-100", "0").open()
	report := func() string { return strings.Join(strings.Fields(s.eval(query(".report")+".innerText")), " ") }
	ends := func() string {
		return s.eval("[" + query(labelled("level slider")) + "].map(({min, max}) => [min, max])")
	}
	s.want(ends(), "0,1")
	s.press("level", kb.ArrowUp+kb.ArrowUp+kb.ArrowUp)
	s.want(s.value("level"), "0.53")
	s.press("level slider", kb.ArrowLeft)
	s.want(s.value("level"), "0.52")
	bars := s.eval(query(".report .bars") + ".getAttribute('d')")

	s.set("volume", "far.nrrd")
	s.want(ends(), "-100,1000")
	s.press("level", kb.ArrowUp)
	s.want(s.value("level"), "10.52")
	s.want(report(), "size 3 × 3 × 3, int16 spacing 2 × 4 × 6 bounds (RAS) x -104 to -100 y -208 to -200 z 300 to 312 -100 values 1000")
	if s.eval(query(".report .bars")+".getAttribute('d')") == bars {
		t.Error("the histogram is still that of the first volume")
	}
	if _, count := lit(s.picture()); count > 0 {
		t.Fatal("the volume is in view already")
	}
	for _, c := range [][2]string{{"fov", "20"}, {"fov", "70"}, {"cols", "24"}} {
		s.set(c[0], c[1])
		s.click("Fit to volume")
		s.wantVector("at", [3]float64{-102, -204, 306}, 0)
		s.wantNear(math.Hypot(s.vector("eye")[0]+102, s.vector("eye")[2]-306), 0, 0) // it has kept its direction
		box, _ := lit(s.picture())
		if all := s.picture().Bounds(); !box.In(all.Inset(1)) || 3*box.Dy() < min(all.Dx(), all.Dy()) {
			t.Errorf("with %v the volume covers %v of %v", c, box, all)
		}
	}
	s.screen("fitted")
}

func TestComputedDefaults(t *testing.T) {
	s := studioSession(t).open()
	isComputed := func(name string) string {
		return s.eval(query("[data-input="+name+"] .heading i") + ".checkVisibility()")
	}
	s.wantVector("eye", [3]float64{0, -100, 0}, 0)
	s.want(s.value("cols")+isComputed("cols")+isComputed("rows"), "120truefalse")
	s.set("rows", "30")
	s.want(s.value("cols"), "60")
	s.set("volume", "far.nrrd")
	s.wantVector("eye", [3]float64{102, 104, 306}, 0)
	s.want(s.value("opacity"), "250 0\n500 1")
	s.want(s.text("command"), "diderot run 'my prog.diderot' -volume far.nrrd -rows 30 -o rgb.png")

	s.press("cols slider", kb.ArrowRight)
	s.set("rows", "20")
	s.want(s.value("cols")+isComputed("cols"), "61false")
	for _, again := range []func(){s.reload, func() { s.rebuild(studio) }} {
		again()
		s.want(fmt.Sprint(s.picture().Bounds().Size())+isComputed("eye"), "(61,20)true")
		s.drag(500, 300, 500-s.number(byID("stage")+".clientHeight")/2, 300)
		s.wantVector("eye", [3]float64{202, 204, 306}, 1)
		s.want(isComputed("eye")+isComputed("at"), "falsetrue")
		s.click("Reset eye")
		s.wantVector("eye", [3]float64{102, 104, 306}, 0)
	}
	s.click("Reset cols")
	s.want(s.value("cols")+s.text("command"), "40diderot run 'my prog.diderot' -volume far.nrrd -rows 20 -o rgb.png")
}

func TestTransferFunction(t *testing.T) {
	s := studioSession(t).open()
	s.set("volume", "far.nrrd") // so the chart spans -100 to 1000
	const chart = "[data-input=opacity] .chart svg"
	at := func(value, opacity float64) (x, y float64) { return s.place(chart, (value+100)/1100, 1-opacity) }
	drag := func(from, to [2]float64, options ...chromedp.MouseOption) {
		x, y := at(from[0], from[1])
		toX, toY := at(to[0], to[1])
		s.drag(x, y, toX, toY, options...)
	}
	wantPoints := func(want ...float64) {
		t.Helper()
		words := strings.Fields(s.value("opacity"))
		if len(words) != len(want) {
			t.Fatalf("the points are %v, not %v", words, want)
		}
		for i, word := range words {
			s.wantNear(s.number(word), want[i], [2]float64{5, 0.015}[i%2]) // about a pixel
		}
		s.wantText(s.text("command"), " -opacity "+strings.Join(words, " ")+" ")
	}
	middle := func() string { return fmt.Sprint(s.picture().At(60, 30)) }

	drag([2]float64{500, 1}, [2]float64{700, 0.5})
	wantPoints(250, 0, 700, 0.5)
	drag([2]float64{400, 0.8}, [2]float64{400, 0.8})
	wantPoints(250, 0, 400, 0.8, 700, 0.5)
	drag([2]float64{400, 0.8}, [2]float64{900, 2}) // it stops before its neighbour, and at the top
	wantPoints(250, 0, 699, 1, 700, 0.5)
	drag([2]float64{699, 1}, [2]float64{699, 1}, chromedp.ButtonRight)
	drag([2]float64{0, 0.5}, [2]float64{100, 0.5}, chromedp.ButtonModifiers(chromedp.ModifierShift))
	wantPoints(350, 0, 800, 0.5)

	s.set("opacity", "0 0 500 0.5")
	s.press("opacity point 0", kb.Enter+kb.ArrowRight+kb.ArrowUp+kb.ArrowUp)
	s.want(s.focused()+": "+s.value("opacity"), "opacity point 1: 0 0\n260 0.27\n500 0.5")
	s.screen("transfer")
	s.set("opacity value", "600")
	s.want(s.problem("opacity value"), "The value must stay between those of its neighbours")
	s.press("opacity point 2", kb.Delete)
	s.set("opacity level", "0.4")
	s.want(s.value("opacity")+middle(), "0 0\n260 0.4{102 102 102 255}")
	s.press("opacity point 1", kb.Delete+kb.Delete)
	s.want(s.value("opacity"), "0 0")
	for text, problem := range map[string]string{
		"5 0 1 1": "The values must be in ascending order", "1 2": "An opacity is from 0 to 1", "1 0 2": "Each element is 2 numbers, and these are 3",
	} {
		s.set("opacity", text)
		s.want(s.problem("opacity"), problem)
	}
	s.click("Reset opacity")
	s.click("Zoom opacity")
	s.want(s.eval(query("[data-input=opacity] .ends")+".textContent"), "218.75show all values531.25")
	s.click("Add to opacity")
	s.want(s.value("opacity"), "250 0\n375 0.5\n500 1")
	s.click("Remove from opacity")
	s.want(s.value("opacity"), "250 0\n500 1")

	s.press("colours point 0", kb.Enter)
	s.want(s.value("colours"), "0 1 0 0\n500 1 0.5 0.5\n1000 1 1 1")
	s.press("colours point 2", kb.ArrowLeft)
	s.set("colours picker", "#0033ff")
	s.reload()
	s.want(s.value("colours")+middle(), "0 1 0 0\n500 1 0.5 0.5\n990 0 0.2 1{0 51 255 255}")
}

func TestDragIsCoarseUntilItEnds(t *testing.T) {
	s := studioSession(t, "-rows", "200").open()
	shown, draft := s.eval(byID("picture")+".width"), ""
	// A fast machine needs more steps before a whole picture is too slow for a drag.
	for samples := 4000; samples <= 1<<20 && !strings.HasPrefix(draft, "true"); samples *= 4 {
		s.set("samples", fmt.Sprint(samples))
		s.eval(`(window.widths = [], document.getElementById('picture').onload = ({ target }) => widths.push([target.naturalWidth, target.width]))`)
		s.do(chromedp.MouseEvent(chromedp.MousePressed, 300, 300, chromedp.ButtonLeft, chromedp.ClickCount(1)))
		for x := 0; s.eval("widths.length") == "0"; x++ {
			s.do(chromedp.MouseEvent(chromedp.MouseMoved, float64(310+x%100), 300, chromedp.ButtonLeft))
		}
		s.do(chromedp.MouseEvent(chromedp.MouseReleased, 400, 300, chromedp.ButtonLeft, chromedp.ClickCount(1)))
		s.settle()
		draft = s.eval("[widths[0][0] <= 200, widths[0][1]]")
	}
	s.want(draft, "true,"+shown)
	s.want(fmt.Sprint(s.picture().Bounds()), "(0,0)-(400,200)")
}

func TestDraftHasPixelsOfTheFullPicture(t *testing.T) {
	s := studioSession(t, "-rows", "99", "-cols", "250", "-eye", "30", "-40", "20")
	s.ask("events", "")
	picture := func(request string) image.Image {
		var reply struct{ Picture []byte }
		s.check(json.Unmarshal([]byte(strings.TrimPrefix(s.ask("render", request), "200 ")), &reply))
		return s.decode(reply.Picture)
	}
	draft, full := picture(`{"isDraft": true}`), picture("{}") // with no time known yet, it has every fifth pixel
	s.want(fmt.Sprint(draft.Bounds().Size(), full.Bounds().Size()), "(50,20) (250,99)")
	for y := range 20 {
		for x := range 50 {
			s.want(fmt.Sprint(draft.At(x, y)), fmt.Sprint(full.At(5*x+2, 5*y+1)))
		}
	}
	if _, count := lit(draft); count < 50 || count > 500 {
		t.Errorf("the volume covers %d pixels of the draft", count)
	}
	s.want(fmt.Sprint(picture(`{"isDraft": true}`).Bounds().Size()), "(250,99)") // the full one is at hand
}
