package spatial

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestFindsWhatBruteForceDoes(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for name, point := range map[string]func() [3]float64{
		"a cube":       func() [3]float64 { return [3]float64{r.Float64(), r.Float64(), r.Float64()} },
		"a few places": func() [3]float64 { return [3]float64{float64(r.IntN(3)) / 8} },
		"outliers": func() [3]float64 {
			far := []float64{1e300, -math.MaxFloat64, math.Inf(1), math.NaN(), r.Float64()}
			return [3]float64{far[min(r.IntN(100), len(far)-1)], r.Float64()}
		},
	} {
		var tree Tree[float64]
		for _, n := range []int{3000, 0, 1, 9, 200} {
			points := make([][3]float64, n)
			for i := range points {
				points[i] = point()
			}
			tree.Build(points)
			for range 20 {
				const reach = 1.0 / 64
				var got, want []int32
				centre := point()
				for item, at := tree.Next(0, reach, centre); item >= 0; item, at = tree.Next(at, reach, centre) {
					got = append(got, tree.Order[item])
				}
				for i, p := range points {
					if dx, dy, dz := centre[0]-p[0], centre[1]-p[1], centre[2]-p[2]; dx*dx+dy*dy+dz*dz < reach {
						want = append(want, int32(i))
					}
				}
				if slices.Sort(got); !slices.Equal(got, want) || len(tree.Order) != n {
					t.Fatalf("%s of %d: got %v, want %v", name, n, got, want)
				}
			}
		}
	}
}
