// Package bind turns a caller's arguments into the values that generated code reads. It
// loads the files that the source names, puts all images into one world, and notices if
// a file changes while strands read it.
package bind

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/geometry"
	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A Value is an input as generated code reads it, or a global output as that gives it.
type Value struct {
	Words   []word.Word
	Samples *probe.Samples // of an image

	// IsStandIn means that the caller has given nothing. The value only fills the input's place
	// until the program has computed its default, or where nothing will read it.
	IsStandIn bool
}

// Inputs is what the inputs of one run have been bound to.
type Inputs struct {
	Strings []string // the program's own, and then those that it was given

	program     *program.Program
	options     program.Options
	world       world
	images      []*probe.Samples
	pictureBits int // the most bits per sample of any image that is a picture
	reading     []reading
}

// ErrLongSeq is the error for a sequence that is too long.
var ErrLongSeq = fmt.Errorf("a sequence has more than the limit of %d numbers", abi.MaxSeq)

// New returns the inputs of a run, with none bound yet.
func New(p *program.Program, options program.Options) *Inputs {
	return &Inputs{program: p, options: options, Strings: slices.Clip(p.Strings)}
}

// Setting returns what the run's outputs take from its images.
func (b *Inputs) Setting() program.Setting {
	world := raster.World{Space: cmp.Or(b.options.Space, b.world.space), Unit: b.world.unit, Scan: b.world.scan}
	return program.Setting{World: world, PictureBits: b.pictureBits}
}

// All binds every input. Call it within [Inputs.WhileReading].
func (b *Inputs) All(ctx context.Context, args []program.Argument) ([]Value, error) {
	values := make([]Value, len(b.program.Inputs))
	for i, in := range b.program.Inputs {
		var err error
		if in.IsSpared(program.GivenIn(args)) {
			values[i], err = b.standIn(ctx, in)
		} else {
			values[i], err = b.One(ctx, in, args[i])
		}
		if err != nil {
			return nil, b.program.InputError(in, err)
		}
	}
	return values, nil
}

// One binds one input. Call it within [Inputs.WhileReading].
func (b *Inputs) One(ctx context.Context, in abi.Input, arg program.Argument) (v Value, err error) {
	switch {
	case arg.Set:
	case in.Formula != "":
		return b.standIn(ctx, in)
	case in.File != "":
		if arg.Raster, err = arg.Files.File(in.File); err != nil {
			return v, err
		}
	case !in.Type.Dynamic:
		return v, fmt.Errorf("it needs a value of type %s", in.Type)
	}
	switch {
	case in.Type.Dim > 0:
		err = b.readOnce(arg.Raster, func() (err error) { v.Samples, err = b.samples(ctx, arg.Raster, in); return err })
		if err == nil {
			b.images = append(b.images, v.Samples)
			b.beginReading(v.Samples)
		}
	case arg.Raster != nil:
		err = b.readOnce(arg.Raster, func() (err error) { v.Words, err = b.elements(ctx, arg.Raster, in.Type); return err })
	case in.Type.Kind == abi.String:
		v.Words = b.intern(arg.Strings)
	default:
		v.Words = arg.Words
	}
	if err == nil && len(v.Words) > abi.MaxSeq {
		err = ErrLongSeq
	}
	return v, err
}

func (b *Inputs) standIn(ctx context.Context, in abi.Input) (v Value, err error) {
	v.IsStandIn = true
	switch t := in.Type; {
	case t.Dim > 0:
		sizes := slices.Repeat([]int{2}, t.Dim) // an axis of one voxel would be dropped
		image := &raster.Raster{Type: raster.Uint8, Shape: t.Shape, Sizes: sizes, Data: make([]byte, t.Width()<<t.Dim)}
		var grid *geometry.Grid
		if grid, err = geometry.Of(image, image, b.program.Double); err == nil {
			v.Samples, err = probe.NewSamples(ctx, image, grid, b.program.Double)
		}
	case !t.Dynamic:
		v.Words = make([]word.Word, t.Width())
	}
	return v, err
}

// Argument returns what a caller would give for an input to have these words.
func (b *Inputs) Argument(in abi.Input, words []word.Word) program.Argument {
	if in.Type.Kind != abi.String {
		return program.Argument{Set: true, Words: slices.Clone(words)}
	}
	arg := program.Argument{Set: true}
	for _, w := range words {
		arg.Strings = append(arg.Strings, b.Strings[b.program.UnpackInt(w)])
	}
	return arg
}

func (b *Inputs) samples(ctx context.Context, image *raster.Raster, in abi.Input) (_ *probe.Samples, err error) {
	model := &raster.Raster{Name: image.Name, Sizes: image.Sizes, Loose: image.Loose, Orientation: image.Orientation}
	if b.options.Space != "" && image.Anatomical() {
		model.Orientation = image.Placement().InSpace(b.options.Space)
	}
	if image, err = image.Fit(in.Type.Dim, in.Type.Shape); err != nil {
		return nil, err
	}
	if image, err = b.inWorld(image, in); err != nil {
		return nil, err
	}
	b.world.offerScan(image)
	b.pictureBits = max(b.pictureBits, image.PictureBits)
	if in.Type.Dim == 2 && image.Type == raster.Uint8 {
		b.pictureBits = max(b.pictureBits, 8)
	}
	grid, err := geometry.Of(image, model, b.program.Double)
	if err != nil {
		return nil, err
	}
	return probe.NewSamples(ctx, image, grid, b.program.Double)
}

// intern returns the index of each text in b.Strings, and adds those that are new.
func (b *Inputs) intern(texts []string) []word.Word {
	numbers := map[string]int{}
	for n, text := range b.Strings {
		numbers[text] = n
	}
	words := make([]word.Word, len(texts))
	for i, text := range texts {
		if _, known := numbers[text]; !known {
			numbers[text] = len(b.Strings)
			b.Strings = append(b.Strings, text)
		}
		words[i] = b.program.PackInt(int64(numbers[text]))
	}
	return words
}
