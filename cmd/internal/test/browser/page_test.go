package browser

import (
	"os"
	"path/filepath"
	"runtime"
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
	s.want(s.problem("level"), `"1.5" is not a whole number`)
	s.set("level", "3000000000")
	s.want(s.problem("level"), "3000000000 is more than 2147483647")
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

	s.reload()
	s.want(levels(s.picture()), "[[60 58 56]]")
	s.do(chromedp.Click(labelled("Reset level")))
	s.settle()
	s.want(levels(s.picture()), "[[20 18 16]]")
	s.want(s.eval("performance.getEntriesByType('resource').filter(r => !r.name.startsWith(location.origin)).length"), "0")
}

func TestAnImportedFileReloads(t *testing.T) {
	s := newSession(t, `#version 2.0
		import "first.diderot";
		strand S(int col) { output int grey = first + col; update { stabilize; } }
		create_array { S(col) | row in 0..0, col in 0..1 }`)
	s.save("first.diderot", "int first = 10;")
	s.serve().open()
	s.want(levels(s.picture()), "[[10 11]]")
	s.check(os.Remove(filepath.Join(s.dir, "first.diderot")))
	s.await("!" + byID("error") + ".hidden")
	s.wantText(s.text("error"), `cannot import "first.diderot"`)
	s.save("first.diderot", "int first = 20;")
	s.await(byID("error") + ".hidden")
	s.settle()
	s.want(levels(s.picture()), "[[20 21]]")
}

// Another page may have run the program since, with other inputs.
func TestAVoxelIsFromThePagesOwnRun(t *testing.T) {
	s := rampSession(t).open()
	s.wantText(s.ask("voxel", `{"index": [1, 0]}`), `"11"`)
	s.ask("render", `{"inputs": {"level": ["100"]}}`)
	s.wantText(s.ask("voxel", `{"index": [1, 0]}`), "the run has not ended")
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
	printed, err := s.command("sh", "-c", s.copied()).Output()
	s.check(err)
	s.want(string(printed), note)
	file, err := os.ReadFile(filepath.Join(s.dir, "grey.png"))
	s.check(err)
	s.want(levels(s.decode(file)), levels(s.picture()))
	s.wantText(s.text("command"), "diderot run 'my prog.diderot' --double -base ")
}

func TestListEditor(t *testing.T) {
	s := rampSession(t).open()
	s.want(s.value("more"), "0")
	s.set("more", "{5, 6,\n7}")
	s.want(levels(s.picture()), "[[15 16 17]]")
	s.wantText(s.text("command"), " -more 5 6 7 ")
	for text, problem := range map[string]string{"": "A number is needed", "1 abc": `"abc" is not a whole number`, "1 2.5": `"2.5" is not a whole number`} {
		s.set("more", text)
		s.want(s.problem("more"), problem)
		s.want(levels(s.picture()), "[[15 16 17]]")
	}
	s.reload()
	s.want(s.value("more"), "5 6 7")
	s.click("Reset more")
	s.want(levels(s.picture()), "[[10 11 12]]")
	s.want(s.focused(), "more")
}

func TestTextFillsThePage(t *testing.T) {
	s := newSession(t, `#version 2.0
		input int n = 3; input bool[] flags = {true};
		output int square = n*n;
		initialize { foreach (int i in 1..n) print("<b>line ", i, "\n"); print(10/(n - 1)); }`).serve().open()
	isShown := func(id string) string { return s.eval(byID(id) + ".checkVisibility()") }
	s.want(s.text("values"), "square = 9")
	s.want(s.text("printed"), "<b>line 1\n<b>line 2\n<b>line 3\n5")
	s.want(isShown("stage")+isShown("printed"), "falsetrue")
	s.wantText(s.text("status"), "Done in ")
	s.set("n", "30")
	s.wantNear(s.number(byID("printed")+".scrollHeight"), s.number(byID("printed")+".clientHeight"), 1)
	s.screen("text")
	s.set("n", "1")
	s.want(isShown("error"), "true")
	s.set("n", "2")
	s.want(isShown("stage")+s.text("values"), "falsesquare = 4")
	s.want(s.text("command"), "diderot run 'my prog.diderot' -n 2")
}

const endless = `input bool ends = true; input int n;
	strand S(int i, int j) { output int x = 0; update { x = (x + n) % 256; if (ends) stabilize; } }
	initially [ S(i, j) | i in 0..0, j in 0..0 ];`

func TestChangeCancelsARun(t *testing.T) {
	s := newSession(t, endless).serve().open()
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

func TestCommandIsCurrentDuringARun(t *testing.T) {
	s := newSession(t, endless).serve("-n", "1").open()
	s.do(chromedp.Click(labelled("ends")))
	s.enter("n", "5")
	s.want(s.copied(), "diderot run 'my prog.diderot' -ends false -n 5 -o x.png")
	s.want(s.text("command"), s.copied())
	s.want(levels(s.picture()), "[[1]]")
}

func TestNarrowWindowKeepsItsControls(t *testing.T) {
	s := newSession(t, endless).serve("-n", "1").open()
	s.do(chromedp.EmulateViewport(320, 600))
	places := "[...document.querySelectorAll('header, #copy, aside')].map(node => JSON.stringify(node.getBoundingClientRect()))"
	before := s.eval(places)
	// The page writes its own status again and again, so this reads the places at once.
	s.want(s.eval(`(document.getElementById('status').textContent = 'Running for a long time. '.repeat(9), `+places+")"), before)
	s.want(s.eval("document.documentElement.scrollWidth"), "320")
	s.want(s.eval(byID("copy")+".getBoundingClientRect().right <= 320"), "true")
	s.want(s.eval(query(labelled("n"))+".getBoundingClientRect().bottom <= 600"), "true")
	s.screen("narrow")
}
