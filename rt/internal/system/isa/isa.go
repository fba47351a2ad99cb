// Package isa chooses between the portable code and the vector routines.
package isa

import (
	"fmt"
	"os"
	"runtime"

	"golang.org/x/sys/cpu"

	"github.com/godiderot/diderot/rt/abi"
)

// Runs reports whether this machine can run the path.
func Runs(i abi.ISA) bool {
	x := &cpu.X86
	avx2 := runtime.GOARCH == "amd64" && x.HasAVX2 && x.HasFMA && x.HasBMI1 && x.HasPOPCNT
	return i == abi.Go || i == abi.AVX2 && avx2 ||
		i == abi.AVX512 && avx2 && x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512BW && x.HasAVX512VL
}

// Choose returns the path that DIDEROT_ISA names, or else the widest that runs.
func Choose() (abi.ISA, error) {
	switch asked := abi.ISA(os.Getenv("DIDEROT_ISA")); {
	case asked == "" && Runs(abi.AVX512):
		return abi.AVX512, nil
	case asked == "" && Runs(abi.AVX2):
		return abi.AVX2, nil
	case asked == "":
		return abi.Go, nil
	case asked != abi.Go && asked != abi.AVX2 && asked != abi.AVX512:
		return "", fmt.Errorf("DIDEROT_ISA is %q; use go, avx2 or avx512", asked)
	case !Runs(asked):
		return "", fmt.Errorf("DIDEROT_ISA asks for %s, which this CPU lacks", asked)
	default:
		return asked, nil
	}
}
