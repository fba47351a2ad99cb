package browser

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// gridSession shows a program whose outputs are on a grid of 4 by 2 by 3 voxels, each 1 by 4 by 2 mm.
func gridSession(t *testing.T) *session {
	s := newSession(t, grid)
	s.saveImage("grid.nrrd", "dimension: 3\nsizes: 4 2 3\nspace: RAS\nspace units: \"mm\" \"mm\" \"mm\"\n"+
		"space directions: (1,0,0) (0,4,0) (0,0,2)\nspace origin: (10,20,30)", 24, func(int) int { return 0 })
	return s.serve("-model", "grid.nrrd").open()
}

const grid = `#version 2.0
	input image(3)[] model; input real share = 0.5;
	strand S(int[3] p) {
		output int digits = 100*p[2] + 10*p[1] + p[0]; output tensor[3,3] m = p[2]*identity[3]*share;
		update { stabilize; }
	}
	create_array { S(p) | p in voxels(model) }`

func TestSlices(t *testing.T) {
	s := gridSession(t)
	aspect := func() float64 { return s.number(byID("picture")+".width") / s.number(byID("picture")+".height") }
	s.want(levels(s.picture()), "[[100 101 102 103] [110 111 112 113]]")
	s.wantNear(aspect(), 4.0/8, 0.01)
	s.set("z slice", "2")
	s.want(levels(s.picture()), "[[200 201 202 203] [210 211 212 213]]")
	s.hover(s.place("#picture", 0.8, 0.7))
	s.want(s.text("readout"), "index (3, 1, 2) · RAS (13, 24, 34) mm · value 213")
	s.screen("slices")
	s.set("z slice slider", "0")
	s.want(s.text("readout"), "index (3, 1, 0) · RAS (13, 24, 30) mm · value 13")
	s.hover(s.place("#picture", 1.1, 0.5))
	s.want(s.text("readout"), "")

	s.set("plane", "1,2")
	s.set("x slice", "3")
	s.want(levels(s.picture()), "[[3 13] [103 113] [203 213]]")
	s.wantNear(aspect(), 8.0/6, 0.01)
	s.set("output", "m")
	s.set("plane", "1,2")
	s.set("component", "4")
	s.want(levels(s.picture()), "[[0 0] [128 128] [255 255]]")
	s.wantText(s.text("command"), " -o-m m.nrrd")
}

func TestEachOutputHasItsRange(t *testing.T) {
	s := gridSession(t)
	s.set("white", "510")
	s.want(levels(s.picture()), "[[50 51 51 52] [55 56 56 57]]")
	s.set("output", "m")
	s.want(s.value("white")+levels(s.picture()), "[[128 128 128 128] [128 128 128 128]]")
	s.set("white", "0.5")
	s.set("component", "4")
	s.want(s.value("white")+levels(s.picture()), "[[128 128 128 128] [128 128 128 128]]")
	s.set("output", "digits")
	s.want(s.value("white")+levels(s.picture()), "510[[50 51 51 52] [55 56 56 57]]")

	// Setting one end fixes the other, which must show. Emptying both frees them.
	s.want(s.value("black"), "0")
	s.set("white", "")
	s.want(s.problem("white"), "Give both black and white, or neither")
	s.set("black", "")
	s.want(s.problem("white")+levels(s.picture()), "[[100 101 102 103] [110 111 112 113]]")
}

func TestBadValuesAreMarked(t *testing.T) {
	s := gridSession(t)
	s.set("black", "100")
	picture, command := levels(s.picture()), s.text("command")
	bad := [][3]string{
		{"z slice", "999", "999 is more than 2"}, {"z slice", "", "A number is needed"},
		{"limit", "-1", "-1 is less than 0"}, {"limit", "1.5", `"1.5" is not a whole number`},
		{"share", "abc", `"abc" is not a number`}, {"share", "1e999", "1e999 is too large"},
		{"white", "<b>", `"<b>" is not a number`}, {"white", "100", "Black and white must be different values"},
	}
	for _, c := range bad {
		s.set(c[0], c[1])
		s.want(s.problem(c[0]), c[2])
		s.want(s.value(c[0])+levels(s.picture())+s.text("command"), c[1]+picture+command)
	}
	s.screen("marks")
	s.set("z slice slider", "1")
	s.want(s.value("z slice")+s.problem("z slice"), "1")
	s.set("limit", "")
	s.want(s.problem("limit"), "")

	s.reload() // with black and white equal
	s.want(s.text("error")+levels(s.picture()), picture)
	s.want(s.eval(query(labelled("white"))+".checkVisibility()"), "true")
}

func TestFocusStays(t *testing.T) {
	s := gridSession(t)
	for _, c := range [][2]string{{"plane", "0,2"}, {"output", "m"}, {"component", "1"}} {
		s.press(c[0], kb.ArrowDown)
		s.want(s.focused()+" "+s.value(c[0]), c[0]+" "+c[1])
	}
	for _, label := range []string{"share", "z slice", "white", "limit"} {
		s.press(label, kb.End+"x"+kb.ArrowLeft)
		text := s.value(label)
		s.rebuild(grid)
		s.want(s.focused()+s.value(label), label+text)
		s.want(s.eval("document.activeElement.selectionStart"), fmt.Sprint(len(text)-1))
	}
	s.press("share", kb.Home+kb.ArrowRight)
	s.rebuild(strings.Replace(grid, "0.5", "0.25", 1)) // so the field is a new one
	s.want(s.focused()+" "+s.value("share")+" "+s.eval("document.activeElement.selectionStart"), "share 0.25 1")
}

const strands = `#version 2.0
	input int n = 2000;
	function vec3 along(real i) = [(2 + cos(i*0.3))*cos(i*0.02), (2 + cos(i*0.3))*sin(i*0.02), sin(i*0.3)];
	strand S(int i) {
		output int id = i; output vec3 pos = along(i);
		output vec3[] path = {[0, i, 0], [2, i, 0], [2, i, 2]} if i < 3 else {};
		update { if (i % 2 == 1) die; stabilize; }
	}
	create_collection { S(i) | i in 0..n-1 }`

func (s *session) plot() string { s.Helper(); return s.eval(byID("points") + ".toDataURL()") }

func TestPoints(t *testing.T) {
	s := newSession(t, strands).serve().open()
	s.wantText(s.text("status"), "1000 points")
	s.wantText(s.text("hint"), "to 3, y ")
	s.screen("points")
	_, many := lit(s.imageAt(byID("points") + ".toDataURL()"))
	first := s.plot()
	seen := map[string]bool{first: true}
	for i, move := range []func(){
		func() { s.drag(300, 300, 400, 350) },
		func() { s.press("The view", kb.ArrowLeft) },
		func() { s.press("The view", kb.ArrowUp) },
		func() { s.press("The view", kb.ArrowUp, chromedp.ModifierShift) },
		func() { s.press("The view", "+") },
	} {
		if move(); seen[s.plot()] {
			t.Errorf("move %d has not changed the view", i)
		}
		seen[s.plot()] = true
	}
	last := s.plot()
	if s.reload(); s.plot() != last {
		t.Error("the view has not outlasted a reload")
	}
	if s.press("The view", kb.Home); s.plot() != first {
		t.Error("Home has not brought back the first view")
	}
	s.set("n", "20")
	if _, few := lit(s.imageAt(byID("points") + ".toDataURL()")); few == 0 || few > many/10 {
		t.Errorf("1000 points light %d pixels, and 10 light %d", many, few)
	}
}

func TestPathsAreLines(t *testing.T) {
	s := newSession(t, strands).serve().open()
	s.set("output", "path")
	s.wantText(s.text("status"), "2 paths, 6 points")
	s.screen("paths")
	picture := s.imageAt(byID("points") + ".toDataURL()")
	var along [3]int // the pixels that have the colour of each direction
	for y := range picture.Bounds().Dy() {
		for x := range picture.Bounds().Dx() {
			r, g, b, _ := picture.At(x, y).RGBA()
			for axis, level := range [3]uint32{r, g, b} {
				if level > 0x4000 && 2*level > r+g+b {
					along[axis]++
				}
			}
		}
	}
	if along[0] < 500 || along[1] > 0 || along[2] < 500 {
		t.Errorf("the paths run along x and z, and no line may join them, but %v pixels have the colours of x, y and z", along)
	}
	s.set("show as", "true")
	if _, count := lit(s.imageAt(byID("points") + ".toDataURL()")); count == 0 || count > 6*49 {
		t.Errorf("6 points light %d pixels", count)
	}
}
