package programs

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

var (
	randomCount = flag.Int("programs", 24, "how many random programs of each kind to try")
	firstSeed   = flag.Uint64("seed", 1, "the seed of the first random program")
)

// precisions lists the flags for each width of ints and reals.
var precisions = [][]string{nil, {"--double"}, {"--long-int"}, {"--double", "--long-int"}}

// switches turns off each transformation now and then. Split stays on, since without
// it some of these programs are too large.
var switches = [][]string{nil, {"--without", "slice"}, nil, {"--without", "shift"}, nil, {"--without", "hoist"}, {"--without", "nest,known"}}

// A randomProgram is source text, and a check of what it gives on one path.
type randomProgram struct {
	source string
	check  func(t *testing.T, p program, isa string)
}

// testRandom holds every path against an evaluator that knows nothing of the compiler.
func testRandom(t *testing.T, generate func(r dice, flags []string) randomProgram) {
	const perBuild = 100
	for start := 0; start < *randomCount; start += perBuild {
		b := bundle{emulateEvery: 7} // which comes to every precision
		var tests []func()
		for n := start; n < min(start+perBuild, *randomCount); n++ {
			seed := *firstSeed + uint64(n)
			flags := slices.Concat(precisions[seed%uint64(len(precisions))], switches[seed%uint64(len(switches))])
			random := generate(dice{rand.New(rand.NewPCG(seed, 0))}, flags)
			compiled, err := lowered(random.source, flags...)
			if err != nil {
				t.Fatalf("seed %d, with the flags %v: %v\n%s", seed, flags, err, random.source)
			}
			if seed%3 == 0 {
				compiled.PieceSize = 5
			}
			p := b.addLowered(t, compiled)
			tests = append(tests, func() {
				if !t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
					eachISA(t, func(t *testing.T, isa string) { random.check(t, p, isa) })
				}) {
					t.Logf("with the flags %v:\n%s", flags, random.source)
				}
			})
		}
		b.build(t)
		for _, test := range tests {
			test()
		}
	}
}

type dice struct{ *rand.Rand }

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }
