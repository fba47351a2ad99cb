//go:build !amd64 || !gc || purego

package probe

func fold(SampleType, *box, *folded) bool { return false }
