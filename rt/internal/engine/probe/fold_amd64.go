//go:build gc && !purego

package probe

// fold reduces a box that is at least a vector wide, and reports whether it could.
func fold(t SampleType, b *box, out *folded) bool {
	switch t {
	case Uint8:
		foldUint8(b, out)
	case Int16:
		foldInt16(b, out)
	case Uint16:
		foldUint16(b, out)
	case Float32:
		foldFloat32(b, out)
	default:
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
