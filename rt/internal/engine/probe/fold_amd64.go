//go:build gc && !purego

package probe

import "github.com/godiderot/diderot/rt/abi"

// fold reduces a box to three vectors, and reports whether it can do so for this type. The box
// must be at least foldBytes wide.
func fold(t abi.SampleType, b *box, out *folded) bool {
	switch t {
	case abi.Uint8:
		foldUint8(b, out)
	case abi.Int16:
		foldInt16(b, out)
	case abi.Uint16:
		foldUint16(b, out)
	case abi.Float32:
		foldFloat32(b, out)
	case abi.Float64:
		return false
	}
	return true
}

//go:noescape
func foldUint8(b *box, out *folded)

//go:noescape
func foldInt16(b *box, out *folded)

//go:noescape
func foldUint16(b *box, out *folded)

//go:noescape
func foldFloat32(b *box, out *folded)
