// Package abi is the contract between the compiler and the runtime. Whatever both must
// agree on is declared here, once: the description of a program, the numbers of its
// statuses and faults, and the memory that its vector routines read and write.
//
// Generated packages are checked in, and their assembly has these numbers written into
// it. So a change here that they would not survive must raise [Version].
//
// It imports nothing of either side. It is not a stable API.
package abi

// Version is that of the contract. A generated package compiles only with the version
// that it was generated for.
const Version = 2

// An ISA is one of the ways to run a program: portable Go, or an instruction set.
type ISA string

// The ISAs, as DIDEROT_ISA names them.
const (
	Go     ISA = "go"
	AVX2   ISA = "avx2"
	AVX512 ISA = "avx512"
	NEON   ISA = "neon"
)

// An Arch is an architecture that has vector routines, as GOARCH names it.
type Arch string

// The architectures.
const (
	AMD64 Arch = "amd64"
	ARM64 Arch = "arm64"
)

// Archs are all the architectures that have vector routines.
var Archs = []Arch{AMD64, ARM64}

// ISAs returns the instruction sets that a's routines are written for.
func (a Arch) ISAs() []ISA { return map[Arch][]ISA{AMD64: {AVX2, AVX512}, ARM64: {NEON}}[a] }

// VectorBytes returns how much of each slot a routine handles in one pass over a block.
func (isa ISA) VectorBytes() int {
	switch isa {
	case NEON:
		return SlotBytes / 4
	case AVX2:
		return SlotBytes / 2
	case AVX512, Go:
	}
	return SlotBytes
}
