package memory_test

import (
	"errors"
	"os"
	"os/exec"
	"sync"
	"testing"

	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// Each look at the system borrows the room that it asks for. The limit has room for
// one look, and not for two.
func TestChecksDoNotCrowdEachOtherOut(t *testing.T) {
	const limited = "DIDEROT_TEST_LIMITED"
	if os.Getenv(limited) == "" {
		cmd := exec.CommandContext(t.Context(), "sh", "-c", `ulimit -d 1500000 && exec "$@"`, "sh", os.Args[0], "-test.run=^"+t.Name()+"$")
		cmd.Env = append(cmd.Environ(), limited+"=1", "GOMAXPROCS=4")
		if output, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, output)
		}
		return
	}
	var workers sync.WaitGroup
	errs := make([]error, 4)
	for i := range errs {
		workers.Go(func() {
			for pass := 0; pass < 10000 && errs[i] == nil; pass++ {
				errs[i] = memory.Check(700 << 20)
			}
		})
	}
	workers.Wait()
	if err := errors.Join(errs...); err != nil {
		t.Error(err)
	}
	if memory.Check(1500<<20) == nil {
		t.Error("there is room for more than the limit")
	}
}
