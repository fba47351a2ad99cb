package abi

// A Table gives the order of the uniforms, the numbers that are the same for all strands:
// the facts of each image, the globals that routines read, the facts of each cull, and the
// routines' constants. Each is repeated to fill [SlotBytes], so that it can be a vector operand.
type Table struct{ Images, Globals, Culls int }

// Image returns the place of a fact of image n.
func (t Table) Image(n int, fact ImageFact) int { return n*FactsPerImage + int(fact) }

// Global returns the place of global n.
func (t Table) Global(n int) int { return t.Image(t.Images, 0) + n }

// Cull returns the place of a fact of cull n.
func (t Table) Cull(n int, fact CullFact) int {
	return t.Global(t.Globals) + n*FactsPerCull + int(fact)
}

// Constant returns the place of constant n.
func (t Table) Constant(n int) int { return t.Cull(t.Culls, 0) + n }

// An ImageFact is something that a routine must know to read an image.
type ImageFact int

// The facts of an image. The last has 32 bits, and the others 64.
const (
	ImageAddress ImageFact = iota
	ImageSampleType
	ImageVoxelBytes
	ImageRowBytes
	ImagePlaneBytes
	ImageRowSamples
	ImageRowsPerPlane
)

// FactsPerImage counts them.
const FactsPerImage = int(ImageRowsPerPlane) + 1

func (f ImageFact) String() string {
	return [FactsPerImage]string{"address", "sampleType", "voxelBytes", "rowBytes", "planeBytes", "rowSamples", "rowsPerPlane"}[f]
}

// A SampleType is a type of sample that probes read in place.
type SampleType uint8

// The sample types.
const (
	Uint8 SampleType = iota
	Int16
	Uint16
	Float32
	Float64
)

func (t SampleType) String() string {
	return [...]string{"Uint8", "Int16", "Uint16", "Float32", "Float64"}[t]
}

// SampleTypes returns those that a program may be given. Only with 64-bit reals is Float64 one.
func SampleTypes(double bool) []SampleType {
	if double {
		return []SampleType{Uint8, Int16, Uint16, Float32, Float64}
	}
	return []SampleType{Uint8, Int16, Uint16, Float32}
}

// A Border says what a probe reads outside its image.
type Border uint8

// The borders.
const (
	NoBorder Border = iota // as Clamp, but the run warns
	Clamp
	Mirror
	Wrap
)

func (b Border) String() string { return [...]string{"NoBorder", "Clamp", "Mirror", "Wrap"}[b] }

// PackedWidth is the components of a voxel in the packed copy of an image of symmetric 3×3 matrices.
const PackedWidth = 6

// PackedPlace returns which of them a matrix has in row i and column j.
func PackedPlace(i, j int) int { return max(i, j)*(max(i, j)+1)/2 + min(i, j) }
