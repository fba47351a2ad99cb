//go:build !(amd64 || arm64) || !gc || purego

package cull

import "github.com/godiderot/diderot/rt/abi"

func foldVectors(abi.SampleType, bool, *folding) bool { return false }
