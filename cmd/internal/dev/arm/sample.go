package main

import (
	"errors"
	"fmt"
)

// A sample is some of the equal parts that a program's strands are cut into.
type sample struct{ taken, of int }

var everything = sample{1, 1}

// noStrands are the arguments for the smallest part. It is empty unless there are a million strands.
var noStrands = []string{"--shard", "1/1000000"}

func (s *sample) String() string { return fmt.Sprintf("%d/%d", s.taken, s.of) }

func (s *sample) Set(text string) error {
	if _, err := fmt.Sscanf(text, "%d/%d", &s.taken, &s.of); err != nil || s.taken < 1 || s.taken > s.of {
		return errors.New("want K/N, with K from 1 to N")
	}
	return nil
}

// runs returns the arguments for each part. Those are the middle ones of equal ranges.
func (s *sample) runs() (args [][]string) {
	if *s == everything {
		return [][]string{nil}
	}
	for n := range s.taken {
		args = append(args, []string{"--shard", fmt.Sprintf("%d/%d", (2*n+1)*s.of/(2*s.taken)+1, s.of)})
	}
	return args
}

// estimate returns the counts of a whole run, given those of the parts and of a run with no strands.
func (s *sample) estimate(parts []counts, start counts) counts {
	whole := counts{}
	for _, part := range parts {
		whole.add(part, float64(s.of)/float64(s.taken))
	}
	whole.add(start, float64(1-s.of))
	return whole
}
