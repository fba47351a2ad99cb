package main

import (
	"fmt"
	"math"
	"strconv"

	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/dev/doctable"
	"github.com/godiderot/diderot/cmd/internal/dev/workload"
)

// A hotProbe is one that takes most of some benchmark's time.
type hotProbe struct {
	like, image, shape, kernel, expr string
	taps, components, orders         int
}

var hotProbes = []hotProbe{
	{"vr-lite-cam", "ct.nrrd", "", "bspln3", "F", 4, 1, 1},
	{"dec-grad", "dodeca.nrrd", "", "bspln5", "F", 6, 1, 1},
	{"canny", "ct.nrrd", "", "c4hexic", "∇⊗∇⊗∇F", 6, 1, 4},
	{"rsvr", "dti.nrrd", "3,3", "bspln3", "F", 4, 9, 1},
	{"det-hess", "dti.nrrd", "3,3", "bspln3", "∇⊗∇⊗F", 4, 9, 3},
}

// probing does little but probe, once in each step of its probingStrands.
const probing = `#version 2.0
input int steps;
field#%d(3)[%s] F = %s ⊛ load_image(%q);
strand S(vec3 origin) {
    int n = 0;
    output real total = 0;
    update {
        total += |(%s)(origin + [0, 0, real(n)/steps])|;
        n += 1;
        if (n == steps) stabilize;
    }
}
create_array { S([i, j, 0]/128.0 - [0.5, 0.5, 0.5]) | j in 0..127, i in 0..127 }`

const probingStrands = 128 * 128

// vectors is a path, with loops that do nothing but load or multiply its vectors.
type vectors struct {
	isa               string
	lanes             float64
	loadLoop, fmaLoop func(passes int)
}

const instructionsInAPass = 12

var noVectors = vectors{isa: "go", lanes: 1}

// loads returns the fewest that a strand needs: each row of its voxels lies apart.
func (p hotProbe) loads(lanes float64) float64 {
	return float64(p.taps*p.taps) * math.Ceil(float64(p.taps*p.components)/lanes)
}

// fmas returns the vector multiplications for each strand, to sum along y, z and x.
func (p hotProbe) fmas(lanes float64) float64 {
	sums := p.orders * (p.orders + 1) / 2
	return float64(p.taps*p.components*(p.taps*p.taps*p.orders+p.taps*sums+sums)) / lanes
}

// limits returns how far the widest routines are from the rates at which the CPU can
// load vectors from its first cache, and multiply them.
func (t *track) limits() (doctable.Table, error) {
	table := doctable.Table{{"probe", "as in", "ns", "loads", "FMAs", "over the load limit", "over the FMA limit"}}
	v, steps := widest(), 256
	if t.Tiny {
		steps = 1
	}
	for _, p := range hotProbes {
		if t.named(p.like) == nil {
			continue
		}
		text := fmt.Sprintf(probing, p.taps-2, p.shape, p.kernel, p.image, p.expr)
		executable, err := t.build(&workload.Benchmark{Source: compile.Source{Text: text}, Data: []string{p.image}}, t.ours)
		if err != nil {
			return nil, err
		}
		// The difference of two runs leaves out all but the steps.
		short := &entrant{executable: executable, isa: v.isa, workers: 1, args: []string{"-steps", strconv.Itoa(steps)}}
		long := &entrant{executable: executable, isa: v.isa, workers: 1, args: []string{"-steps", strconv.Itoa(3 * steps)}}
		if err := t.race(short, long); err != nil {
			return nil, err
		}
		seconds := (long.seconds - short.seconds) / float64(2*steps*probingStrands)
		loads, fmas := p.loads(v.lanes), p.fmas(v.lanes)
		table = append(table, []string{
			fmt.Sprintf("`%s`, `%s ⊛ image(3)[%s]`", p.expr, p.kernel, p.shape), p.like, figure("%.1f", 1e9*seconds),
			figure("%.0f", loads), figure("%.0f", fmas),
			times(seconds / loads / t.secondsEach(v.loadLoop)), times(seconds / fmas / t.secondsEach(v.fmaLoop)),
		})
	}
	return table, nil
}

// secondsEach returns the best time for one instruction of a loop.
func (t *track) secondsEach(loop func(passes int)) float64 {
	if loop == nil {
		return math.NaN()
	}
	const passes = 1 << 18
	best, _ := workload.Track{Runs: 4 * t.Runs}.Fastest(workload.Unhurried, func() error { loop(passes); return nil })
	return best[0].Seconds() / (instructionsInAPass * passes)
}
