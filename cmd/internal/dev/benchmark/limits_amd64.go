//go:build gc && !purego

package main

import "golang.org/x/sys/cpu"

func widest() vectors {
	switch {
	case cpu.X86.HasAVX512F:
		return vectors{"avx512", 16, loads512, fmas512}
	case cpu.X86.HasAVX2 && cpu.X86.HasFMA:
		return vectors{"avx2", 8, loads256, fmas256}
	}
	return noVectors
}

func loads512(passes int)

func loads256(passes int)

func fmas512(passes int)

func fmas256(passes int)
