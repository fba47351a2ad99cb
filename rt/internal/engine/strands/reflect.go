package strands

import (
	"reflect"

	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/format/load"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// Arguments returns the arguments for p's inputs. Fields is a generated Inputs
// struct, which has a field for each one that is not hidden, in order, and then
// perhaps one that keeps the files that the source names.
func (p *Program) Arguments(fields reflect.Value) []Argument {
	args, next := make([]Argument, len(p.Inputs)), 0
	for i, in := range p.Inputs {
		if in.File != "" {
			args[i].Files = (*load.Files)(fields.Field(fields.NumField() - 1).UnsafePointer())
		}
		if in.Hidden {
			continue
		}
		switch field := fields.Field(next); {
		case in.Type.Dim > 0 && !field.IsNil():
			handle := field.Convert(reflect.TypeFor[*raster.Handle]()).Interface().(*raster.Handle)
			args[i] = Argument{Set: true, Raster: raster.Of(handle)}
		case in.Type.Dim == 0 && (!in.Type.Dynamic || !field.IsNil()):
			args[i].Set = true
			p.flatten(&args[i], field)
		}
		next++
	}
	return args
}

func (p *Program) flatten(arg *Argument, v reflect.Value) {
	switch v.Kind() {
	case reflect.Array, reflect.Slice:
		for i := range v.Len() {
			p.flatten(arg, v.Index(i))
		}
	case reflect.String:
		arg.Strings = append(arg.Strings, v.String())
	case reflect.Bool:
		arg.Words = append(arg.Words, word.Pack(v.Bool()))
	case reflect.Int32, reflect.Int64:
		arg.Words = append(arg.Words, p.PackInt(v.Int()))
	default:
		arg.Words = append(arg.Words, p.PackReal(v.Float()))
	}
}
