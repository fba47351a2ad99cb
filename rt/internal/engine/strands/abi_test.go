package strands

import (
	"slices"
	"testing"
	"unsafe"

	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/engine/spatial"
)

// Assembly that users have checked in holds these numbers, so none may change.
func TestWhatKernelsKnow(t *testing.T) {
	var f Frame
	var single spatial.Node[float32]
	var double spatial.Node[float64]
	if unsafe.Sizeof(f.Blocks) != 8 {
		t.Skip("there are no kernels for 32-bit machines")
	}
	for name, numbers := range map[string][2][]uintptr{
		"frame": {
			{
				unsafe.Offsetof(f.Blocks), unsafe.Offsetof(f.End), unsafe.Offsetof(f.Uniforms), unsafe.Offsetof(f.Nodes), unsafe.Offsetof(f.Last),
				unsafe.Offsetof(f.Peers), unsafe.Offsetof(f.Passes), unsafe.Offsetof(f.Left), unsafe.Offsetof(f.Redo),
				unsafe.Offsetof(f.Visits), unsafe.Offsetof(f.VisitsEnd), FlagsOffset,
			},
			{0, 8, 16, 24, 32, 40, 48, 56, 64, 72, 80, 128},
		},
		"nodes": {
			{unsafe.Offsetof(single.Skip), unsafe.Offsetof(single.Leaf), unsafe.Sizeof(single), unsafe.Offsetof(double.Skip), unsafe.Sizeof(double)},
			{24, 28, 32, 48, 56},
		},
		"statuses": {
			{uintptr(Dead), uintptr(Fresh), uintptr(Starting), uintptr(Active), uintptr(Stabilizing), uintptr(Stable), uintptr(Redo)},
			{0, 1, 2, 3, 4, 5, 6},
		},
		"culls": {{probe.Unjudged, probe.Settled, probe.MaxBricks}, {0, 2, 1 << 24}},
		"sample types": {
			{uintptr(probe.Uint8), uintptr(probe.Int16), uintptr(probe.Uint16), uintptr(probe.Float32), uintptr(probe.Float64)},
			{0, 1, 2, 3, 4},
		},
	} {
		if !slices.Equal(numbers[0], numbers[1]) {
			t.Errorf("%s: got %v, want %v", name, numbers[0], numbers[1])
		}
	}
}
