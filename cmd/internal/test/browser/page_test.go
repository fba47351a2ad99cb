package browser

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

const ramp = `#version 2.0
input image(1)[] base ("<img src=x> what is added");
input int level ("the first grey") = 10;
input bool doubled = false;
input string note = ""; input int[] more = {0};
input tensor[2,2] unit = identity[2];
strand S(int row, int col) {
    output int grey = (2 if doubled else 1)*(level + col) + more[0] + (100 if (tent ⊛ clamp(base))(0)*unit[1,1] > 0 else 0);
    update { if (row + col == 0) print(note); stabilize; }
}
create_array { S(row, col) | row in 0..0, col in 0..2 }
`

func rampSession(t *testing.T) *session {
	s := newSession(t, ramp)
	s.save("zeros.txt", "0\n0\n")
	s.save("it's ones.txt", "1\n1\n")
	return s.serve("-base", "it's ones.txt", "-base", "zeros.txt", "--double")
}

func TestControlsAndReloading(t *testing.T) {
	s := rampSession(t).open()
	s.want(levels(s.picture()), "[[10 11 12]]")
	s.wantText(s.text("inputs"), "<img src=x> what is added")

	before := s.screen("controls").At(380, 380)
	s.do(chromedp.Focus(labelled("level slider")), chromedp.KeyEvent("\u0305")) // the End key
	s.settle()
	s.want(levels(s.picture()), "[[20 21 22]]")
	if s.screen("moved").At(380, 380) == before {
		t.Error("the screen has not changed")
	}
	s.do(chromedp.Click(labelled("doubled")))
	s.settle()
	s.check(os.Remove(filepath.Join(s.dir, "zeros.txt")))
	s.set("level", "30")
	s.want(levels(s.picture()), "[[60 62 64]]")
	s.set("level", "1.5")
	s.wantText(s.text("error"), `input level: "1.5" is not a whole number`)
	s.set("level", "30")
	s.save("zeros.txt", "0\n0\n")

	s.save("my prog.diderot", strings.Replace(ramp, "(level + col)", "(levle + col)", 1))
	s.await("!" + byID("error") + ".hidden")
	s.wantText(s.text("error"), "my prog.diderot:8:46: levle is not declared; did you mean level?")
	s.screen("error")
	s.save("my prog.diderot", strings.Replace(ramp, "(level + col)", "(level - col)", 1))
	s.await(byID("error") + ".hidden")
	s.settle()
	s.want(levels(s.picture()), "[[60 58 56]]")

	s.do(chromedp.Reload())
	s.settle()
	s.want(levels(s.picture()), "[[60 58 56]]")
	s.do(chromedp.Click(labelled("Reset level")))
	s.settle()
	s.want(levels(s.picture()), "[[20 18 16]]")
	s.want(s.eval("performance.getEntriesByType('resource').filter(r => !r.name.startsWith(location.origin)).length"), "0")
}

func TestCopiedCommand(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("not run: it needs sh")
	}
	const note = "--double; $(echo 'x') `y` \"é\" \\"
	s := rampSession(t).open()
	s.set("base", "it's ones.txt")
	s.set("note", note)
	s.set("white", "510")
	s.want(s.text("printed"), note)
	s.want(levels(s.picture()), "[[55 56 56]]")
	s.eval("navigator.clipboard.writeText = async text => { window.copied = text; }")
	s.do(chromedp.Click("#copy"))
	printed, err := s.command("sh", "-c", s.eval("window.copied")).Output()
	s.check(err)
	s.want(string(printed), note)
	file, err := os.ReadFile(filepath.Join(s.dir, "grey.png"))
	s.check(err)
	s.want(levels(s.decode(file)), levels(s.picture()))
	s.wantText(s.text("command"), "diderot run 'my prog.diderot' --double -base ")
}

func TestChangeCancelsARun(t *testing.T) {
	s := newSession(t, `input bool ends = true; input int n;
		strand S(int i, int j) { output int x = 0; update { x = (x + n) % 256; if (ends) stabilize; } }
		initially [ S(i, j) | i in 0..0, j in 0..0 ];`).serve().open()
	s.wantText(s.text("error"), "Give a value to n")
	s.set("n", "7")
	s.do(chromedp.Click(labelled("ends")))
	s.await(byID("status") + ".textContent.startsWith('Running')")
	s.set("limit", "3")
	s.want(levels(s.picture()), "[[21]]")
	s.wantText(s.text("command"), "-ends false -n 7 -l 3 -o x.png")
}

func TestLimitShowsActiveStrands(t *testing.T) {
	s := newSession(t, `strand S(int i) { output vec2 pos = [i, 0]; update { pos += [0, i]; print(pos); } }
		initially { S(i) | i in 0..9999 };`).serve("-l", "5").open()
	s.wantText(s.text("hint"), "x 0 to 9999, y 0 to 49995.")
	s.wantText(s.text("printed"), "(only some of what was printed)\n[0,0][1,1]")
	s.wantText(s.text("command"), "-l 5 -s 5 -o pos.nrrd")
}

func TestImagesStayInMemoryUntilASave(t *testing.T) {
	s := newSession(t, ramp)
	large := func(sample string) []byte { // enough to be mapped
		return []byte("NRRD0004\ntype: uchar\ndimension: 1\nsizes: 300000\nencoding: raw\n\n" + strings.Repeat(sample, 300000))
	}
	path := filepath.Join(s.dir, "base.nrrd")
	s.check(os.WriteFile(path, large("\x00"), 0o600))
	s.serve("-base", "base.nrrd").open()
	s.check(os.WriteFile(path, large("\x01"), 0o600))
	s.set("level", "1")
	s.want(levels(s.picture()), "[[1 2 3]]")
	s.eval("window.before = " + byID("picture") + ".src")
	s.save("my prog.diderot", ramp)
	s.await("window.before !== " + byID("picture") + ".src")
	s.want(levels(s.picture()), "[[101 102 103]]")
}

func TestOrbit(t *testing.T) {
	s := newSession(t, `input vec3 camEye = [101, 2, 3]; input vec3 camAt = [1, 2, 3]; input vec3 camUp = [0, 0, 2];
		strand S(int i, int j) { output vec3 rgb = normalize(camEye - camAt)/2 + camUp/8; update { stabilize; } }
		initially [ S(i, j) | i in 0..1, j in 0..1 ];`).serve().open()
	height, err := strconv.ParseFloat(s.eval(byID("stage")+".clientHeight"), 64)
	s.check(err)
	wantEye := func(want ...float64) {
		t.Helper()
		for i, x := range want {
			if got, _ := strconv.ParseFloat(s.value(fmt.Sprint("camEye ", i)), 64); math.Abs(got-x) > 1 {
				t.Fatalf("component %d of the eye is %v, not %v", i, got, x)
			}
		}
	}
	before := levels(s.picture())
	s.drag(500, 300, 500-height/2, 300) // the scene turns left, so the eye goes right
	wantEye(1, 102, 3)
	s.drag(300, 300, 300, 300+height/4)
	wantEye(1, 72.7, 73.7)
	s.drag(300, 100, 300, 700)
	wantEye(1, 4, 103)
	if levels(s.picture()) == before {
		t.Error("the picture has not changed")
	}
}

func TestSlices(t *testing.T) {
	s := newSession(t, `strand S(int z, int y, int x) {
			output int digits = 100*z + 10*y + x; output tensor[3,3] m = z*identity[3]/2;
			update { stabilize; } }
		initially [ S(z, y, x) | z in 0..2, y in 0..1, x in 0..3 ];`).serve().open()
	s.want(levels(s.picture()), "[[100 101 102 103] [110 111 112 113]]")
	s.set("z slice", "2")
	s.want(levels(s.picture()), "[[200 201 202 203] [210 211 212 213]]")
	s.screen("slices")
	s.set("plane", "1,2")
	s.set("x slice", "3")
	s.want(levels(s.picture()), "[[3 13] [103 113] [203 213]]")
	s.set("output", "m")
	s.set("component", "4")
	s.want(levels(s.picture()), "[[0 0] [128 128] [255 255]]")
	s.wantText(s.text("command"), " -o-m m.nrrd")
}

func TestPoints(t *testing.T) {
	s := newSession(t, `input int n = 2000;
		strand S(int i) {
			output int id = i; output vec3 pos = [(2 + cos(i*0.3))*cos(i*0.02), (2 + cos(i*0.3))*sin(i*0.02), sin(i*0.3)];
			update { if (i % 2 == 1) die; stabilize; } }
		initially { S(i) | i in 0..n-1 };`).serve().open()
	bright := func() (n int, all string) {
		all = levels(s.imageAt(byID("points") + ".toDataURL()"))
		for _, level := range strings.Fields(all) {
			if len(level) == 3 {
				n++
			}
		}
		return n, all
	}
	s.wantText(s.text("status"), "1000 points")
	s.wantText(s.text("hint"), "to 3, y ")
	s.screen("points")
	many, before := bright()
	s.drag(300, 300, 400, 350)
	if _, after := bright(); after == before {
		t.Error("the points have not turned")
	}
	s.set("n", "20")
	if few, _ := bright(); few == 0 || few > many/10 {
		t.Errorf("1000 points light %d pixels, and 10 light %d", many, few)
	}
}
