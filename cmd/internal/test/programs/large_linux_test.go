package programs

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Each strand probes a voxel of its own near the corner, so that no lane reads what another does.
const farCorner = `#version 2.0
input image(3)[] img; input vec3 corner;
field#0(3)[] F = tent ⊛ img;
field#1(3)[] G = ctmr ⊛ clamp(img);
strand S(int i) {
    output vec3 v = [0, 0, 0];
    update {
        vec3 p = corner - [i, 0, 0];
        vec3 inner = p - [0, 4, 4];
        v = [F(p), G(inner), ∇G(inner)[0] if G(inner) > 0.5 else 0];
        stabilize;
    }
}
create_array { S(i) | i in 0..39 }`

func TestVolumesOver4GiB(t *testing.T) {
	if math.MaxInt == math.MaxInt32 {
		t.Skip("not run: addresses have 32 bits")
	}
	var b bundle
	programs := []program{b.add(t, farCorner), b.add(t, farCorner, "--double")}
	b.build(t)
	// The bytes have more than 2³² samples, and the shorts as many bytes in one plane.
	for sampleType, sizes := range map[string][3]int64{"float": {1100, 1000, 1001}, "uchar": {2100, 2100, 1001}, "short": {50000, 50000, 8}} {
		path := sparseVolume(t, sampleType, sizes)
		eachISA(t, func(t *testing.T, isa string) {
			for _, p := range programs {
				if sampleType == "short" && p.isEmulated(isa) {
					t.Skip("not run: qemu 7 cannot map a file that is larger than memory")
				}
				got := p.run(t, isa, "-img", path, "-corner", fmt.Sprint(sizes[0]-1), fmt.Sprint(sizes[1]-1), fmt.Sprint(sizes[2]-1)).output(t, "v").Values
				for i := 2; i < 40; i++ {
					if want := []float64{float64(100 - i), float64(100 - i), 1}; !slices.Equal(got[3*i:][:3], want) || got[0] != 100 {
						t.Fatalf("%s, strand %d: got %v, want %v", sampleType, i, got[3*i:][:3], want)
					}
				}
			}
		})
	}
}

// sparseVolume writes zeros, but for a ramp up to 100 along x in the last corner.
func sparseVolume(t *testing.T, sampleType string, sizes [3]int64) string {
	const edge, length = 8, 64
	var row []byte
	for v := 100 - length + 1; v <= 100; v++ {
		switch sampleType {
		case "uchar":
			row = append(row, byte(v))
		case "short":
			row = binary.LittleEndian.AppendUint16(row, uint16(v))
		case "float":
			row = binary.LittleEndian.AppendUint32(row, math.Float32bits(float32(v)))
		default:
			t.Fatal("unknown type of sample:", sampleType)
		}
	}
	path := filepath.Join(t.TempDir(), "large.nrrd")
	header := fmt.Sprintf("NRRD0004\ntype: %s\ndimension: 3\nsizes: %d %d %d\nendian: little\nencoding: raw\n\n", sampleType, sizes[0], sizes[1], sizes[2])
	writeFile(t, path, header)
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	for i := int64(0); i < edge*edge && err == nil; i++ {
		rowEnd := ((sizes[2]-1-i/edge)*sizes[1] + sizes[1] - i%edge) * sizes[0]
		_, err = f.WriteAt(row, int64(len(header))+(rowEnd-length)*int64(len(row)/length))
	}
	if err := errors.Join(err, f.Close()); err != nil {
		t.Fatal(err)
	}
	return path
}

// cachedPages returns how many pages of a file are in memory.
func cachedPages(t *testing.T, path string) (n int) {
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	size, _ := f.Seek(0, io.SeekEnd) // Mmap fails if this has
	pages, err := unix.Mmap(int(f.Fd()), 0, int(size), unix.PROT_READ, unix.MAP_SHARED)
	if err := errors.Join(err, f.Close()); err != nil {
		t.Fatal(err)
	}
	there := make([]byte, len(pages)/os.Getpagesize()+1)
	if _, _, errno := unix.Syscall(unix.SYS_MINCORE, uintptr(unsafe.Pointer(&pages[0])), uintptr(size), uintptr(unsafe.Pointer(&there[0]))); errno != 0 || unix.Munmap(pages) != nil {
		t.Fatal(errno)
	}
	return len(there) - bytes.Count(there, []byte{0})
}

func readsOnlyWhatItProbes(t *testing.T, p program, isa string) {
	const strands, pagesOfAProbe = 100 * 100, 8
	path := sparseVolume(t, "uchar", [3]int64{2100, 2100, 2000})
	before := cachedPages(t, path)
	p.run(t, isa, "-img", path)
	if read := cachedPages(t, path) - before; read > strands/50*pagesOfAProbe {
		t.Errorf("%d pages were read for %d probes", read, strands/50)
	}
}

// changesUnderARun changes an image's file after a run has loaded it, and before its strands probe it.
func changesUnderARun(change func(path string) error, message string) func(*testing.T, program, string) {
	return func(t *testing.T, p program, isa string) {
		dir, path := t.TempDir(), sparseVolume(t, "float", [3]int64{64, 64, 64})
		p.try(t, t.TempDir(), isa, "-img", path, "-l", "1") // skips if the CPU lacks the path
		text := filepath.Join(t.TempDir(), "text")
		if err := unix.Mkfifo(text, 0o600); err != nil {
			t.Fatal(err)
		}
		var stderr bytes.Buffer
		cmd := p.command(t.Context(), dir, isa, "-img", path, "-print", text)
		cmd.Stderr = &stderr
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		printed, err := os.Open(text)
		if err == nil { // the run has begun, and waits until the rest of its text is read
			_, err = printed.Read([]byte{0})
			err = errors.Join(err, change(path))
		}
		if _, copyErr := io.Copy(io.Discard, printed); errors.Join(err, copyErr, printed.Close()) != nil {
			t.Fatal(err, copyErr)
		}
		if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != 1 || !strings.Contains(stderr.String(), path+": "+message) || len(glob(t, dir, "*")) > 0 {
			t.Errorf("got the status %d, %.300q and the files %v", cmd.ProcessState.ExitCode(), &stderr, glob(t, dir, "*"))
		}
	}
}

func shrinkBy(n int64) func(string) error {
	return func(path string) error {
		info, err := os.Stat(path)
		if err != nil {
			return err
		}
		return os.Truncate(path, info.Size()-n)
	}
}

func rewrite(path string) error {
	data, err := os.ReadFile(path)
	return errors.Join(err, os.WriteFile(path, data, 0o600), os.Chtimes(path, time.Time{}, time.Unix(1, 0)))
}

// keepsAPairTogether lets a run write the small file of a sequence, but not the large one.
func keepsAPairTogether(t *testing.T, p program, isa string) {
	dir := p.run(t, isa, "-last", "5").dir
	old := readFile(t, filepath.Join(dir, "trail-len.nrrd"))
	cmd := exec.CommandContext(t.Context(), "sh", "-c", `trap '' XFSZ && ulimit -f 500 && exec "$@"`, "sh", p.executable, p.name)
	cmd.Dir = dir
	if output, _ := cmd.CombinedOutput(); !bytes.Contains(output, []byte("cannot write trail-data.nrrd")) || readFile(t, filepath.Join(dir, "trail-len.nrrd")) != old {
		t.Errorf("it says %q, or has replaced one file of the two", output)
	}
}

func TestMappedFiles(t *testing.T) {
	const image = "input image(3)[] img; field#0(3)[] F = tent ⊛ img;"
	waits := inUpdate(image+` initialize { foreach (int k in 1..99999) print("wait "); }`, "x = F([i % 64, j % 64, 63]); stabilize;")
	testScenarios(t, []scenario{
		{"scattered probes", inUpdate(image, "if (i % 50 == 0) x = F([20*i, 20*i + 9, 19*j]); stabilize;"), readsOnlyWhatItProbes},
		{"shrinks", waits, func(t *testing.T, p program, isa string) {
			if p.isEmulated(isa) {
				t.Skip("not run: qemu does not tell the address of a bus error")
			}
			changesUnderARun(shrinkBy(1<<19), "the file shrank")(t, p, isa)
		}},
		{"shrinks within a page", waits, changesUnderARun(shrinkBy(8), "the file shrank")},
		{"is written again", waits, changesUnderARun(rewrite, "the file was written to")},
		{"is written and moved", waits, changesUnderARun(func(path string) error { return errors.Join(rewrite(path), os.Rename(path, path+".moved")) }, "the file was written to")},
		{"half a pair", strings.Replace(fmt.Sprintf(trails, "", "array"), "longest = 7", "longest = 99", 1), keepsAPairTogether},
	})
}

// Each image here has 48 MB, and a run that kept them all would need 1 GB.
func TestStagesFreeTheirImages(t *testing.T) {
	var b bundle
	p := b.add(t, once("input image(2)[] img; image(2)[] first = sample(tent ⊛ img, grid(img, 0.000675)); image(2)[] second = blur(first, 0); image(2)[] u = blur(second, 0);", `
        foreach (int i in 1..9) { field#0(2)[] U = nearest ⊛ blur(u, 0); u = sample(U + 1, grid(u, (1.001 if i == 5 else 1)*spacing(u))); }
        print(u[0,0]);`))
	b.build(t)
	cmd := exec.CommandContext(t.Context(), "sh", "-c", `ulimit -d 450000 && exec "$@" -n 2`, "sh", p.executable, p.name, "-img", textImage(t, "type: uchar; dimension: 2; sizes: 4 2; spacings: 0.7 2.6", "1 2 3 4 5 6 7 8"))
	cmd.Env = append(cmd.Environ(), "GOMAXPROCS=2")
	if output, err := cmd.CombinedOutput(); err != nil || string(output) != "10" {
		t.Errorf("got %v and %.300s", err, output)
	}
}

func TestOutputsLargerThanMemory(t *testing.T) {
	const million = "{ S(i) | i in 0..999999 }"
	var b bundle
	programs := map[string]program{
		"collection": b.add(t, hungry("tensor[10,11] x = zeros[10,11]", "if (i % 50 == 0) die; stabilize;", "create_collection "+million)),
		"sequences":  b.add(t, hungry("int[] x = {}", "x = 1..min(passes, 110); stabilize;", "create_array "+million)),
		"sample":     b.add(t, fmt.Sprintf("#version 2.0\nimage(1)[] img = load_image(%q);\noutput image(1)[10,11] x = sample((tent ⊛ img)*zeros[10,11], grid(img, 3e-6));", ramp(t))),
		"slow start": b.add(t, hungry("tensor[10,11] x = zeros[10,11]", "if (i == 0) { real s = 0; foreach (int k in 1..passes/9) s += 1; print(s); } stabilize;", "create_array "+million)),
	}
	b.build(t)
	for name, p := range programs {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			cmd := exec.CommandContext(t.Context(), "sh", "-c", `ulimit -d 330000 && exec "$@" -n 2`, "sh", p.executable, p.name)
			cmd.Dir, cmd.Env = dir, append(cmd.Environ(), "GOMAXPROCS=2")
			if output, err := cmd.CombinedOutput(); err != nil {
				t.Fatalf("%v: %.300s", err, output)
			}
			if info, err := os.Stat(glob(t, dir, "x*")[0]); err != nil || info.Size() < 420e6 {
				t.Errorf("it has not written all: %v, %v", info, err)
			}
		})
	}
}
