//go:build !(amd64 || arm64) || !gc || purego

package filter

import (
	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
)

func convertVectors[R word.Real](abi.ISA, rows[R], samples, int, extent) bool { return false }

func weighVectors[R word.Real](abi.ISA, rows[R], rows[R], extent, []R, int, lookahead) bool {
	return false
}

func recurVectors[R word.Real](abi.ISA, rows[R], R) bool { return false }

func transposeVectors[R word.Real](abi.ISA, rows[R], rows[R], extent) extent { return extent{} }
