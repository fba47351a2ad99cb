package armtest

import (
	"strings"
	"testing"
)

func TestRightWordsPass(t *testing.T) {
	CheckWords(t, []byte(`// Each WORD $1 is checked.
#define WORDS 3
#define ADD WORD $0x4e22d420 // fadd v0.4s, v1.4s, v2.4s
#define TWICE \
	WORD $0x4e22cc20 \ // fmla v0.4s, v1.4s, v2.4s
	WORD $0x4e22cc20   // fmla v0.4s, v1.4s, v2.4s
	DWORD $1
`))
}

func TestWrongWordsAreFound(t *testing.T) {
	for line, want := range map[string]string{
		"WORD $0x4e22cc21 // fmla v0.4s, v1.4s, v2.4s":                   `is "fmla v1.4s, v1.4s, v2.4s"`,
		"again: WORD $0x4e22cc20":                                        `its comment says ""`,
		"WORD $0xffffffff // nop":                                        "is no instruction",
		"WORD $(0x4e22cc20|D) // fmla v0.4s, v1.4s, v2.4s":               "not one number",
		"WORD $0x4e22cc20; WORD $0x4e22cc21 // fmla v0.4s, v1.4s, v2.4s": "not one number",
	} {
		faults := wrongWords("\tRET\n\t" + line + "\n")
		if len(faults) != 1 || !strings.HasPrefix(faults[0].Error(), "line 2: ") || !strings.Contains(faults[0].Error(), want) {
			t.Errorf("%s: got %v, want one fault with %q", line, faults, want)
		}
	}
}
