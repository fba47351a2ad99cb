package programs

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
)

// The largest errors of an eigensystem, in units in the last place: of the residual
// Av - λv against the matrix's norm, which bounds the error of λ too, and of the basis's
// dot products against 1. docs/performance.md quotes them.
const residualULPs, basisULPs = 4, 6

// symmetricMatrices returns matrices of all scales, many with eigenvalues that are equal
// or nearly so.
func symmetricMatrices(n int, round func(float64) float64) (entries []float64) {
	r := rand.New(rand.NewPCG(7, 8))
	for k := range 4000 {
		m, scale, shift := make([]float64, n*n), math.Exp2(float64(r.IntN(160)-80)), float64(r.IntN(3)-1)
		for range 1 + k%n { // a sum of few outer products has equal eigenvalues
			v, weight := []float64{r.NormFloat64(), r.NormFloat64(), r.NormFloat64() * float64(k%5)}, r.NormFloat64()*math.Exp2(-float64(r.IntN(1+k%30)))
			for i := range m {
				m[i] += weight * (v[i/n] * v[i%n])
			}
		}
		for i, x := range m {
			if i/n == i%n {
				x += shift
			}
			entries = append(entries, round(x*scale))
		}
	}
	return entries
}

// exactDot returns u•v - x*y, rounded once.
func exactDot(u, v []float64, x, y float64) float64 {
	product := func(a, b float64) *big.Float {
		return new(big.Float).SetPrec(300).Mul(big.NewFloat(a), big.NewFloat(b))
	}
	sum := product(-x, y)
	for i := range u {
		sum.Add(sum, product(u[i], v[i]))
	}
	result, _ := sum.Float64()
	return result
}

func TestEigensystems(t *testing.T) {
	const source = `#version 2.0
input tensor[N,N][] matrices;
strand S(tensor[N,N] m) { output real[N] values = evals(m); output vecN[N] vectors = evecs(m); update { stabilize; } }
create_array { S(m) | m in matrices }`
	var b bundle
	var programs []program
	for k := range 4 {
		programs = append(programs, b.add(t, strings.ReplaceAll(source, "N", fmt.Sprint(2+k%2)), precisions[k/2]...))
	}
	b.build(t)
	for k, p := range programs {
		n, ulp, round := 2+k%2, 0x1p-23, func(x float64) float64 { return float64(float32(x)) }
		if k >= 2 {
			ulp, round = 0x1p-52, func(x float64) float64 { return x }
		}
		entries, file := symmetricMatrices(n, round), filepath.Join(t.TempDir(), "matrices.nrrd")
		writeFile(t, file, fmt.Sprintf("NRRD0001\ntype: double\ndimension: 2\nsizes: %d %d\nencoding: ascii\n\n%s", n*n, len(entries)/n/n, strings.Trim(fmt.Sprint(entries), "[]")))
		eachISA(t, func(t *testing.T, isa string) {
			o := p.run(t, isa, "-matrices", file)
			values, vectors := o.output(t, "values").Values, o.output(t, "vectors").Values
			residual, basis := 0.0, 0.0
			for i, value := range values {
				first, v := i/n*n, vectors[i*n:][:n]
				if i > first && value > values[i-1] {
					t.Fatalf("the eigenvalues %v are out of order", values[first:][:n])
				}
				norm, square := max(values[first], -values[first+n-1], math.SmallestNonzeroFloat64), 0.0
				for j := range n {
					d := exactDot(entries[(first+j)*n:][:n], v, value, v[j]) / norm
					square += d * d
					basis = max(basis, math.Abs(exactDot(v, vectors[(first+j)*n:][:n], 1, map[bool]float64{true: 1}[first+j == i]))/ulp)
				}
				residual = max(residual, math.Sqrt(square)/ulp)
			}
			if t.Logf("%d×%d, ulp %g: residual %.1f, basis %.1f", n, n, ulp, residual, basis); !(residual <= residualULPs && basis <= basisULPs) {
				t.Errorf("want at most %d and %d", residualULPs, basisULPs)
			}
		})
	}
}
