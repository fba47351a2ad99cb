// Package isa chooses between the portable code and the vector routines.
package isa

import (
	"fmt"
	"os"
	"runtime"
	"slices"

	"golang.org/x/sys/cpu"

	"github.com/godiderot/diderot/rt/abi"
)

// Paths are all the ways to run a program. Of those that a machine runs, the first is the fastest.
var Paths = []abi.ISA{abi.AVX512, abi.AVX2, abi.NEON, abi.Go}

// Runs reports whether this build can run the path on this machine.
func Runs(path abi.ISA) bool {
	x := &cpu.X86
	switch path {
	case abi.AVX512:
		return Runs(abi.AVX2) && x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512BW && x.HasAVX512VL
	case abi.AVX2:
		return hasAssembly && runtime.GOARCH == "amd64" && x.HasAVX2 && x.HasFMA && x.HasBMI1 && x.HasPOPCNT
	case abi.NEON: // Go itself needs it there
		return hasAssembly && runtime.GOARCH == "arm64"
	case abi.Go:
	}
	return path == abi.Go
}

// Choose returns the path that DIDEROT_ISA names, or else the fastest that runs.
func Choose() (abi.ISA, error) {
	switch asked := abi.ISA(os.Getenv("DIDEROT_ISA")); {
	case asked == "":
		return Paths[slices.IndexFunc(Paths, Runs)], nil
	case !slices.Contains(Paths, asked):
		return "", fmt.Errorf("DIDEROT_ISA is %q; use go, avx2, avx512 or neon", asked)
	case !hasAssembly: // as for a program that has no routines
		return abi.Go, nil
	case !Runs(asked):
		return "", fmt.Errorf("DIDEROT_ISA asks for %s, which this CPU lacks", asked)
	default:
		return asked, nil
	}
}
