//go:build !amd64 || !gc || purego

package probe

import "github.com/godiderot/diderot/rt/abi"

func fold(abi.SampleType, *box, *folded) bool { return false }
