// Package kernel defines the reconstruction kernels. It is not a stable API.
package kernel

import (
	"math"
	"math/big"
	"slices"
	"strings"
)

// A Kernel is an even piecewise polynomial.
type Kernel struct {
	Name       string
	Doc        string
	Continuity int
	Overstated bool     // it has fewer continuous derivatives than that
	pieces     []string // on [0,1), [1,2), …: the coefficients of 1, x, x², …; nil for a box
}

var (
	tent = []string{"1 -1"}
	ctmr = []string{"1 0 -5/2 3/2", "2 -4 5/2 -1/2"}
)

// These kernels have one tap, which is the voxel at ⌊x + ½⌋.
var (
	Nearest = &Kernel{Name: "nearest", Doc: "The nearest sample."}
	// Label gives that sample as an int. Only the builtin label uses it.
	Label = &Kernel{Name: "label"}
)

// Index reads no voxel. Its field is the position's index in the image, so that in a formula
// toIndex and inside find the element of a grid as exactly as probes do.
var Index = &Kernel{Name: "index"}

// All lists the kernels.
var All = []*Kernel{
	Nearest,
	{"tent", "Linear interpolation.", 0, false, tent},
	{"ctmr", "The Catmull-Rom cubic, which passes through the samples.", 1, false, ctmr},
	{"bspln3", "The cubic B-spline, which smooths.", 2, false, []string{"2/3 0 -1 1/2", "4/3 -2 1 -1/6"}},
	{"bspln5", "The quintic B-spline, which smooths more.", 4, false, []string{
		"11/20 0 -1/2 0 1/4 -1/12",
		"17/40 5/8 -7/4 5/4 -3/8 1/24",
		"81/40 -27/8 9/4 -3/4 1/8 -1/120",
	}},
	{"c4hexic", "A sixth-degree kernel that smooths little.", 4, false, []string{
		"69/80 0 -23/16 0 19/16 -7/12 1/16",
		"3/160 35/8 -341/32 10 -147/32 25/24 -3/32",
		"1539/160 -189/8 747/32 -12 109/32 -61/120 1/32",
	}},
	{"c1tent", "tent, declared to have one derivative.", 1, true, tent},
	{"c2tent", "tent, declared to have two derivatives.", 2, true, tent},
	{"c2ctmr", "ctmr, declared to have two derivatives.", 2, true, ctmr},
}

// Named returns the kernel with this name.
func Named(name string) *Kernel {
	return All[slices.IndexFunc(All, func(k *Kernel) bool { return k.Name == name })]
}

func (k *Kernel) String() string { return k.Name }

// Reach returns s, where the kernel is zero outside (-s, s). A probe at x has the samples that
// it needs if s-1 ≤ x ≤ size-s, where for one tap x has been rounded.
func (k *Kernel) Reach() int { return max(1, len(k.pieces)) }

// Taps returns the number of voxels along an axis that a probe reads.
func (k *Kernel) Taps() int { return max(1, 2*len(k.pieces)) }

// Interpolates reports whether k's field has the value of each sample at its voxel.
func (k *Kernel) Interpolates() bool { return k.Weight(k.Reach()-1, 0)[0] == 1 }

// Weight returns the coefficients, in the fraction f of a position, of a
// derivative of the weight of a tap. Tap 0 is the voxel Reach-1 below the position.
//
// The piece is expanded around f in exact arithmetic: as they are written, the
// outer pieces cancel badly in float32.
func (k *Kernel) Weight(tap, order int) []float64 {
	if k.pieces == nil {
		return []float64{1}[min(order, 1):]
	}
	// The weight is h(|f - offset|), and |f - offset| = sign*f + distance.
	offset := int64(tap - k.Reach() + 1)
	sign, distance, piece := int64(1), -offset, -offset
	if offset > 0 {
		sign, distance, piece = -1, offset, offset-1
	}
	var poly []*big.Rat
	for _, text := range slices.Backward(strings.Fields(k.pieces[piece])) { // Horner's rule
		carry, _ := new(big.Rat).SetString(text)
		for i, c := range poly {
			poly[i], carry = carry.Add(carry, scaled(c, distance)), scaled(c, sign)
		}
		poly = append(poly, carry)
	}
	var coefficients []float64
	for power := order; power < len(poly); power++ {
		c := poly[power]
		for factor := power; factor > power-order; factor-- {
			c = scaled(c, int64(factor))
		}
		x, _ := c.Float64()
		coefficients = append(coefficients, x)
	}
	return coefficients
}

func scaled(x *big.Rat, factor int64) *big.Rat { return new(big.Rat).Mul(x, big.NewRat(factor, 1)) }

// Gain returns a bound on the sum of the sizes of the weights of a derivative, and the
// sum of the sizes of their coefficients, which bounds their rounding errors.
func (k *Kernel) Gain(order int) (weights, coefficients float64) {
	for tap := range k.Taps() {
		for _, c := range k.Weight(tap, order) {
			coefficients += math.Abs(c)
		}
	}
	return k.gain(order, false), coefficients
}

// DifferenceGain is the first result of Gain, for a derivative that is written as a weighted sum of
// the differences of neighbouring samples. For the first derivative, those weights add up to 1.
func (k *Kernel) DifferenceGain(order int) float64 { return k.gain(order, true) }

func (k *Kernel) gain(order int, ofDifferences bool) float64 {
	const steps, between = 256, 1.001 // the sum is smooth at its peak
	var sums, running [steps + 1]float64
	for tap := range k.Taps() {
		poly := k.Weight(tap, order)
		for i := range sums {
			weight := 0.0
			for _, c := range slices.Backward(poly) {
				weight = float64(weight*float64(i)/steps) + c
			}
			if running[i] += weight; ofDifferences { // a difference has the weights of all the taps before it
				weight = running[i]
			}
			sums[i] += math.Abs(weight)
		}
	}
	return slices.Max(sums[:]) * between
}
