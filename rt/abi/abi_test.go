package abi

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
)

func TestTablePlacesAreConsecutive(t *testing.T) {
	for _, table := range []Table{{}, {Images: 1}, {Globals: 1}, {Culls: 1}, {Images: 3, Globals: 5, Culls: 2}} {
		next := 0
		check := func(what string, n, place int) {
			if place != next {
				t.Errorf("in %+v, %s %d has the place %d, want %d", table, what, n, place, next)
			}
			next++
		}
		for n := range table.Images {
			for fact := range ImageFact(FactsPerImage) {
				check(fact.String()+" of image", n, table.Image(n, fact))
			}
		}
		for n := range table.Globals {
			check("global", n, table.Global(n))
		}
		for n := range table.Culls {
			for fact := range CullFact(FactsPerCull) {
				check(fact.String()+" of cull", n, table.Cull(n, fact))
			}
		}
		for n := range 3 {
			check("constant", n, table.Constant(n))
		}
	}
}

// offsets returns the name and the offset of each field of a struct, and then its size.
func offsets[Struct any]() string {
	var text strings.Builder
	t := reflect.TypeFor[Struct]()
	for field := range t.Fields() {
		fmt.Fprintf(&text, "%s %d, ", field.Name, field.Offset)
	}
	return fmt.Sprint(text.String(), "size ", t.Size())
}

func numbers[N ~int | ~uint8 | ~uint32](values ...N) string { return fmt.Sprintf("%d", values) }

func TestNumbersThatAssemblyKnows(t *testing.T) {
	const pinned = 2
	if Version != pinned {
		t.Fatalf("the numbers below are those of version %d; bring them up to version %d", pinned, Version)
	}
	layout := Layout{Pos: []int{7, 8, 9}, Shared: []int{4, 5}}
	for _, c := range []struct{ what, got, want string }{
		{"Call", offsets[Call](), "Blocks 0, End 8, Uniforms 16, Nodes 24, NodesEnd 32, Peers 40, Passes 48, Left 56, Redo 64, Visits 72, VisitsEnd 80, Log 88, size 96"},
		{"Record", offsets[Record](), "Lanes 0, Deed 8, Mask 12, size 16"},
		{"Box[float32]", offsets[Box[float32]](), "Lo 0, Hi 12, size 24"},
		{"Box[float64]", offsets[Box[float64]](), "Lo 0, Hi 24, size 48"},
		{"Node[float32]", offsets[Node[float32]](), "Box 0, Skip 24, Leaf 28, size 32"},
		{"Node[float64]", offsets[Node[float64]](), "Box 0, Skip 48, Leaf 52, size 56"},
		{"FlagsOffset", numbers(FlagsOffset), "[128]"},
		{"SlotBytes and StatusSlot", numbers(SlotBytes, StatusSlot), "[64 0]"},
		{"MaxCubes", numbers(MaxCubes), "[16777216]"},
		{"the slots of peers", numbers(layout.PeerSlot(0), layout.PeerSlot(1), layout.PeerSlots()), "[3 4 5]"},
		{"the statuses", numbers(Dead, Fresh, Starting, Active, Stabilizing, Stable, Redo), "[0 1 2 3 4 5 6]"},
		{"the verdicts", numbers(Unjudged, Open), "[0 2143289344]"},
		{"the sample types", numbers(Uint8, Int16, Uint16, Float32, Float64), "[0 1 2 3 4]"},
		{"the facts of an image", numbers(ImageAddress, ImageSampleType, ImageVoxelBytes, ImageRowBytes, ImagePlaneBytes, ImageRowSamples, ImageRowsPerPlane), "[0 1 2 3 4 5 6]"},
		{"the facts of a cull", numbers(CullVerdicts, CullRow, CullPlane, CullShift, CullLowFrom, CullLowTo, CullHighFrom, CullHighTo), "[0 1 2 3 4 5 6 7]"},
		{"FactsPerImage and FactsPerCull", numbers(FactsPerImage, FactsPerCull), "[7 8]"},
		{"the packed places", numbers(PackedPlace(0, 0), PackedPlace(0, 1), PackedPlace(1, 1), PackedPlace(2, 0), PackedPlace(1, 2), PackedPlace(2, 2)), "[0 1 2 3 4 5]"},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %s, but checked-in assembly has %s; if the change is meant, raise abi.Version", c.what, c.got, c.want)
		}
	}
}
