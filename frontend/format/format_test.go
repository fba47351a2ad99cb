package format

import (
	"os"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
)

func TestLayout(t *testing.T) {
	data, err := os.ReadFile("testdata/layout.txtar")
	if err != nil {
		t.Fatal(err)
	}
	files := txtar.Parse([]byte(strings.ReplaceAll(string(data), "\r\n", "\n"))).Files
	for i := 0; i < len(files); i += 2 {
		in, want := string(files[i].Data), string(files[i+1].Data)
		for _, text := range []string{in, want, "\ufeff" + strings.ReplaceAll(in, "\n", " \r\n"), strings.ReplaceAll(in, "\n", "\r"), strings.TrimSpace(in)} {
			if got, err := Source(files[i].Name, text); got != want || err != nil {
				t.Fatalf("%s: got the error %v, and\n%s\nfrom %q", files[i].Name, err, got, text)
			}
		}
	}
}

func TestBytesThatAreNotUTF8Stay(t *testing.T) {
	const text = "string s = \"\xe9\";  // caf\xe9\xa0\nstrand S() {\n}\ninitially [ S() | i in 1. ..2 .x ];\n"
	if got, err := Source("latin1", text); got != text || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}
