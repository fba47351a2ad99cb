package programs

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

// refusedInLittleMemory runs p with about as little address space as Go can start in.
func refusedInLittleMemory(t *testing.T, p program, isa string) {
	dir := t.TempDir()
	p.try(t, dir, isa, "-passes", "1", "-l", "1", "-o", "-") // skips if the CPU lacks the path
	cmd := exec.CommandContext(t.Context(), "sh", "-c", `ulimit -v 1700000 && exec "$@" -print /dev/null -n 2`, "sh", p.executable, p.name)
	cmd.Dir, cmd.Env = dir, append(cmd.Environ(), "DIDEROT_ISA="+isa, "GOMAXPROCS=2")
	output, _ := cmd.CombinedOutput() // the status tells
	if cmd.ProcessState.ExitCode() != 1 || !bytes.Contains(output, []byte("there is not enough memory")) || crash.Match(output) {
		t.Errorf("got the status %d and %.300s", cmd.ProcessState.ExitCode(), output)
	}
}

func hungry(state, update, create string) string {
	return fmt.Sprintf("#version 2.0\ninput int passes = 2000000000;\nstrand S(int i) { output %s; update { %s } }\n%s", state, update, create)
}

func leavesNothingIfKilled(t *testing.T, p program, isa string) {
	dir := t.TempDir()
	if f, err := os.OpenFile(dir, os.O_WRONLY|unix.O_TMPFILE, 0o600); err != nil || f.Close() != nil {
		t.Skipf("not run: this file system has no unnamed files: %v", err)
	}
	cmd := p.started(t, dir, isa)
	for writing := false; !writing; {
		links, _ := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", cmd.Process.Pid)) // the pattern is valid
		if len(links) == 0 {
			t.Fatal("the run has ended by itself")
		}
		writing = slices.ContainsFunc(links, func(link string) bool {
			target, _ := os.Readlink(link) // it may have been closed
			return strings.HasPrefix(target, dir)
		})
	}
	if err := cmd.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	if _ = cmd.Wait(); len(glob(t, dir, "*")) > 0 {
		t.Errorf("it has left %v", glob(t, dir, "*"))
	}
}

// stopsWhileStuck interrupts a run whose image, or whose output, is a pipe that nobody serves.
func stopsWhileStuck(t *testing.T, p program, isa string) {
	image, pipe := ramp(t), filepath.Join(t.TempDir(), "pipe")
	if err := syscall.Mkfifo(pipe, 0o600); err != nil {
		t.Fatal(err)
	}
	p.run(t, isa, "-img", image)
	for flag, args := range map[int][]string{os.O_WRONLY: {"-img", pipe}, os.O_RDONLY: {"-img", image, "-o", pipe}} {
		cmd := p.command(t.Context(), t.TempDir(), isa, args...)
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		end, err := os.OpenFile(pipe, flag, 0) // returns when the run has opened the other end
		if err != nil {
			t.Fatal(err)
		}
		if err := errors.Join(cmd.Process.Signal(os.Interrupt), cmd.Wait(), end.Close()); cmd.ProcessState.ExitCode() != 130 {
			t.Errorf("with %v, got %v, want the status 130", args, err)
		}
	}
}

func TestFaultsOfTheSystem(t *testing.T) {
	const many, few = "create_array { S(i) | i in 0..min(passes, 999999) }", "create_collection { S(i) | i in 0..9 }"
	large := func(source string) string { return strings.ReplaceAll(source, "99", "999") }
	b := bundle{emulateEvery: never} // memory is limited, and qemu's would count too
	b.testScenarios(t, []scenario{
		{"births", hungry("real[30] x = {"+strings.Repeat("1, ", 29)+"1}", "new S(i + passes);", few), refusedInLittleMemory},
		{"text", hungry("int x = 0", `print(passes, "`+strings.Repeat(".", 500)+`");`, many), refusedInLittleMemory},
		{"one sequence", hungry("int[] x = {passes}", "x = x @ x;", few), refusedInLittleMemory},
		{"many sequences", hungry("int[] x = {}", "x = 1..min(min(passes, 5000), numActive()); stabilize;", many), refusedInLittleMemory},
		{"listed strands", hungry("int x = i", "stabilize;", "create_collection { S(i) | i in {1, 2}, j in 1..passes }"), refusedInLittleMemory},
		{"a part of listed strands", hungry("int x = i", "stabilize;", "create_collection { S(j) | i in {1, 2}, j in 1..passes/20 }"), func(t *testing.T, p program, isa string) {
			if isa != "go" {
				return // the paths share the listing
			}
			dir := t.TempDir()
			cmd := exec.CommandContext(t.Context(), "sh", "-c", `ulimit -d 330000 && exec "$@" --shard 50001/100000 -o x.nrrd`, "sh", p.executable, p.name)
			cmd.Dir = dir
			if output, err := cmd.CombinedOutput(); err != nil || !slices.Equal(outcome{dir: dir}.output(t, "x").Values[:2], []float64{1, 2}) {
				t.Errorf("got %v and %.300s", err, output)
			}
		}},
		{"killed", large(inUpdate(endless, "x += passes;")), leavesNothingIfKilled},
		{"stuck", large(inUpdate("input image(1)[] img;", "x = (tent ⊛ img)(0.5); stabilize;")), stopsWhileStuck},
	})
}
