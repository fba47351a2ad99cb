package bind

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"strconv"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// elements returns the contents of a file as a dynamic sequence.
func (b *Inputs) elements(ctx context.Context, file *raster.Raster, t abi.Type) ([]word.Word, error) {
	if _, err := file.Elements(t.Width()); err != nil {
		return nil, err
	}
	if file.Len() > abi.MaxSeq {
		return nil, fmt.Errorf("%s: %w", file.Name, ErrLongSeq)
	}
	words, err := memory.Make[word.Word](file.Len())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name, err)
	}
	defer runtime.KeepAlive(file)
	if err := checkWhole(file, t.Kind); err != nil {
		return nil, err
	}
	if t.Kind == abi.Int {
		ints, err := file.Convert(ctx, raster.Int64)
		if err != nil {
			return nil, err
		}
		for i, n := range raster.View[int64](ints.Data) {
			words[i] = b.program.PackInt(n)
			if b.program.UnpackInt(words[i]) != n {
				return nil, fmt.Errorf("%s: %d does not fit in a 32-bit int; compile with --long-int", file.Name, n)
			}
		}
		return words, nil
	}
	for start, values := range file.Floats() {
		for i, x := range values {
			words[start+i] = b.program.PackReal(x)
			if t.Kind == abi.Bool {
				words[start+i] = word.Pack(x != 0)
			}
		}
	}
	return words, nil
}

// checkWhole returns an error if a file of reals is to be read as ints or bools, but has a
// value that is not exactly a whole number.
func checkWhole(file *raster.Raster, kind abi.Kind) error {
	if !file.Type.IsFloat() || kind != abi.Int && kind != abi.Bool {
		return nil
	}
	const firstRounded = 1 << 53
	for start, values := range file.Floats() {
		for i, x := range values {
			var fault string
			switch {
			case x != math.Trunc(x) || math.IsInf(x, 0):
				fault = "is not a whole number; declare the elements as real, or round the file's values"
			case math.Abs(x) >= firstRounded:
				fault = "is too large to be exact in a table or a file of reals; save the ints as NRRD"
			default:
				continue
			}
			text := strconv.FormatFloat(x, 'g', -1, 8*file.Type.Size())
			return fmt.Errorf("%s: value %d, %s, %s", cmp.Or(file.Name, "the data"), start+i+1, text, fault)
		}
	}
	return nil
}
