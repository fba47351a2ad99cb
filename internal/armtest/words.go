// Package armtest checks arm64 assembly on any machine.
package armtest

import (
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/arch/arm64/arm64asm"
)

// CheckWords fails the test unless each WORD is the instruction that its comment names, as
// [arm64asm.GNUSyntax] prints it. Go's assembler lacks most vector instructions, and takes any
// number as a WORD. A line has one at most, and in a macro its backslash precedes the comment:
//
//	WORD $0x4e22cc20 // fmla v0.4s, v1.4s, v2.4s
//	WORD $0x4e22cc20 \ // fmla v0.4s, v1.4s, v2.4s
func CheckWords(t *testing.T, assembly []byte) {
	t.Helper()
	const shown = 20 // one wrong encoder can spoil thousands of lines
	faults := wrongWords(string(assembly))
	for _, fault := range faults[:min(len(faults), shown)] {
		t.Error(fault)
	}
	if len(faults) > shown {
		t.Errorf("%d more words are wrong", len(faults)-shown)
	}
}

func wrongWords(assembly string) (faults []error) {
	number, passed := 0, map[string]bool{} // decoding is slow, and generated code repeats itself
	for line := range strings.Lines(assembly) {
		number++
		code, comment, _ := strings.Cut(line, "//")
		if at := indexOfWord(code); at >= 0 && !passed[line] {
			err := check(strings.Trim(code[at+len("WORD"):], " \t\r\n;\\"), strings.TrimSpace(comment))
			if passed[line] = err == nil; err != nil {
				faults = append(faults, fmt.Errorf("line %d: %w", number, err))
			}
		}
	}
	return faults
}

// indexOfWord finds the directive, and not a name that merely contains it, such as DWORD.
func indexOfWord(code string) int {
	padded := " " + code + " "
	for at := 0; ; at++ {
		next := strings.Index(code[at:], "WORD")
		if next < 0 {
			return -1
		}
		at += next
		if strings.IndexByte(" \t;:", padded[at]) >= 0 && strings.IndexByte(" \t$", padded[at+1+len("WORD")]) >= 0 {
			return at
		}
	}
}

func check(operand, mnemonic string) error {
	word, err := strconv.ParseUint(strings.TrimPrefix(operand, "$"), 0, 32)
	if err != nil {
		return fmt.Errorf("cannot check WORD %s, which is not one number of 32 bits", operand)
	}
	instruction, err := arm64asm.Decode(binary.LittleEndian.AppendUint32(nil, uint32(word)))
	if err != nil {
		return fmt.Errorf("WORD %s is no instruction, but its comment says %q", operand, mnemonic)
	}
	if got := strings.TrimSpace(arm64asm.GNUSyntax(instruction)); got != mnemonic {
		return fmt.Errorf("WORD %s is %q, but its comment says %q", operand, got, mnemonic)
	}
	return nil
}
