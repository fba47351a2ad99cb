package cli

import (
	"context"
	"fmt"
	"io"
	"testing"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/program"
)

func TestASessionKeepsADefaultWhileWhatItFollowsStays(t *testing.T) {
	number := abi.Type{Kind: abi.Int}
	p := &program.Program{Description: abi.Description{Inputs: []abi.Input{
		{Name: "side", Type: number}, {Name: "other", Type: number}, {Name: "twice", Type: number, Formula: "2*side", Follows: []int{0}},
	}}}
	argument := func(n int64) program.Argument { return program.Argument{Set: true, Words: []word.Word{p.PackInt(n)}} }
	computations, twice := 0, int64(0)
	p.Run = func(_ context.Context, args []program.Argument, options program.Options) (*program.Result, error) {
		if args[2].Set {
			twice = p.UnpackInt(args[2].Words[0])
		} else {
			computations, twice = computations+1, 2*p.UnpackInt(args[0].Words[0])
			if options.Computed(2, argument(twice)); twice == 0 {
				_, _ = io.WriteString(options.Print, "nothing") // it is discarded
			}
		}
		return &program.Result{}, nil
	}
	s, err := NewSession(p, []program.Argument{argument(1), argument(0), {}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, step := range []struct {
		changes Changes
		want    string // the value that the run has, the computed ones that it shows, and the computations so far
	}{
		{Changes{}, "2 map[twice:[2]] 1"},
		{Changes{"other": {"5"}}, "2 map[twice:[2]] 1"},
		{Changes{"side": {"3"}}, "6 map[twice:[6]] 2"},
		{Changes{"side": {"3"}, "twice": {"9"}}, "9 map[] 2"},
		{Changes{"side": {"3"}}, "6 map[twice:[6]] 2"},
		{Changes{}, "2 map[twice:[2]] 3"},
		{Changes{"side": {"0"}}, "0 map[twice:[0]] 4"},
		{Changes{"side": {"0"}}, "0 map[twice:[0]] 5"}, // it prints, so it is not kept
	} {
		o, err := s.Run(t.Context(), step.changes, 0, Hooks{Print: io.Discard})
		if got := fmt.Sprint(twice, o.Computed, computations); err != nil || got != step.want {
			t.Errorf("after %v, got %s and %v, want %s", step.changes, got, err, step.want)
		}
	}
}
