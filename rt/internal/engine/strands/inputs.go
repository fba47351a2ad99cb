package strands

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"strconv"

	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/format/load"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// An Argument is what a caller gives for an input. One that is not Set stands for
// the input's File.
type Argument struct {
	Set     bool
	Words   []word.Word
	Strings []string
	Raster  *raster.Raster // an image, or the elements of a sequence
	Files   *load.Files    // reads the input's File
}

func (r *run) bindInputs(args []Argument) ([]Value, error) {
	values := make([]Value, len(r.Inputs))
	for i, in := range r.Inputs {
		var err error
		if values[i], err = r.bindInput(in, args[i]); err != nil {
			return nil, r.InputError(in, err)
		}
	}
	return values, nil
}

// InputError says which input an error is about.
func (p *Program) InputError(in Input, err error) error {
	if in.Hidden {
		return fmt.Errorf("%s: %w", p.Source, err)
	}
	return fmt.Errorf("input %s: %w", in.Name, err)
}

func (r *run) bindInput(in Input, arg Argument) (v Value, err error) {
	switch {
	case arg.Set:
	case in.File != "":
		if arg.Raster, err = arg.Files.File(in.File); err != nil {
			return v, err
		}
	case !in.Type.Dynamic:
		return v, fmt.Errorf("it needs a value of type %s", in.Type)
	}
	switch {
	case in.Type.Dim > 0:
		err = r.readOnce(arg.Raster, func() (err error) { v.Grid, err = r.grid(arg.Raster, in); return err })
		if err == nil {
			r.grids = append(r.grids, v.Grid)
			r.beginReading(v.Grid)
		}
	case arg.Raster != nil:
		err = r.readOnce(arg.Raster, func() (err error) { v.Words, err = r.elements(arg.Raster, in.Type); return err })
	case in.Type.Kind == String:
		v.Words = r.intern(arg.Strings)
	default:
		v.Words = arg.Words
	}
	if err == nil && len(v.Words) > word.MaxSeq {
		err = errLongSeq
	}
	return v, err
}

func (r *run) grid(image *raster.Raster, in Input) (_ *probe.Grid, err error) {
	if image, err = image.Fit(in.Type.Dim, in.Type.Shape); err != nil {
		return nil, err
	}
	if image, err = r.inWorld(image, in); err != nil {
		return nil, err
	}
	if r.pictureBits = max(r.pictureBits, image.PictureBits); in.Type.Dim == 2 && image.Type == raster.Uint8 {
		r.pictureBits = max(r.pictureBits, 8)
	}
	return probe.NewGrid(r.ctx, image, r.Double)
}

func (r *run) intern(texts []string) []word.Word {
	numbers := map[string]int{}
	for n, text := range r.strings {
		numbers[text] = n
	}
	words := make([]word.Word, len(texts))
	for i, text := range texts {
		if _, known := numbers[text]; !known {
			numbers[text] = len(r.strings)
			r.strings = append(r.strings, text)
		}
		words[i] = r.PackInt(int64(numbers[text]))
	}
	return words
}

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

// UnpackReal returns what PackReal has kept.
func (p *Program) UnpackReal(w word.Word) float64 {
	if p.Double {
		return word.Unpack[float64](w)
	}
	return float64(word.Unpack[float32](w))
}

// Format returns values as a command line gives them.
func (p *Program) Format(kind Kind, values []word.Word) (texts []string) {
	for _, w := range values {
		switch kind {
		case Bool:
			texts = append(texts, strconv.FormatBool(w != 0))
		case Int:
			texts = append(texts, strconv.FormatInt(p.UnpackInt(w), 10))
		default:
			texts = append(texts, strconv.FormatFloat(p.UnpackReal(w), 'g', -1, 8*p.SampleType(kind).Size()))
		}
	}
	return texts
}

// elements returns the contents of a file as a dynamic sequence.
func (r *run) elements(file *raster.Raster, t Type) ([]word.Word, error) {
	if _, err := file.Elements(t.Width()); err != nil {
		return nil, err
	}
	if file.Len() > word.MaxSeq {
		return nil, fmt.Errorf("%s: %w", file.Name, errLongSeq)
	}
	words, err := memory.Make[word.Word](file.Len())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name, err)
	}
	defer runtime.KeepAlive(file)
	if err := checkWhole(file, t.Kind); err != nil {
		return nil, err
	}
	if t.Kind == Int {
		ints, err := file.Convert(r.ctx, raster.Int64)
		if err != nil {
			return nil, err
		}
		for i, n := range raster.View[int64](ints.Data) {
			if words[i] = r.PackInt(n); r.UnpackInt(words[i]) != n {
				return nil, fmt.Errorf("%s: %d does not fit in a 32-bit int; compile with --long-int", file.Name, n)
			}
		}
		return words, nil
	}
	for start, values := range file.Floats() {
		for i, x := range values {
			if words[start+i] = r.PackReal(x); t.Kind == Bool {
				words[start+i] = word.Pack(x != 0)
			}
		}
	}
	return words, nil
}

// checkWhole returns an error if a file has a real that does not stand for an int or a bool of this kind.
func checkWhole(file *raster.Raster, kind Kind) error {
	if !file.Type.IsFloat() || kind != Int && kind != Bool {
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
