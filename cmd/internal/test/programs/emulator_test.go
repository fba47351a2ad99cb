package programs

import (
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/cpu"

	"github.com/godiderot/diderot/internal/armtest"
)

// On a machine that is no arm64, the path neon runs in an emulator. That takes a second build and
// is slow, so a test usually emulates only some of its programs, and skips the others.

var emulateAll = flag.Bool("neon", false, "run every program on the path neon, in an emulator")

// never is the emulateEvery of programs that need what the emulator cannot give.
const never = -1

func (b *bundle) emulatesNext() bool {
	if armtest.Emulator() == "" || b.emulateEvery == never {
		return false
	}
	return *emulateAll || b.emulateEvery > 0 && len(b.packages)%b.emulateEvery == 0
}

func (p program) isEmulated(isa string) bool {
	return isa == "neon" && slices.Contains(p.emulated, p.name)
}

// ofThePath matches the lines of a part's header that differ with its path.
var ofThePath = regexp.MustCompile(`(?m)^diderot (path|checksum):=.*$`)

// tryBesideAVX2 is try in the emulator. All that the run prints and writes must be the same as on the
// path avx2, but for where a part names its path.
func (p program) tryBesideAVX2(t *testing.T, dir string, args []string) outcome {
	t.Helper()
	const limit = 5 * time.Minute
	if !cpu.X86.HasAVX2 {
		t.Log("not compared: this CPU lacks avx2")
		return p.tryFor(t, limit, dir, "neon", args)
	}
	twin := t.TempDir()
	if err := os.CopyFS(twin, os.DirFS(dir)); err != nil {
		t.Fatal(err)
	}
	want, got := p.try(t, twin, "avx2", args...), p.tryFor(t, limit, dir, "neon", args)
	alike := func(got, want string) bool {
		return ofThePath.ReplaceAllString(strings.ReplaceAll(got, dir, twin), "") == ofThePath.ReplaceAllString(want, "")
	}
	if got.status != want.status || !alike(got.stdout, want.stdout) || !alike(got.stderr, want.stderr) {
		t.Errorf("%v: neon gives the status %d and\n%.400q\n%s\navx2 gives %d and\n%.400q\n%s", args, got.status, got.stdout, got.stderr, want.status, want.stdout, want.stderr)
	}
	err := fs.WalkDir(os.DirFS(twin), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !alike(readFile(t, filepath.Join(dir, name)), readFile(t, filepath.Join(twin, name))) {
			t.Errorf("%v: %s has other bytes on neon than on avx2", args, name)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return got
}
