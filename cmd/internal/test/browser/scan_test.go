package browser

import (
	"fmt"
	"image"
	"image/color"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// headHeader places 8 by 6 by 4 voxels in RAS, each 1 by 2 by 4 mm.
const headHeader = "space: RAS\nspace units: \"mm\" \"mm\" \"mm\"\nspace origin: (10,20,30)\nspace directions: "

// head has the value 100, and 200 in the eighth that is right, anterior and superior.
func head(voxel int) int {
	if voxel%8 >= 4 && voxel/8%6 >= 3 && voxel/48 >= 2 {
		return 200
	}
	return 100
}

func (s *session) saveHead() {
	s.Helper()
	s.saveImage("my head.nrrd", "dimension: 3\nsizes: 8 6 4\n"+headHeader+"(1,0,0) (0,2,0) (0,0,4)", 192, head)
}

func pane(name string) string { return "section[aria-label=" + name + "] " }

func (s *session) slice(name string) image.Image {
	s.Helper()
	return s.imageAt(query(pane(name)+"canvas") + ".toDataURL()")
}

// covered returns the box around the pixels of a slice that lie within its image.
func covered(slice image.Image) image.Rectangle {
	box, _ := pixelsWhere(slice, func(_, _, _, alpha uint32) bool { return alpha > 0 })
	return box
}

// quarters returns the red levels of a slice at its top left, top right, bottom left and bottom right.
func (s *session) quarters(name string) string {
	s.Helper()
	slice := s.slice(name)
	box, levels := covered(slice), []uint32{}
	for _, quarter := range [][2]int{{1, 1}, {3, 1}, {1, 3}, {3, 3}} {
		red, _, _, _ := slice.At(box.Min.X+quarter[0]*box.Dx()/4, box.Min.Y+quarter[1]*box.Dy()/4).RGBA()
		levels = append(levels, red>>8)
	}
	return fmt.Sprint(levels)
}

func (s *session) wantAspect(name string, want float64) {
	s.Helper()
	box := covered(s.slice(name))
	s.wantNear(float64(box.Dx())/float64(box.Dy()), want, 0.02)
}

// withoutGo leaves the command with no way to build, and no program that has been built.
func withoutGo(t *testing.T) {
	command, err := exec.LookPath("diderot")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := sharedBrowser(); err != nil { // it is found on the PATH too
		t.Skip("not run: ", err)
	}
	t.Setenv("PATH", filepath.Dir(command))
	t.Setenv("DIDEROT_CACHE", t.TempDir())
}

func TestScanHasSlicesWithNoBuild(t *testing.T) {
	withoutGo(t)
	s := newSession(t, "")
	s.saveHead()
	s.view("my head.nrrd").open()
	s.wantText(s.text("error"), "building needs the go command")
	s.wantText(strings.Join(strings.Fields(s.eval(byID("scan")+".innerText")), " "), "size 8 × 6 × 4, int16 spacing 1 × 2 × 4 mm bounds (RAS) x 10 to 17 mm")
	s.want(s.text("cursor"), "index (4, 3, 2)\nRAS (14, 26, 38) mm\nvalue 200")
	for name, c := range map[string]struct {
		sides  string
		aspect float64
	}{"axial": {"RLAP", 8.0 / 12}, "coronal": {"RLSI", 8.0 / 16}, "sagittal": {"APSI", 12.0 / 16}} {
		s.want(s.eval(query(pane(name)+".screen")+".textContent")+s.quarters(name), c.sides+"[255 0 0 0]")
		s.wantAspect(name, c.aspect)
	}

	x, y := s.place(pane("axial")+"canvas", 0.53, 0.58)
	s.hover(x, y)
	s.want(s.text("probe"), "index (3, 2, 2) · RAS (13, 24, 38) mm · value 100")
	s.drag(x, y, x, y)
	s.want(s.value("sagittal slice")+s.value("coronal slice")+s.quarters("coronal"), "32[0 0 0 0]")
	s.press("axial view", kb.ArrowUp+kb.ArrowLeft+kb.PageDown)
	s.want(s.text("cursor")+s.quarters("axial")+s.quarters("coronal"), "index (4, 3, 1)\nRAS (14, 26, 34) mm\nvalue 100[0 0 0 0][255 0 0 0]")
	s.eval(query(pane("axial")+".screen") + ".dispatchEvent(new WheelEvent('wheel', {deltaY: -100}))")
	s.set("coronal slice", "999")
	s.want(s.value("axial slice")+" "+s.problem("coronal slice"), "2 999 is more than 5")

	s.set("window width", "400")
	s.set("window level", "200")
	s.set("window width", "0")
	s.want(s.problem("window width")+s.quarters("axial"), "The window cannot be 0[128 64 64 64]")
	s.drag(x, y, x-60, y+20, chromedp.ButtonRight)
	if width, level := s.number(s.value("window width")), s.number(s.value("window level")); width >= 400 || level >= 200 {
		t.Errorf("a drag to the left and down gives the window %v and the level %v", width, level)
	}
	s.click("interpolate")
	whole := covered(s.slice("axial"))
	s.press("axial view", "---")
	s.wantNear(float64(covered(s.slice("axial")).Dy()), float64(whole.Dy())/1.331, 2)
	small := covered(s.slice("axial"))
	s.drag(x, y, x+20, y-10, chromedp.ButtonModifiers(chromedp.ModifierShift))
	s.want(fmt.Sprint(covered(s.slice("axial"))), fmt.Sprint(small.Add(image.Pt(20, -10))))
	before := levels(s.slice("axial"))
	if s.reload(); levels(s.slice("axial")) != before {
		t.Error("the slice is not as it was before the reload")
	}
	s.click("Reset window")
	s.press("axial view", kb.Home)
	s.want(fmt.Sprint(covered(s.slice("axial")), s.quarters("axial")), fmt.Sprint(whole, "[255 0 0 0]"))
	s.click("Enlarge axial")
	if large := covered(s.slice("axial")); large.Dy() < 2*whole.Dy() {
		t.Errorf("the slice has grown only from %v to %v", whole, large)
	}
}

func TestScanIsRendered(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("not run: it needs sh")
	}
	s := newSession(t, "")
	s.saveHead()
	for _, start := range [][]string{{"my head.nrrd"}, {"std/render", "-scan", "my head.nrrd"}} {
		s.view(append(start, "-width", "64")...).open()
		s.want(s.copied(), "diderot run std/render -scan 'my head.nrrd' -width 64 -o rgb.png")
		before := levels(s.picture())
		s.press("The view", strings.Repeat(kb.ArrowLeft, 4))
		s.press("opacity point 0", kb.ArrowRight)
		if _, count := lit(s.picture()); count < 100 || levels(s.picture()) == before {
			t.Errorf("%v: the picture has %d bright pixels, or has not changed", start, count)
		}
	}
	s.check(s.command("sh", "-c", s.copied()).Run())
	file, err := os.ReadFile(filepath.Join(s.dir, "rgb.png"))
	s.check(err)
	s.want(levels(s.decode(file)), levels(s.picture()))
}

func TestScanWithComponents(t *testing.T) {
	s := newSession(t, "")
	s.saveImage("flow.nrrd", "dimension: 4\nsizes: 3 8 6 4\nkinds: vector space space space\n"+headHeader+"none (1,0,0) (0,2,0) (0,0,4)", 3*192,
		func(i int) int { return [3]int{3, -4, 0}[i%3] * head(i/3) })
	s.view("flow.nrrd", "-width", "64").open()
	rendered := func() string {
		return s.eval("[..." + query("[data-input=scan] .ends") + ".children].map(end => end.textContent)")
	}
	s.wantText(s.text("cursor"), "norm 1000\nvalue (600, -800, 0)")
	s.want(s.value("channel")+s.quarters("axial")+rendered(), "-1[255 0 0 0]500,values,1000")
	s.screen("components")
	s.set("channel", "1")
	s.want(s.quarters("axial"), "[0 255 255 255]")
	s.await(byID("command") + ".textContent.includes('component-1.nrrd')")
	s.settle()
	s.want(s.text("error")+rendered(), "-800,values,-400")
	s.wantText(s.ask("scan/channel", "3"), "500 the image has no component-3")
}

func TestPictureAndTableNeedNoProgram(t *testing.T) {
	withoutGo(t)
	s := newSession(t, "")
	picture := image.NewRGBA(image.Rect(0, 0, 40, 20))
	for i := range 800 {
		picture.Set(i%40, i/40, color.RGBA{uint8(100*(i%40/20) + 50*(i/400)), 7, 9, 255})
	}
	var file strings.Builder
	s.check(png.Encode(&file, picture))
	s.save("photo", file.String())
	s.view("photo").open()
	s.wantAspect("xy", 2)
	s.want(s.text("error")+s.quarters("xy")+s.text("cursor"), "[0 100 50 150]index (20, 10)\nvalue (150, 7, 9)")
	s.want(s.eval("["+byID("stage")+", "+byID("copy")+"].map(node => node.checkVisibility())"), "false,false")
	s.want(s.eval(query(".presets")+".checkVisibility()"), "false")

	s.saveImage("ct.nrrd", "dimension: 2\nsizes: 8 8", 64, func(i int) int { return [4]int{-3000, -1000, -60, 240}[i%8/4+2*(i/32)] })
	s.view("ct.nrrd").open()
	s.want(s.quarters("xy"), "[0 0 193 255]")
	s.click("soft tissue window")
	s.want(s.value("window width")+s.quarters("xy"), "400[0 0 64 255]")

	s.save("signal.csv", "a,b\n1,0\n2,0\nnan,0\n4,5\n5,0\n")
	s.view("signal.csv").open()
	pieces := func() string {
		return s.eval(query(pane("profile")+".curve") + ".getAttribute('d').replace(/[^ML]/g, '')")
	}
	s.hover(s.place(pane("profile")+".screen", 0.7, 0.5))
	s.want(pieces()+" "+s.text("probe"), "MLML index 3 · value (4, 5)")
	s.screen("profile")
	s.set("channel", "1")
	s.want(pieces(), "MLLLL")
}

func TestBadScanEndsTheCommand(t *testing.T) {
	s := newSession(t, "")
	s.saveHead()
	s.saveImage("short.nrrd", "dimension: 2\nsizes: 4 4", 3, head)
	s.saveImage("flat.nrrd", "dimension: 2\nsizes: 2 2", 4, head)
	s.check(os.Mkdir(filepath.Join(s.dir, "folder"), 0o700))
	for _, path := range []string{"short.nrrd", "folder"} {
		readers, _ := s.command("diderot", "info", path).CombinedOutput() // it fails too
		said, err := s.command("diderot", "view", path).CombinedOutput()
		if s.want(string(said), string(readers)); err == nil {
			t.Errorf("%s has opened", path)
		}
	}
	said, _ := s.command("diderot", "view", "my head.nrrd", "-scan", "flat.nrrd").CombinedOutput() // what it says is enough
	s.wantText(string(said), "my head.nrrd is the scan already")
	for path, want := range map[string]string{"my head.nrrd": "unknown flag -widht", "flat.nrrd": "flat.nrrd is no volume, so there is no rendering to take -widht"} {
		said, _ := s.command("diderot", "view", path, "-widht", "3").CombinedOutput() // what it says is enough
		s.wantText(string(said), want)
	}
}
