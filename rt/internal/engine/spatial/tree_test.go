package spatial

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

const leafSize = 8

// build fits a tree to points, and returns those of each leaf.
func build(tree *Tree[float64], points [][3]float64) [][]Point[float64] {
	arranged := make([]Point[float64], len(points))
	for i, p := range points {
		arranged[i] = Point[float64]{p, int32(i)}
	}
	Arrange(arranged, leafSize, 3)
	leaves := slices.Collect(slices.Chunk(arranged, leafSize))
	tree.Regrow(0, len(leaves))
	for n, leaf := range leaves {
		for axis := range 3 {
			var coordinates []float64
			for _, p := range leaf {
				coordinates = append(coordinates, points[p.Owner][axis])
			}
			tree.Leaf(n).Lo[axis], tree.Leaf(n).Hi[axis] = Extent(coordinates)
		}
	}
	tree.Fit(0)
	return leaves
}

func TestLeavesOfALineDoNotOverlap(t *testing.T) {
	var points [][3]float64
	for _, n := range rand.New(rand.NewPCG(3, 4)).Perm(5003) {
		points = append(points, [3]float64{1, float64(n / 3)})
	}
	var tree Tree[float64]
	for n := range len(build(&tree, points)) - 1 {
		if this, next := tree.Leaf(n), tree.Leaf(n+1); this.Hi[1] > next.Lo[1] {
			t.Fatalf("leaf %d is %v, and the next %v", n, this, next)
		}
	}
}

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
			arranged := build(&tree, points)
			for range 20 {
				const reach = 1.0 / 64
				var got, want []int32
				centre := point()
				isNear := func(p [3]float64) bool {
					dx, dy, dz := centre[0]-p[0], centre[1]-p[1], centre[2]-p[2]
					return dx*dx+dy*dy+dz*dz < reach
				}
				box := Around(centre, reach)
				for leaf, at := tree.Next(0, &box); leaf >= 0; leaf, at = tree.Next(at, &box) {
					for _, p := range arranged[leaf] {
						if isNear(points[p.Owner]) {
							got = append(got, p.Owner)
						}
					}
				}
				for i, p := range points {
					if isNear(p) {
						want = append(want, int32(i))
					}
				}
				if slices.Sort(got); !slices.Equal(got, want) {
					t.Fatalf("%s of %d: got %v, want %v", name, n, got, want)
				}
			}
		}
	}
}
