//go:build (amd64 || arm64) && gc && !purego

package cull

import "github.com/godiderot/diderot/rt/abi"

// foldVectors is fold with AVX2 or NEON. It reports whether it can do that for such rows.
func foldVectors(t abi.SampleType, ofDifferences bool, f *folding) bool {
	const leastBytes = 32 // which a routine takes at a time
	if f.length < leastBytes {
		return false
	}
	switch t {
	case abi.Uint8:
		foldUint8(f)
	case abi.Int16:
		foldInt16(f)
	case abi.Uint16:
		foldUint16(f)
	case abi.Float32:
		if ofDifferences {
			foldDifferences32(f)
		} else {
			foldFloat32(f)
		}
	case abi.Float64:
		if ofDifferences {
			foldDifferences64(f)
		} else {
			foldFloat64(f)
		}
	}
	return true
}

//go:noescape
func foldUint8(f *folding)

//go:noescape
func foldInt16(f *folding)

//go:noescape
func foldUint16(f *folding)

//go:noescape
func foldFloat32(f *folding)

//go:noescape
func foldFloat64(f *folding)

//go:noescape
func foldDifferences32(f *folding)

//go:noescape
func foldDifferences64(f *folding)
