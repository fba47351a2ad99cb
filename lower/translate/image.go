package translate

import (
	"slices"

	"github.com/godiderot/diderot/lower/builtin"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/lower/kernel"
	"github.com/godiderot/diderot/rt/abi"
)

// Stages make images while the program runs, so in the code that runs them, an image must be
// able to leave a choice and go round a loop. It does so in parts, which are ordinary values.

// A control is a border control, as a number that the running program can hold: an abi.Border, or filled.
type control int64

// filled is the control that gives a value to all voxels beyond the image.
const filled = control(abi.Wrap) + 1

// A controlSet has a bit for each control that an image may have.
type controlSet uint8

type imageParts struct {
	handle, control, outside *ir.Value
	controls                 controlSet
}

const partsOfImage = 3

func (p imageParts) values() []*ir.Value { return []*ir.Value{p.handle, p.control, p.outside} }

// passesInParts reports whether x, which may be nil, is an image in code that may run stages.
func (t *translator) passesInParts(x *ir.Value) bool {
	return x != nil && x.Type.Kind == ir.ImageKind && t.role == ir.Setup
}

func (t *translator) apart(image *ir.Value) imageParts {
	if image.Op == ir.Select {
		cond, x, y := image.Args[0], t.apart(image.Args[1]), t.apart(image.Args[2])
		return imageParts{t.Select(cond, x.handle, y.handle), t.Select(cond, x.control, y.control), t.Select(cond, x.outside, y.outside), x.controls | y.controls}
	}
	border, outside := builtin.BorderOf(image)
	c, value := control(border), t.Zero(ir.Tensor(image.Type.Shape...))
	if len(outside) > 0 {
		c, value = filled, outside[0]
	}
	return imageParts{builtin.HandleOf(image), t.Int(int64(c)), value, 1 << c}
}

// together is the inverse of apart. Probes need to know their border control, so the result is
// a choice between images if there may be several.
func (t *translator) together(result ir.Type, parts []*ir.Value, controls controlSet) (image *ir.Value) {
	plain := t.Op(ir.ImageOf, result, parts[0])
	for c := range filled + 1 {
		if controls&(1<<c) == 0 {
			continue
		}
		var bordered *ir.Value
		if c == filled {
			bordered = builtin.WithBorder(t.Builder, plain, abi.Clamp, parts[2])
		} else {
			bordered = builtin.WithBorder(t.Builder, plain, abi.Border(c))
		}
		if image == nil {
			image = bordered
		} else {
			image = t.Select(t.Equal(parts[1], t.Int(int64(c))), bordered, image)
		}
	}
	return image
}

// joinImages joins the images that the paths to a junction bring as their value number i.
func (t *translator) joinImages(j *junction, i int, images []*ir.Value, results *[]*ir.Value) func() *ir.Value {
	if images[0].Visible() && !slices.ContainsFunc(images, func(x *ir.Value) bool { return x != images[0] }) {
		return func() *ir.Value { return images[0] }
	}
	var controls controlSet
	for _, a := range j.arrivals {
		controls |= a.images[i].controls
	}
	first := len(j.arrivals[0].exit.Args)
	for n := range partsOfImage {
		j.pass(func(k int) *ir.Value { return j.arrivals[k].images[i].values()[n] })
	}
	return func() *ir.Value { return t.together(images[0].Type, (*results)[first:], controls) }
}

// voxel returns the sample of an image at an index.
func (t *translator) voxel(image, index *ir.Value) *ir.Value {
	t.plain(index, "the index of an image")
	if image.Op == ir.Select {
		return t.Branch(image.Args[0], func() *ir.Value { return t.voxel(image.Args[1], index) }, func() *ir.Value { return t.voxel(image.Args[2], index) })
	}
	border, _ := builtin.BorderOf(image)
	position := make([]*ir.Value, image.Type.Dim)
	for axis := range position {
		i := t.At(index, axis)
		if border == abi.Wrap || border == abi.Mirror { // a real would lose the last digits of a large index
			size := t.At(t.Fact(ir.Size, builtin.HandleOf(image)), axis)
			const exact = 1 << 22
			isNear := t.And(t.Less(t.Int(-exact), i), t.Less(i, t.Int(exact)))
			i = t.Branch(isNear, func() *ir.Value { return i }, func() *ir.Value { return t.Op(ir.Rem, ir.IntType, i, t.Add(size, size)) })
		}
		position[axis] = t.ToReal(i)
	}
	return t.Emit(ir.Value{Op: ir.Pick, Type: ir.Tensor(image.Type.Shape...), Aux: kernel.Nearest, N: ir.InIndexSpace, Args: []*ir.Value{image, t.Stack(position...)}})
}
