package program

import (
	"strconv"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// PackInt returns n as one of the program's ints.
func (p *Program) PackInt(n int64) word.Word {
	if p.LongInt {
		return word.Pack(n)
	}
	return word.Pack(int32(n))
}

// PackReal returns x as one of the program's reals.
func (p *Program) PackReal(x float64) word.Word {
	if p.Double {
		return word.Pack(x)
	}
	return word.Pack(float32(x))
}

// UnpackInt returns what PackInt was given.
func (p *Program) UnpackInt(w word.Word) int64 {
	if p.LongInt {
		return word.Unpack[int64](w)
	}
	return int64(word.Unpack[int32](w))
}

// UnpackReal returns the real in a word from PackReal.
func (p *Program) UnpackReal(w word.Word) float64 {
	if p.Double {
		return word.Unpack[float64](w)
	}
	return float64(word.Unpack[float32](w))
}

// Format returns values as a command line gives them.
func (p *Program) Format(kind abi.Kind, values []word.Word) (texts []string) {
	for _, w := range values {
		switch kind {
		case abi.Bool:
			texts = append(texts, strconv.FormatBool(w != 0))
		case abi.Int:
			texts = append(texts, strconv.FormatInt(p.UnpackInt(w), 10))
		case abi.Real:
			texts = append(texts, strconv.FormatFloat(p.UnpackReal(w), 'g', -1, 8*p.SampleType(kind).Size()))
		case abi.String:
			panic("strings are not given as words")
		}
	}
	return texts
}

// SampleType returns how a file or a Go value holds a component.
func (p *Program) SampleType(k abi.Kind) raster.Type {
	switch k {
	case abi.Bool:
		return raster.Uint8
	case abi.Real:
		if p.Double {
			return raster.Float64
		}
		return raster.Float32
	case abi.Int, abi.String: // a string is an index into the run's strings
		if p.LongInt {
			return raster.Int64
		}
		return raster.Int32
	}
	panic("unknown kind")
}
