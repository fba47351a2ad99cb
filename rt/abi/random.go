package abi

// The builtin random must give the same numbers in the compiler, in portable code and in
// vector routines, so its hash is defined here.
const (
	// HashBits is the number of bits of a Hash. Every real holds that many exactly.
	HashBits = 24
	// HashSeed keeps the hash of two zeros from being zero.
	HashSeed = 0x9e3779b9
)

// MixSteps scramble 32 bits: each is x ^= x>>Shift, and then x *= Factor. They are those of
// Chris Wellons's hash lowbias32.
var MixSteps = [...]struct {
	Shift  int
	Factor uint32
}{{16, 0x7feb352d}, {15, 0x846ca68b}, {16, 1}}

func mix(x uint32) uint32 {
	for _, step := range MixSteps {
		x = (x ^ x>>step.Shift) * step.Factor
	}
	return x
}

// Hash returns a number below 1<<HashBits that looks random. It does not depend on the size
// of the program's ints.
func Hash(a, b int64) int64 {
	narrow := func(n int64) uint32 { return uint32(n) ^ mix(uint32((n-int64(int32(n)))>>32)) } // n itself, if it has 32 bits
	x, y := narrow(a), narrow(b)
	return int64(mix(mix(mix(x+HashSeed)^y)+x) >> (32 - HashBits))
}
