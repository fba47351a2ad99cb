package programs

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// A mathCase is a function, the range of its operands, and its largest error in
// units in the last place. docs/performance.md quotes the bounds.
type mathCase struct {
	call   string
	want   func(x, y float64) float64
	lo, hi float64 // of x; or of its exponent, for a wide case
	wide   bool
	ulps   float64
}

func ofX(f func(float64) float64) func(x, _ float64) float64 {
	return func(x, _ float64) float64 { return f(x) }
}

var mathCases = []mathCase{
	{"exp(x)", ofX(math.Exp), -100, 88, false, 2},
	{"log(x)", ofX(math.Log), -120, 127, true, 2},
	{"log(x)", ofX(math.Log), 0.5, 2, false, 2},
	{"exp(x)", exactExp, 709, 710, false, 2},    // where float64 overflows
	{"log(x)", exactLog, -1074, -1000, true, 2}, // and where it is subnormal
	{"log10(x)", func(x, _ float64) float64 { return exactLog(x, 0) * math.Log10E }, -1074, -1000, true, 3},
	{"pow(x, 0.25)", fourthRoot, -1074, -1000, true, 3},
	{"log2(x)", func(x, _ float64) float64 { return math.Log(x) * math.Log2E }, 0.1, 9, false, 3},
	{"log10(x)", func(x, _ float64) float64 { return math.Log(x) * math.Log10E }, -120, 127, true, 3},
	{"sin(x)", ofX(math.Sin), -100, 100, false, 3},
	{"cos(x)", ofX(math.Cos), -9e4, 9e4, false, 3},
	{"tan(x)", ofX(math.Tan), -10, 10, false, 5},
	{"atan(x)", ofX(math.Atan), -4, 4, false, 3},
	{"asin(x)", func(x, _ float64) float64 { return math.Atan2(x, math.Sqrt((1-x)*(1+x))) }, -1, 1, false, 4},
	{"acos(x)", func(x, _ float64) float64 { return math.Atan2(math.Sqrt((1-x)*(1+x)), x) }, -1, 1, false, 4},
	{"atan2(x, y)", math.Atan2, -9, 9, false, 4},
	{"sinh(x)", exactSinh, -3, 3, false, 2},
	{"sinh(x)", exactSinh, -149, 7, true, 2},
	{"sinh(x)", exactSinh, -90, -88, false, 2}, // where exp overflows in float32
	{"sinh(x)", exactSinh, 709, 711, false, 2}, // and in float64
	{"cosh(x)", exactCosh, -3, 3, false, 2},
	{"cosh(x)", exactCosh, -30, 7, true, 2},
	{"cosh(x)", exactCosh, 88, 90, false, 2},
	{"cosh(x)", exactCosh, -711, -709, false, 2},
	{"tanh(x)", ofX(math.Tanh), -3, 3, false, 4},
	{"tanh(x)", ofX(math.Tanh), -149, 12, true, 4},
	{"sign(x)", exactSign, -2, 2, false, 0},
	{"erf(x)", ofX(math.Erf), -4, 4, false, 4},
	{"erfc(x)", ofX(math.Erfc), -3, 9, false, 6},
	{"pow(x, y)", exactPow, -12, 12, true, 3},
	{"fmod(x, y)", math.Mod, -999, 999, false, 0},
	{"round(x)", ofX(math.Round), -9, 9, false, 0},
}

func exactSign(x, _ float64) float64 {
	if x == 0 || math.IsNaN(x) {
		return math.Abs(x)
	}
	return math.Copysign(1, x)
}

// exactPow is math.Pow without the errors of its repeated multiplication.
func exactPow(x, y float64) float64 {
	whole, fraction := math.Modf(y)
	if !(x > 1e-30 && x < 1e30 && math.Abs(y) < 20) {
		return math.Pow(x, y)
	}
	power := new(big.Float).SetPrec(200).SetFloat64(math.Pow(x, fraction))
	for range int(math.Abs(whole)) {
		if whole > 0 {
			power.Mul(power, big.NewFloat(x))
		} else {
			power.Quo(power, big.NewFloat(x))
		}
	}
	result, _ := power.Float64()
	return result
}

// exactSinh and exactCosh stand in for package math, whose functions overflow too early.
func exactSinh(x, _ float64) float64 { return everyOtherExpTerm(x, x, 1) }

func exactCosh(x, _ float64) float64 { return everyOtherExpTerm(x, 1, 0) }

func exactExp(x, _ float64) float64 {
	if x > 1 && x < 1000 {
		return exactSinh(x, 0) + exactCosh(x, 0)
	}
	return math.Exp(x)
}

// exactLog and fourthRoot stand in for package math too, which on amd64 is wrong for subnormal numbers.
func exactLog(x, _ float64) float64 {
	if fraction, exponent := math.Frexp(x); x > 0 && x < 0x1p-1000 {
		return math.Log(fraction) + float64(exponent)*math.Ln2
	}
	return math.Log(x)
}

func fourthRoot(x, _ float64) float64 {
	if x > 0 {
		return math.Sqrt(math.Sqrt(x))
	}
	return math.Pow(x, 0.25)
}

// everyOtherExpTerm sums xᵏ/k! in steps of two, given the first term and its k.
func everyOtherExpTerm(x, first float64, k int) float64 {
	if !(math.Abs(x) < 1000) {
		return first * x * x * math.Inf(1)
	}
	term := new(big.Float).SetPrec(200).SetFloat64(first)
	sum, factor := new(big.Float).Copy(term), big.NewFloat(x)
	for ; k < 40+2*int(math.Abs(x)); k += 2 {
		term.Mul(term, factor).Mul(term, factor).Quo(term, big.NewFloat(float64((k+1)*(k+2))))
		sum.Add(sum, term)
	}
	result, _ := sum.Float64()
	return result
}

var specialValues = []float64{0, math.Copysign(0, -1), 1, -1, 0.5, -0.5, 2, -3, 1e-40, 1e30, -1e30, math.Inf(1), math.Inf(-1), math.NaN()}

// operands returns pairs of x and y: random ones, and then all pairs of special values.
func (c mathCase) operands(round func(float64) float64) (pairs []float64) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		x := c.lo + r.Float64()*(c.hi-c.lo)
		if c.wide {
			x = math.Exp2(x)
		}
		pairs = append(pairs, round(x), round(r.Float64()*18-9))
	}
	for _, x := range specialValues {
		for _, y := range specialValues {
			pairs = append(pairs, round(x), round(y))
		}
	}
	return pairs
}

func TestMathFunctions(t *testing.T) {
	source := "#version 2.0\ninput vec2[] pairs; input int which;\nstrand S(real x, real y) { output real z = 0; update {\n"
	for n, c := range mathCases {
		source += fmt.Sprintf("if (which == %d) z = %s;\n", n, c.call)
	}
	source += "stabilize; } }\ncreate_array { S(p[0], p[1]) | p in pairs }"
	var b bundle
	single, double := b.add(t, source), b.add(t, source, "--double")
	b.build(t)
	for _, isa := range isas {
		t.Run(isa, func(t *testing.T) {
			for n, c := range mathCases {
				c.check(t, single, isa, n, 24, func(x float64) float64 { return float64(float32(x)) })
				c.ulps += 2 * min(1, c.ulps) // package math has errors of its own at this precision
				c.check(t, double, isa, n, 53, func(x float64) float64 { return x })
			}
		})
	}
}

func (c mathCase) check(t *testing.T, p program, isa string, which, bits int, round func(float64) float64) {
	pairs, file := c.operands(round), filepath.Join(t.TempDir(), "pairs.nrrd")
	writeFile(t, file, fmt.Sprintf("NRRD0001\ntype: double\ndimension: 2\nsizes: 2 %d\nencoding: ascii\n\n%s", len(pairs)/2, strings.Trim(fmt.Sprint(pairs), "[]")))
	isCircular := slices.Contains([]string{"sin(x)", "cos(x)", "tan(x)"}, c.call)
	for i, got := range p.run(t, isa, "-pairs", file, "-which", fmt.Sprint(which)).output(t, "z").Values {
		x, y := pairs[2*i], pairs[2*i+1]
		want := c.want(x, y)
		_, exponent := math.Frexp(want)
		if isCircular && bits == 53 { // near a zero, package math is right only to an absolute error
			exponent = max(exponent, 0)
		}
		ulp := math.Ldexp(1, max(exponent, map[int]int{24: -125, 53: -1021}[bits])-bits)
		if got == 0 && want == 0 && math.Signbit(got) != math.Signbit(want) {
			t.Errorf("with %d bits, %s at %v, %v is a zero of the wrong sign", bits, c.call, x, y)
			return
		}
		if got != round(want) && !(math.IsNaN(got) && math.IsNaN(want)) && !(math.Abs(got-want) <= c.ulps*ulp) {
			t.Errorf("with %d bits, %s at %v, %v is %v, want %v: off by %.1f ulps", bits, c.call, x, y, got, want, math.Abs(got-want)/ulp)
			return
		}
	}
}
