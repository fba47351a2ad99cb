package programs

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/godiderot/diderot/cmd/internal/build"
	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/flags"
	"github.com/godiderot/diderot/cmd/internal/test/results"
	"github.com/godiderot/diderot/internal/armtest"
	"github.com/godiderot/diderot/rt/abi"
)

const root = "../../../.."

// lowered compiles source text, with the IR checked after every pass.
func lowered(text string, words ...string) (*compile.Program, error) {
	var options compile.Options
	options.Check = true
	if _, err := flags.Parse(flags.Compiler(&options), words); err != nil {
		return nil, err
	}
	return compile.Lower(compile.Source{Path: "prog.diderot", Text: text}, options)
}

// A bundle is programs that are built into one executable.
type bundle struct {
	packages   map[string][]compile.File
	executable string

	// Of every so many programs, one is also built for the emulator. With -neon all are, unless this is negative.
	emulateEvery int
	emulated     []string // their names
	forEmulator  string   // their executable
}

// A program is one of a bundle.
type program struct {
	*bundle
	name      string
	outputs   []string
	interacts bool
}

func (b *bundle) add(t *testing.T, text string, words ...string) program {
	t.Helper()
	p, err := lowered(text, words...)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return b.addLowered(t, p)
}

func (b *bundle) addLowered(t *testing.T, p *compile.Program) program {
	t.Helper()
	name, target := fmt.Sprint("p", len(b.packages)), compile.Target{Package: "program", Main: true, Only: abi.Arch(runtime.GOARCH)}
	if b.emulatesNext() {
		b.emulated, target.Only = append(b.emulated, name), ""
	}
	files, err := p.Files(target)
	if err != nil {
		t.Fatalf("%v\n%s", err, p.Text)
	}
	if b.packages == nil {
		b.packages = map[string][]compile.File{}
	}
	b.packages[name] = append(files, compile.File{Name: "export.go", Data: []byte("package program\n\nfunc Main() { main() }\n")})
	added := program{bundle: b, name: name, interacts: p.IR.Interaction() != ""}
	for _, out := range p.IR.Outputs {
		added.outputs = append(added.outputs, out.Var.Name)
	}
	return added
}

// build makes the executables, and returns the folder of their module.
func (b *bundle) build(t *testing.T) string {
	t.Helper()
	b.packages["all"], b.packages["emulated"] = mainOf(slices.Sorted(maps.Keys(b.packages))), mainOf(b.emulated)
	dir := t.TempDir()
	b.executable, b.forEmulator = filepath.Join(dir, "all.exe"), filepath.Join(dir, "emulated.exe")
	err := cmp.Or(build.Module(dir, b.packages), build.Go(dir, nil, "-o", b.executable, "./all"))
	if err == nil && b.emulated != nil {
		err = build.Go(dir, []string{"GOARCH=arm64"}, "-o", b.forEmulator, "./emulated")
	}
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

// mainOf returns a package that runs the program which its first argument names.
func mainOf(programs []string) []compile.File {
	var imports, cases strings.Builder
	imports.WriteString("import \"github.com/godiderot/diderot/rt/engine/command\"\n")
	cases.WriteString("case \"merge\": command.Merge(\"merge\", os.Args[1:])\n")
	for _, name := range programs {
		fmt.Fprintf(&imports, "import %s \"github.com/godiderot/diderot/%[1]s\"\n", name)
		fmt.Fprintf(&cases, "case %q: %[1]s.Main()\n", name)
	}
	main := fmt.Sprintf("package main\nimport \"os\"\n%sfunc main() {\nos.Args = os.Args[1:]\nswitch os.Args[0] {\n%s}\n}\n", &imports, &cases)
	return []compile.File{{Name: "main.go", Data: []byte(main)}}
}

// An outcome is what a run leaves.
type outcome struct {
	dir, stdout, stderr string
	status              int
}

var crash = regexp.MustCompile(`(?m)^(panic:|fatal error:|goroutine \d+ )`)

func (p program) command(ctx context.Context, dir, isa string, args ...string) *exec.Cmd {
	line := append([]string{p.executable, p.name}, args...)
	if p.isEmulated(isa) {
		line = append([]string{armtest.Emulator(), p.forEmulator}, line[1:]...)
	}
	cmd := exec.CommandContext(ctx, line[0], line[1:]...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), "DIDEROT_ISA="+isa)
	return cmd
}

// try runs p in dir. It skips the test if the CPU lacks the path.
func (p program) try(t *testing.T, dir, isa string, args ...string) outcome {
	t.Helper()
	if p.isEmulated(isa) {
		return p.tryBesideAVX2(t, dir, args)
	}
	return p.tryFor(t, 30*time.Second, dir, isa, args)
}

func (p program) tryFor(t *testing.T, limit time.Duration, dir, isa string, args []string) outcome {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), limit)
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := p.command(ctx, dir, isa, args...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); cmd.ProcessState == nil || !cmd.ProcessState.Exited() || crash.Match(stderr.Bytes()) {
		t.Fatalf("the program crashed: %v\n%.2000s", err, &stderr)
	}
	if strings.Contains(stderr.String(), "which this CPU lacks") {
		t.Skipf("not run: this CPU lacks %s", isa)
	}
	return outcome{dir, stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// run is try in a new folder, for a run that must succeed.
func (p program) run(t *testing.T, isa string, args ...string) outcome {
	t.Helper()
	o := p.try(t, t.TempDir(), isa, args...)
	if o.status != 0 {
		t.Fatalf("the run failed: %s", o.stderr)
	}
	return o
}

func (o outcome) output(t *testing.T, name string) *results.Array {
	t.Helper()
	a, err := results.Read(filepath.Join(o.dir, name+".nrrd"))
	if err != nil {
		t.Fatal(err)
	}
	return a
}

var isas = []string{"go", "avx2", "avx512", "neon"}

func eachISA(t *testing.T, test func(t *testing.T, isa string)) {
	t.Helper()
	for _, isa := range isas {
		t.Run(isa, func(t *testing.T) { test(t, isa) })
	}
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func glob(t testing.TB, elems ...string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(elems...))
	if err != nil {
		t.Fatal(err)
	}
	return paths
}
