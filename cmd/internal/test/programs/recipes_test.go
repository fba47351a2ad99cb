package programs

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/test/results"
	"github.com/godiderot/diderot/frontend/format"
)

const recipesPage = root + "/docs/recipes.md"

// A recipe is an example of docs/recipes.md.
type recipe struct {
	name  string
	lines int // the most, without comments and blank lines
}

var recipes = []recipe{{"edges", 5}, {"cubic", 5}, {"warp", 12}, {"regions", 15}, {"vesselness", 20}, {"diffusion", 15}, {"tracts", 30}}

func (r recipe) path() string { return "examples/" + r.name + "/" + r.name + ".diderot" }

func (r recipe) source(t *testing.T) string {
	t.Helper()
	return readPage(t, filepath.Join(root, r.path()))
}

// command returns the command at the recipe's head, and its arguments.
func (r recipe) command(t *testing.T) (line string, args []string) {
	t.Helper()
	m := runLine.FindStringSubmatch(r.source(t))
	if m == nil || m[1] != r.path() {
		t.Fatalf("%s does not say how to run it", r.path())
	}
	return m[0], strings.Fields(m[2])
}

var (
	codeLine    = regexp.MustCompile(`(?m)^ *[^ /\n]`)
	headComment = regexp.MustCompile(`(?m)(^//.*\n)+`)
)

func TestRecipesAreShortAndClean(t *testing.T) {
	for _, r := range recipes {
		t.Run(r.name, func(t *testing.T) {
			source := r.source(t)
			compilesCleanly(t, source)
			if lines := len(codeLine.FindAllString(source, -1)); lines > r.lines {
				t.Errorf("it has %d lines of code, want at most %d", lines, r.lines)
			}
			if text, err := (compile.Source{Text: source}).Format(format.AsWritten); text != source {
				t.Errorf("diderot fmt gives the error %v, and\n%s", err, text)
			}
		})
	}
}

// The page has each program without the comment at its head, and then the command from that comment.
func TestDocsShowTheRecipes(t *testing.T) {
	blocks := codeBlocks(t, recipesPage)
	for _, r := range recipes {
		line, _ := r.command(t)
		at := slices.IndexFunc(blocks, func(b codeBlock) bool { return b.text == line+"\n" })
		if at < 1 {
			t.Errorf("the page lacks the command %q", line)
			continue
		}
		want := strings.Replace(r.source(t), headComment.FindString(r.source(t))+"\n", "", 1)
		if shown := blocks[at-1]; shown.text != want && *update {
			writeFile(t, recipesPage, strings.Replace(readPage(t, recipesPage), shown.text, want, 1))
		} else if shown.text != want {
			t.Errorf("%s differs from %s; %s", shown.place, r.path(), rerun)
		}
	}
}

// A recipeCase is a run that testdata/recipes/compare.py knows by its name, which starts with the recipe's.
type recipeCase struct {
	name  string
	args  string  // by default those at the recipe's head
	limit float64 // of the error; docs/recipes.md quotes these
}

var recipeCases = []recipeCase{
	{"edges", "-scan vessels.nrrd", 0.01},
	{"edges-thick", "-scan head.nrrd -scale 6", 0.01},
	{"cubic", "", 1e-5},
	{"cubic-step", "-scan head.nrrd -step 3", 1e-5},
	{"warp", "", 1e-4},
	{"regions", "", 1e-6},
	{"vesselness", "", 0.02},
	{"vesselness-thick", "-scan head.nrrd -scales scales.txt -dark true -alpha 0.4 -beta 0.7 -gamma 0.3", 0.02},
	{"diffusion", "", 1e-6},
	{"diffusion-no-edges", "-scan head.nrrd -steps 150 -edge 1e9", 0.02},
	{"tracts", "", 0.1},
	{"tracts-thick", "-tensors helix.nrrd -mask spot.nrrd -steps 150 -o tracts.npy", 0.1},
}

// A recipeBench has the recipes' executables, and a folder with their inputs.
type recipeBench struct {
	dir      string
	programs map[string]program
	args     map[string][]string
}

func newRecipeBench(t *testing.T) recipeBench {
	t.Helper()
	var b bundle
	k := recipeBench{sampleVolumes(t), map[string]program{}, map[string][]string{}}
	for _, r := range recipes {
		k.programs[r.name] = b.add(t, r.source(t))
		_, k.args[r.name] = r.command(t)
	}
	helix := b.add(t, readPage(t, root+"/testdata/recipes/helix.diderot"))
	b.build(t)
	helix.runQuietly(t, k.dir, "", "-scan", "head.nrrd", "-other", "vessels.nrrd")
	writeFile(t, filepath.Join(k.dir, "scales.txt"), "6\n8\n")
	return k
}

// run runs a case in a folder of its own, which it returns.
func (k recipeBench) run(t *testing.T, c recipeCase, isa string) string {
	t.Helper()
	name, _, _ := strings.Cut(c.name, "-")
	args := strings.Fields(cmp.Or(c.args, strings.Join(k.args[name], " ")))
	for i, arg := range args {
		if _, err := os.Stat(filepath.Join(k.dir, arg)); err == nil {
			args[i] = filepath.Join(k.dir, arg)
		}
	}
	dir := filepath.Join(k.dir, c.name, isa)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		t.Fatal(err)
	}
	writeFile(t, filepath.Join(dir, "stdout"), k.programs[name].runQuietly(t, dir, isa, args...).stdout)
	return dir
}

func TestRecipes(t *testing.T) {
	k := newRecipeBench(t)
	var folders []string
	var cases []recipeCase
	for _, c := range recipeCases {
		t.Run(c.name, func(t *testing.T) {
			eachISA(t, func(t *testing.T, isa string) {
				folders, cases = append(folders, k.run(t, c, isa)), append(cases, c)
			})
		})
	}
	t.Run("printed", func(t *testing.T) {
		blocks := codeBlocks(t, recipesPage)
		shown := blocks[slices.IndexFunc(blocks, func(b codeBlock) bool { return b.language == "text" })]
		got := k.programs["regions"].runQuietly(t, k.dir, "", k.args["regions"]...).stdout
		if err := (results.Tolerance{Tol: 1e-5}).Text(got, shown.text); err != nil {
			t.Errorf("%s: %v; it printed\n%s", shown.place, err, got)
		}
	})
	t.Run("awkward", func(t *testing.T) { eachISA(t, k.takesAwkwardInput) })
	t.Run("agreement", func(t *testing.T) {
		for n, text := range compareRecipes(t, k.dir, folders) {
			t.Logf("%s on %s: %s", cases[n].name, filepath.Base(folders[n]), text)
			if miss, err := strconv.ParseFloat(text, 64); err != nil || !(miss <= cases[n].limit) {
				t.Errorf("%s on %s has the error %s, want at most %g", cases[n].name, filepath.Base(folders[n]), text, cases[n].limit)
			}
		}
	})
}

// compareRecipes returns the error of the run in each folder. A Python that $DIDEROT_PYTHON names must have the packages.
func compareRecipes(t *testing.T, dir string, folders []string) []string {
	t.Helper()
	python := os.Getenv("DIDEROT_PYTHON")
	if python == "" {
		python = "python3"
		const probe = "import scipy, SimpleITK, skimage; assert tuple(map(int, skimage.__version__.split('.')[:2])) >= (0, 20)"
		if exec.CommandContext(t.Context(), python, "-c", probe).Run() != nil {
			t.Skip("not run: python3 lacks SciPy, SimpleITK or scikit-image 0.20 or later; DIDEROT_PYTHON can name another")
		}
	}
	writeFile(t, filepath.Join(dir, "compare.py"), readFile(t, root+"/testdata/recipes/compare.py")) // so that go test sees it change
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), python, append([]string{"compare.py"}, folders...)...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	output, err := cmd.Output()
	misses := strings.Fields(string(output))
	if err != nil || len(misses) != len(folders) {
		t.Fatalf("no verdict on %q: %v\n%s", folders[min(len(misses), len(folders)):], err, &stderr)
	}
	return misses
}

// The grid is sheared, so a voxel's volume is 6 and not the product of the spacings. Two labels are
// one and the same as reals. A flat scan has no slope and no curvature to take defaults from.
func (k recipeBench) takesAwkwardInput(t *testing.T, isa string) {
	const header = "NRRD0004\ntype: int\ndimension: 3\nsizes: 2 2 2\nencoding: ascii\nspace dimension: 3\n" +
		"space directions: (1,0,0) (0,2,0) (0,4,3)\nspace origin: (5,6,7)\n\n"
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "ramp"), header+"1 2 3 4 5 6 7 8\n")
	writeFile(t, filepath.Join(dir, "flat"), header+"0 0 0 0 0 0 0 0\n")
	writeFile(t, filepath.Join(dir, "labels"), header+"0 600000001 600000000 600000001 -3 600000001 2147483647 600000000\n")
	got := k.programs["regions"].runQuietly(t, dir, isa, "-scan", "ramp", "-labels", "labels", "-bins", "2").stdout
	const want = "600000000: volume 12, mean 5.5, from 3 to 8 {1,1}\n" +
		"600000001: volume 18, mean 4, from 2 to 6 {1,2}\n2147483647: volume 6, mean 7, from 7 to 7 {0,1}\n"
	if err := (results.Tolerance{Tol: 1e-6}).Text(got, want); err != nil {
		t.Errorf("%v; it printed\n%s", err, got)
	}
	for _, name := range []string{"vesselness", "diffusion"} {
		values := k.programs[name].runQuietly(t, dir, isa, "-scan", "flat", "-o", "out.nrrd").output(t, "out").Values
		if !slices.Equal(values, make([]float64, 8)) {
			t.Errorf("%s of a flat scan is %v", name, values)
		}
	}
}
