package view

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestImagesAndProgramsAreToldApart(t *testing.T) {
	const (
		image, program = "an image", "a program"
		header         = "NRRD0004\ntype: uchar\ndimension: 1\nsizes: 3\nencoding: raw\n# input of a test\n\n"
		source         = "input int n = 3;\nstrand S(int i) { output int x = i; update { stabilize; } }\ninitially [ S(i) | i in 0..n ];\n"
	)
	for _, c := range []struct{ name, text, want string }{
		{"scan", header + "abc", image},
		{"table.csv", "input a;output b\n1;2\n", image},
		{"short.nrrd", header + "a", "short.nrrd: "},
		{"short.mha", "ObjectType = Image\nNDims = 2\nDimSize = 9 9\nElementType = MET_UCHAR\nElementDataFile = LOCAL\n// x", "short.mha: "},
		{"noise.nii", "\x5c\x01\x00\x00\ninput x", "noise.nii: "},
		{"holes.csv", "1,2\n3,\n", "holes.csv: "},
		{"program.nrrd", source, program},
		{"program", "#version 2.0\nbroken", program},
		{"program.txt", "real a = 1; output real b = a;", program},
		{"notepad.txt", "\xff\xfe" + strings.Join(strings.Split(source, ""), "\x00") + "\x00", program},
		{"new.diderot", "", program},
		{"numbers.diderot", "1 2\n", program},
	} {
		path := filepath.Join(t.TempDir(), c.name)
		if err := os.WriteFile(path, []byte(c.text), 0o600); err != nil {
			t.Fatal(err)
		}
		got := program
		switch opened, err := openIfImage(path); {
		case err != nil:
			got = err.Error()
		case opened != nil:
			got = image
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s is %s, not %s", c.name, got, c.want)
		}
	}
}
