package engine

import (
	"math"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bounds"
	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/engine/strands"
	"github.com/godiderot/diderot/rt/internal/engine/word"
)

type (
	// Worker leads from a portable function to the run.
	Worker = strands.Worker
	// Word is a number of any type.
	Word = word.Word
	// Seq is a dynamic sequence.
	Seq = word.Seq
	// Samples is those of an image.
	Samples = probe.Samples
	// Sample is the types that one may have.
	Sample = probe.Sample
	// Interval bounds a real or a bool.
	Interval = bounds.Interval
)

// An Image is samples with their geometry.
type Image[R word.Real, I word.Int] = probe.Image[R, I]

// NewImage returns samples with their geometry.
func NewImage[R word.Real, I word.Int](s *Samples) Image[R, I] { return probe.NewImage[R, I](s) }

// BoundReal returns the bounds of x, which for a NaN are those of any value.
func BoundReal(x float64) Interval { return bounds.Real(x) }

// BoundBool returns the bounds of x.
func BoundBool(x bool) Interval { return bounds.Bool(x) }

// Patch returns the voxels around a position near or beyond the edge of an image.
func Patch[R word.Real](w *Worker, s *Samples, border abi.Border, site, taps int, position ...R) []R {
	return strands.Patch(w, s, border, site, taps, position...)
}

// Strand returns the block and the lane of the strand that is running.
func Strand[Block any](w *Worker) (*Block, int) { return strands.Strand[Block](w) }

// Advance moves a sphere query to its next strand, and reports whether there was one.
func Advance[R word.Real](w *Worker, query int, reach R, centre [3]R) bool {
	return strands.Advance(w, query, reach, centre)
}

// Merge combines result n of the sections that [Worker.Reduce] gave.
func Merge[T word.Scalar](sections [][]Word, n int, combine func(x, y T) T) T {
	return strands.Merge(sections, n, combine)
}

// Total is Merge for a sum of reals.
func Total[R word.Real](sections [][]Word, n int) R { return strands.Total[R](sections, n) }

// PackAll returns each of xs as a Word.
func PackAll[T word.Scalar](xs []T) []Word {
	words := make([]Word, len(xs))
	for i, x := range xs {
		words[i] = word.Pack(x)
	}
	return words
}

// Pack returns x as a Word.
func Pack[T word.Scalar](x T) Word { return word.Pack(x) }

// Unpack returns what Pack was given.
func Unpack[T word.Scalar](w Word) T { return word.Unpack[T](w) }

// UnpackAll fills dst from words.
func UnpackAll[T word.Scalar](dst []T, words []Word) {
	for i, w := range words {
		dst[i] = word.Unpack[T](w)
	}
}

// SeqOf returns the sequence of these words.
func SeqOf(words ...Word) Seq { return word.Of(words...) }

// Choose returns x if cond, and otherwise y.
func Choose[T any](cond bool, x, y T) T {
	if cond {
		return x
	}
	return y
}

// Min returns x if x < y, and otherwise y.
func Min[T word.Real | word.Int](x, y T) T { return Choose(x < y, x, y) }

// Max returns x if x > y, and otherwise y.
func Max[T word.Real | word.Int](x, y T) T { return Choose(x > y, x, y) }

// Abs returns |n|.
func Abs[T word.Int](n T) T { return max(n, -n) }

// Abs32 returns |x|.
func Abs32(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

// Generated code calls these methods in its innermost loops, and does not import their packages.
// Go then inlines only those that this package has inlined too.
var _ = func(w *Worker, s Seq) {
	w.Poll()
	w.Found(0)
	w.Append(s, s.At(s.Len()))
}
