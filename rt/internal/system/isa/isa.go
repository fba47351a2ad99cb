// Package isa chooses between the portable code and the vector kernels.
package isa

import (
	"fmt"
	"os"
	"runtime"

	"golang.org/x/sys/cpu"
)

// An ISA is one of the paths that a program has.
type ISA string

// The paths, as DIDEROT_ISA names them.
const (
	Go     ISA = "go"
	AVX2   ISA = "avx2"
	AVX512 ISA = "avx512"
)

// Runs reports whether this machine can run the path.
func (i ISA) Runs() bool {
	x := &cpu.X86
	avx2 := runtime.GOARCH == "amd64" && x.HasAVX2 && x.HasFMA && x.HasBMI1 && x.HasPOPCNT
	return i == Go || i == AVX2 && avx2 ||
		i == AVX512 && avx2 && x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512BW && x.HasAVX512VL
}

// Choose returns the path that DIDEROT_ISA names, or else the widest that runs.
func Choose() (ISA, error) {
	switch asked := ISA(os.Getenv("DIDEROT_ISA")); {
	case asked == "" && AVX512.Runs():
		return AVX512, nil
	case asked == "" && AVX2.Runs():
		return AVX2, nil
	case asked == "":
		return Go, nil
	case asked != Go && asked != AVX2 && asked != AVX512:
		return "", fmt.Errorf("DIDEROT_ISA is %q; use go, avx2 or avx512", asked)
	case !asked.Runs():
		return "", fmt.Errorf("DIDEROT_ISA asks for %s, which this CPU lacks", asked)
	default:
		return asked, nil
	}
}
