package engine

import (
	"reflect"

	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/internal/engine/bind"
	"github.com/godiderot/diderot/rt/internal/engine/strands"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/format/load"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// An Argument is what the caller gives for an input. The zero one gives nothing.
type Argument struct{ given program.Argument }

// A Value is an input as generated code reads it.
type Value = bind.Value

// Files keeps the files that a program's source names, once they have been read.
type Files struct{ read load.Files }

// ImageArgument gives an image, or nothing if that is nil.
func ImageArgument(img *rt.Image) Argument {
	if img == nil {
		return Argument{}
	}
	return Argument{program.Argument{Set: true, Raster: raster.Of(img)}}
}

// ValueArgument gives a bool, a number or a string, or arrays or a slice of them, or what a pointer
// leads to. A nil slice or pointer gives nothing.
func ValueArgument[T any](value T) (a Argument) {
	v := reflect.ValueOf(value)
	if a.given.Set = v.Kind() != reflect.Slice && v.Kind() != reflect.Pointer || !v.IsNil(); a.given.Set {
		flatten(&a.given, reflect.Indirect(v))
	}
	return a
}

// NoteDefault tells the run the first value of an input whose default is computed.
func NoteDefault[I word.Int, T word.Scalar](w *Worker, input I, components ...T) {
	strands.NoteDefault(w, int(input), PackAll(components))
}

// NoteDefaultSeq is NoteDefault for a dynamic sequence.
func NoteDefaultSeq[I word.Int](w *Worker, input I, s Seq) {
	strands.NoteDefault(w, int(input), word.All(s))
}

// OrFile returns a, or if that gives nothing, the file that the source names. With nil files, each run reads it anew.
func OrFile(a Argument, files *Files) Argument {
	if files != nil {
		a.given.Files = &files.read
	}
	return a
}

func flatten(arg *program.Argument, v reflect.Value) {
	//exhaustive:ignore // generated inputs have only these
	switch v.Kind() {
	case reflect.Array, reflect.Slice:
		for i := range v.Len() {
			flatten(arg, v.Index(i))
		}
	case reflect.String:
		arg.Strings = append(arg.Strings, v.String())
	case reflect.Bool:
		arg.Words = append(arg.Words, word.Pack(v.Bool()))
	case reflect.Int32:
		arg.Words = append(arg.Words, word.Pack(int32(v.Int())))
	case reflect.Int64:
		arg.Words = append(arg.Words, word.Pack(v.Int()))
	case reflect.Float32:
		arg.Words = append(arg.Words, word.Pack(float32(v.Float())))
	case reflect.Float64:
		arg.Words = append(arg.Words, word.Pack(v.Float()))
	default:
		panic("an input has the type " + v.Type().String())
	}
}

func unwrap(args []Argument) []program.Argument {
	given := make([]program.Argument, len(args))
	for i, a := range args {
		given[i] = a.given
	}
	return given
}
