package strands

import (
	"strings"
	"testing"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/program"
)

// With many workers, each would set its text aside before that has filled the room.
func TestPrintRoomHoldsForAnyWorkers(t *testing.T) {
	const room, line = 1 << 20, "sixteen letters\n"
	for _, workers := range []int{1, 64} {
		var printed strings.Builder
		r := newRun(NewCompiled(abi.Description{}, nil, nil), program.Options{Workers: workers, PrintRoom: room, Print: &printed})
		r.workers = []*Worker{{run: r}}
		for range 4 * room / len(line) {
			r.workers[0].Write(line)
		}
		if err := r.flush(); err != nil || printed.Len() != room+len(line) {
			t.Errorf("with %d workers, %d bytes are kept, or %v", workers, printed.Len(), err)
		}
	}
}
