package part

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/deliver/output"
	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// merge joins parts that are in memory, and named by their numbers.
func merge(t testing.TB, m Merger, path string, parts ...[]byte) (whole []byte, warnings string, err error) {
	var out bytes.Buffer
	m.Open = func(name string) (io.ReadCloser, error) {
		return io.NopCloser(bytes.NewReader(parts[name[0]-'1'])), nil
	}
	m.Saving.Stdout, m.Warn = &out, func(message string) { warnings += message }
	err = m.Merge(t.Context(), path, strings.Split("12"[:len(parts)], ""))
	return out.Bytes(), warnings, err
}

func stored(t testing.TB, name string) (parts [2][]byte) {
	for i := range parts {
		var err error
		if parts[i], err = os.ReadFile(filepath.Join("../../../../testdata/parts", Shard{i + 1, 2}.FileName(name))); err != nil {
			t.Fatal(err)
		}
	}
	return parts
}

func TestNoDamageGoesUnseen(t *testing.T) {
	for _, name := range []string{"placed", "trail"} {
		parts := stored(t, name)
		if whole, _, err := merge(t, Merger{}, "-", parts[:]...); err != nil || len(whole) == 0 {
			t.Fatal(err)
		}
		refused := func(how string, at int, damaged []byte) {
			if whole, _, err := merge(t, Merger{}, "-", parts[0], damaged); err == nil || len(whole) > 0 {
				t.Errorf("%s, %s at byte %d, gives %v and %d bytes", name, how, at, err, len(whole))
			}
		}
		refused("continued", len(parts[1]), append(bytes.Clone(parts[1]), 0))
		for at := range parts[1] {
			changed := bytes.Clone(parts[1])
			changed[at] ^= 1
			refused("changed", at, changed)
			refused("cut", at, parts[1][:at])
		}
	}
}

// written returns the part of one byte for a shard of two strands.
func written(t *testing.T, h header) []byte {
	var file bytes.Buffer
	h.Form, h.Count = output.Form{Name: "x", Grid: &raster.Raster{Sizes: []int{2}}}, 2
	w, err := begin("-", &h, save.Options{Stdout: &file}, 1<<10)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := w.Write([]byte{byte(h.Index)}); err != nil || w.Count(1, nil) != nil || w.Keep() != nil {
		t.Fatal("cannot write a part", err)
	}
	return file.Bytes()
}

func TestPathsThatRoundOtherwiseAreToldOf(t *testing.T) {
	for path, warns := range map[abi.ISA]bool{abi.AVX512: false, abi.AVX2: false, abi.NEON: false, abi.Go: true} {
		_, warnings, err := merge(t, Merger{}, "-", written(t, header{Shard: Shard{Index: 1}, path: abi.AVX512}), written(t, header{Shard: Shard{Index: 2}, path: path}))
		if err != nil || strings.Contains(warnings, "only within rounding") != warns {
			t.Errorf("with %s, got %v and %q", path, err, warnings)
		}
	}
}

func TestALargeImageIsKnownByItsFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large.raw")
	partOf := func(index int, modified time.Time) []byte {
		f, err := os.Create(path)
		if err != nil || f.Truncate(maxRead+1) != nil || os.Chtimes(path, modified, modified) != nil {
			t.Fatal("cannot write the image", err)
		}
		image := &raster.Raster{Sizes: []int{maxRead + 1}}
		if mapped := image.MapFile(f, 0, maxRead+1); f.Close() != nil || !mapped {
			t.Skip("not run: files cannot be mapped here")
		}
		known := FingerprintOf(image)
		return written(t, header{Shard: Shard{Index: index}, origin: origin{given: []fact{{inputKey + "v", known.contents}}, files: []fact{{fileKey + "v", known.file}}}})
	}
	first, same, later := partOf(1, time.Unix(5, 0)), partOf(2, time.Unix(5, 0)), partOf(2, time.Unix(6, 0))
	if whole, _, err := merge(t, Merger{}, "-", first, same); err != nil || !bytes.HasSuffix(whole, []byte{1, 2}) {
		t.Errorf("got %q and %v", whole, err)
	}
	if _, _, err := merge(t, Merger{}, "-", first, later); err == nil || !strings.Contains(err.Error(), `large.raw" of 1970-01-01T00:00:06Z`) {
		t.Errorf("parts of an image that was written again give %v", err)
	}
	if _, _, err := merge(t, Merger{Copies: true}, "-", first, later); err != nil {
		t.Error(err)
	}
}

func FuzzMerge(f *testing.F) {
	for _, name := range []string{"placed", "trail"} {
		parts := stored(f, name)
		f.Add(parts[0], parts[1])
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, a, b []byte) {
		if whole, _, err := merge(t, Merger{}, "-", a, b); (err == nil) != bytes.HasPrefix(whole, []byte("NRRD")) {
			t.Errorf("got %v and %.40q", err, whole)
		}
		_, _, _ = merge(t, Merger{}, filepath.Join(dir, "x.nii.gz"), a, b) // it must not panic
	})
}
