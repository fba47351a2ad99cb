package strands

import (
	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/engine/word"
)

// prepare brings what the methods read up to date with the globals.
func (r *run) prepare(w *Worker) {
	if r.code.Prepare != nil {
		r.code.Prepare(w)
	}
	if r.path != abi.Go {
		r.fillUniforms(r.code.Uniforms(w))
	}
}

// fillUniforms writes the table that the routines read.
func (r *run) fillUniforms(globals []word.Word) {
	table, constants := abi.Table{Images: len(r.images), Globals: len(globals), Culls: len(r.culls)}, r.vector.Needs.Constants
	set := func(place int, x word.Word) { setUniform(r.uniforms, place, x) }
	if r.uniforms == nil { // all but the globals stay as they are for the whole run
		r.uniforms = word.Aligned(wordsPerSlot * (table.Constant(len(constants)) + 1))
		for n, g := range r.images {
			setFacts(r.uniforms, n, g)
		}
		for n, c := range r.culls {
			for fact, x := range c.Facts(r.PackReal) {
				set(table.Cull(n, abi.CullFact(fact)), x)
			}
		}
		for n, x := range constants {
			set(table.Constant(n), word.Word(x))
		}
	}
	for n, x := range globals {
		set(table.Global(n), x)
	}
}

const wordsPerSlot = abi.SlotBytes / 8

func setUniform(uniforms []word.Word, place int, x word.Word) {
	*(*[wordsPerSlot]word.Word)(uniforms[wordsPerSlot*place:]) = [...]word.Word{x, x, x, x, x, x, x, x}
}

// setFacts writes those of the image with some number.
func setFacts(uniforms []word.Word, image int, samples *probe.Samples) {
	for fact, x := range probe.Facts(samples) {
		setUniform(uniforms, abi.Table{}.Image(image, abi.ImageFact(fact)), x)
	}
}
