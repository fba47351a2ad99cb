package programs

import (
	"bytes"
	"encoding/binary"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// Each of these makes NaNs of both signs, since one of x and -x has its sign bit set on any CPU.
const (
	nanPrelude = "#version 2.0\ninput real zero = 0; input int n = 40; real bad = zero/zero;\n"
	nanStrand  = "strand S(int i, int j) { output vec2 v = [bad*i, -(bad*j)]; output real y = -bad; output real z = bad; int left = "
	nanArray   = "create_array { S(i, j) | i in 1..n, j in 1..n }"
)

var nanPrograms = map[string]string{
	"strips":     nanStrand + "0; update { stabilize; } }" + nanArray,
	"patches":    nanStrand + "i%3; update { left -= 1; if (left < 0) stabilize; } }" + nanArray,
	"collection": nanStrand + "i%3; update { if (left == 0) die; stabilize; } } create_collection { S(i, j) | i in 1..n, j in 1..n }",
	"steps":      nanStrand + "0; update { stabilize; } } update { zero = numActive(); }" + nanArray,
	"sequences":  "strand S(int i, int j) { output real[] s = {bad}; update { s = s @ -bad; stabilize; } }" + nanArray,
	"globals": `input image(2)[] img; output vec2 v = [bad, -bad]; output real[] s = {bad, -bad};
		output image(2)[] copy = img; output image(2)[] blurred = blur(img, 1.0);
		image(2)[] negated = sample(-(tent ⊛ clamp(img)), grid(img)); output real first = (tent ⊛ negated)([1, 1]);
		output image(2)[] kept = negated; output image(2)[] deferred = sample(-(tent ⊛ clamp(img)), grid(img));`,
}

// CPUs make different NaNs, so an output's must all have the same bits, however it leaves the run.
func TestOutputsHaveOneNaN(t *testing.T) {
	b := bundle{emulateEvery: 1}
	programs := map[string]program{}
	for name, source := range nanPrograms {
		programs[name] = b.add(t, nanPrelude+source)
	}
	programs["double strips"] = b.add(t, nanPrelude+nanPrograms["strips"], "--double")
	programs["double globals"] = b.add(t, nanPrelude+nanPrograms["globals"], "--double")
	b.build(t)
	image := filepath.Join(t.TempDir(), "img.nrrd")
	writeFile(t, image, "NRRD0001\ntype: float\ndimension: 2\nsizes: 8 8\nendian: little\nencoding: raw\n\n"+strings.Repeat("\x01\x00\xc0\xff\x01\x00\xc0\x7f", 32))
	eachISA(t, func(t *testing.T, isa string) {
		for name, p := range programs {
			plain := binary.NativeEndian.AppendUint32(nil, 0x7fc00000)
			if strings.HasPrefix(name, "double") {
				plain = binary.NativeEndian.AppendUint64(nil, 0x7ff8<<48)
			}
			runs := [][]string{nil, {"-n", "300"}, {"-s", "1"}} // large outputs are streamed
			if strings.HasSuffix(name, "globals") {
				runs = [][]string{{"-img", image}}
			}
			for _, args := range runs {
				files := glob(t, p.run(t, isa, args...).dir, "*.nrrd")
				if files = slices.DeleteFunc(files, func(path string) bool { return strings.HasSuffix(path, "-len.nrrd") }); len(files) < len(p.outputs) {
					t.Errorf("%s %s writes only %s", name, args, files)
				}
				for _, path := range files {
					_, data, _ := bytes.Cut([]byte(readFile(t, path)), []byte("\n\n"))
					if len(data) == 0 || !bytes.Equal(data, bytes.Repeat(plain, len(data)/len(plain))) {
						t.Errorf("%s %s: %s has other bytes than %x, and begins %.16x", name, args, filepath.Base(path), plain, data)
					}
				}
			}
		}
	})
}
