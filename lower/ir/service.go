package ir

import "github.com/godiderot/diderot/rt/abi"

// A Service is work that the runtime does for an Ask or a Tell.
type Service struct {
	Name     string // of the function in package engine, which takes the worker and the operands
	Fails    bool   // so it takes the number of a site too
	Obstacle Reason // what users are told if a strand needs it, since lanes cannot call the runtime
}

func (s *Service) String() string { return s.Name }

// The services, with their operands.
var (
	// Regrid takes a handle and a step for each axis, and gives a grid. With no steps it gives
	// the handle's own grid, which keeps no samples alive.
	Regrid = &Service{"Regrid", true, "it makes a grid with other steps"}
	// Blur takes a handle, its border, a deviation for each axis, and what lies outside.
	Blur = &Service{Name: "Blur", Fails: true}
	// Prefilter takes a handle and the degree of a spline.
	Prefilter = &Service{Name: "Prefilter", Fails: true}
	// Keep takes the handles whose samples are still needed, and frees those of all other stages.
	Keep = &Service{Name: "Keep"}
	// PlaceOn takes the grid that the first strands are on.
	PlaceOn = &Service{Name: "PlaceOn"}
	// NoteDefault takes the number of an input whose default may have been computed, and its components.
	NoteDefault = &Service{Name: "NoteDefault"}
	// NoteDefaultSeq is NoteDefault for a dynamic sequence.
	NoteDefaultSeq = &Service{Name: "NoteDefaultSeq"}
	// Label takes a handle, its border, whether an index has a sample, the real that was read there, and the index.
	Label = &Service{"Label", true, "a label is not a whole number below 2²⁴"}

	// SetElement takes a sequence, whether it may be changed in place, an index and the element.
	SetElement = &Service{"SetElement", false, "it changes a sequence"}
	// Reverse takes a sequence and the width of an element.
	Reverse = &Service{"Reverse", false, "it builds a sequence"}
	// Sort takes a sequence and whether it has reals.
	Sort = &Service{"Sort", false, "it builds a sequence"}
	// Bins takes the range of a histogram and its number of bins, and gives their zeros.
	Bins = &Service{"Bins", true, "it makes a histogram"}
	// Tally takes those counts, the range and a value, and counts that in place.
	Tally = &Service{"Tally", false, "it makes a histogram"}
)

// Ask emits a service that has a result of type t.
func (b *Builder) Ask(s *Service, t Type, args ...*Value) *Value {
	v := Value{Op: Ask, Type: t, Aux: s, Args: args}
	if s.Fails {
		v.N = int64(b.Program.Site(abi.Refused, b.Pos).Number)
	}
	return b.Emit(v)
}

// Tell emits a service that has no result.
func (b *Builder) Tell(s *Service, args ...*Value) { b.Emit(Value{Op: Tell, Aux: s, Args: args}) }
