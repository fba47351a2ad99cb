// Package reduction makes one value of the values at all elements of a grid. It takes them a
// page at a time, from any worker and in any order, and its result depends on neither.
package reduction

import (
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A Number is the Go type of an output's components. A bool is a uint8.
type Number interface {
	uint8 | int32 | int64 | float32 | float64
}

// A Fold is a reduction that is under way.
type Fold struct {
	of       abi.Reduction
	samples  raster.Type
	width    int       // the components of a value
	partials []partial // for each page and component
}

// A partial is one component of a page, reduced.
type partial struct {
	count float64
	real  sum   // the result for reals, or the sum if it is a mean or a variance
	whole int64 // the result for ints and bools
	// For a variance, real is the sum of the differences from origin, so that large ints keep
	// their digits, and spread is the sum of the squared differences from their mean.
	origin, spread float64
}

// A sum is a float64 with the rounding errors of the additions that made it.
type sum struct{ total, lost float64 }

func (s sum) plus(x float64) sum {
	next := s.total + x
	added := next - s.total
	return sum{next, s.lost + ((s.total - (next - added)) + (x - added))}
}

func (s sum) value() float64 {
	if math.IsNaN(s.lost) { // a term is infinite
		return s.total
	}
	return s.total + s.lost
}

// New returns the Fold for some pages of values that have width samples of one type.
func New(of abi.Reduction, samples raster.Type, width, pages int) (*Fold, error) {
	partials, err := memory.Make[partial](pages * width)
	return &Fold{of, samples, width, partials}, err
}

// Add takes the values of a page, of which there must be some.
func (f *Fold) Add(page int, data []byte) {
	for n := range f.width {
		p := &f.partials[page*f.width+n]
		//exhaustive:ignore // an output has only these
		switch f.samples {
		case raster.Uint8:
			*p = reduce(f, data[n:])
		case raster.Int32:
			*p = reduce(f, raster.View[int32](data)[n:])
		case raster.Int64:
			*p = reduce(f, raster.View[int64](data)[n:])
		case raster.Float32:
			*p = reduce(f, raster.View[float32](data)[n:])
		case raster.Float64:
			*p = reduce(f, raster.View[float64](data)[n:])
		}
	}
}

func reduce[T Number](f *Fold, values []T) partial {
	step, areReals := f.width, f.samples.IsFloat()
	p := partial{count: float64((len(values) + step - 1) / step)}
	switch {
	case f.of == abi.Variance:
		return spreadOf(values)
	case f.of == abi.Mean || f.of == abi.Sum && areReals:
		p.real = sumOf(values, step)
	case areReals:
		p.real.total = combine(f.of, f.firstReal(), values)
	default:
		p.whole = combine(f.of, f.firstInt(), values)
	}
	return p
}

// sumOf adds up the values that are step apart.
func sumOf[T Number](values []T, step int) (s sum) {
	if unsafe.Sizeof(T(0)) == 8 {
		for i := 0; i < len(values); i += step {
			s = s.plus(float64(values[i]))
		}
		return s
	}
	// A float64 has digits to spare for these. Two sums need not wait for each other.
	var even, odd float64
	i := 0
	for ; i+step < len(values); i += 2 * step {
		even, odd = even+float64(values[i]), odd+float64(values[i+step])
	}
	if i < len(values) {
		even += float64(values[i])
	}
	return sum{total: even + odd}
}

// combine applies a reduction that needs no care for rounding. As in a loop of the language,
// the least and the greatest pass over a NaN.
func combine[R int64 | float64, T Number](of abi.Reduction, result R, values []T) R {
	switch of {
	case abi.Sum:
		for _, x := range values {
			result += R(x)
		}
	case abi.Product:
		for _, x := range values {
			result *= R(x)
		}
	case abi.Min, abi.All:
		for _, x := range values {
			if R(x) < result {
				result = R(x)
			}
		}
	case abi.Max, abi.Exists:
		for _, x := range values {
			if R(x) > result {
				result = R(x)
			}
		}
	case abi.Mean, abi.Variance:
		panic("a mean has no identity")
	}
	return result
}

func (f *Fold) firstReal() float64 {
	return map[abi.Reduction]float64{abi.Product: 1, abi.Min: math.Inf(1), abi.Max: math.Inf(-1)}[f.of]
}

func (f *Fold) firstInt() int64 {
	return map[abi.Reduction]int64{abi.Product: 1, abi.All: 1, abi.Min: math.MaxInt64, abi.Max: math.MinInt64}[f.of]
}

func spreadOf[T Number](values []T) partial {
	p := partial{count: float64(len(values)), origin: float64(values[0]), whole: int64(values[0])}
	for _, x := range values {
		p.real = p.real.plus(difference(x, values[0]))
	}
	var spread sum
	mean := p.real.value() / p.count
	for _, x := range values {
		d := difference(x, values[0]) - mean
		spread = spread.plus(float64(d * d))
	}
	p.spread = spread.value()
	return p
}

// difference returns x - y, which for large ints must be taken before they are rounded.
func difference[T Number](x, y T) float64 {
	if isInt := T(1)/2 == 0; isInt && (x < 0) == (y < 0) {
		return float64(int64(x) - int64(y))
	}
	return float64(x) - float64(y)
}

// Result returns each component of the reduction of all pages, as a word of the program.
// A sum over a whole scan easily passes 32 bits, so that is an error where a loop would wrap.
func (f *Fold) Result(p *program.Program) ([]word.Word, error) {
	words := make([]word.Word, f.width)
	for n := range words {
		var total sum
		var count float64
		reals, ints := []float64{}, []int64{}
		for at := n; at < len(f.partials); at += f.width {
			page := &f.partials[at]
			if page.count > 0 {
				total, count = total.plus(page.real.value()), count+page.count
				reals, ints = append(reals, page.real.total), append(ints, page.whole)
			}
		}
		switch {
		case f.of == abi.Variance:
			words[n] = p.PackReal(f.variance(count))
		case f.of == abi.Mean:
			words[n] = p.PackReal(total.value() / count)
		case f.of == abi.Sum && f.samples.IsFloat():
			words[n] = p.PackReal(total.value())
		case f.samples.IsFloat():
			words[n] = p.PackReal(combine(f.of, f.firstReal(), reals))
		case f.samples == raster.Uint8:
			words[n] = word.Pack(combine(f.of, f.firstInt(), ints) != 0)
		default:
			whole := combine(f.of, f.firstInt(), ints)
			if words[n] = p.PackInt(whole); f.of == abi.Sum && p.UnpackInt(words[n]) != whole {
				return nil, fmt.Errorf("the sum %d does not fit in a 32-bit int; add up reals, as in sum { real(n) | … }, or compile with --long-int", whole)
			}
		}
	}
	return words, nil
}

// variance adds the spread within the pages to that between their means.
func (f *Fold) variance(count float64) float64 {
	first := f.partials[0]
	meanOf := func(page partial) float64 { // less the first value of all
		if f.samples.IsFloat() {
			return page.origin - first.origin + page.real.value()/page.count
		}
		return difference(page.whole, first.whole) + page.real.value()/page.count
	}
	var total, spread sum
	pages := slices.DeleteFunc(f.partials, func(page partial) bool { return page.count == 0 })
	for _, page := range pages {
		total = total.plus(float64(meanOf(page) * page.count))
	}
	for _, page := range pages {
		d := meanOf(page) - total.value()/count
		spread = spread.plus(page.spread).plus(float64(d * d * page.count))
	}
	return spread.value() / count
}
