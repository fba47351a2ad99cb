package main

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/cmd/internal/dev/workload"
	"github.com/godiderot/diderot/cmd/internal/explain"
	"github.com/godiderot/diderot/frontend/source"
)

// twinSuffix ends the name of a benchmark whose derivatives are written out in its source.
const twinSuffix = "-fo"

// eachBenchmark returns a table with a row for each benchmark that has cells.
func (l *lab) eachBenchmark(heading []string, cells func(*workload.Benchmark) ([]string, error)) (table, error) {
	t := table{append([]string{"program"}, heading...)}
	for _, b := range l.benchmarks {
		row, err := cells(b)
		if err != nil {
			return nil, err
		}
		if row != nil {
			t = append(t, append([]string{b.Name}, row...))
		}
	}
	return t, nil
}

func (l *lab) sizes() (table, error) {
	var heading []string
	for _, point := range explain.PaperPoints {
		heading = append(heading, point.Name)
	}
	return l.eachBenchmark(heading, func(b *workload.Benchmark) (row []string, err error) {
		t, err := l.trace(b.Source)
		if err != nil {
			return nil, err
		}
		for _, point := range explain.PaperPoints {
			row = append(row, strconv.Itoa(t.Sizes[point.Pass]))
		}
		return row, nil
	})
}

func (l *lab) times() (table, error) {
	return l.eachBenchmark([]string{"to a package, s", "to an executable, s", "run, s"}, func(b *workload.Benchmark) ([]string, error) {
		row, executable, err := l.compileTimes(b.Source)
		if err != nil {
			return nil, err
		}
		times, err := l.Race(l.ctx, b, executable)
		if err != nil {
			return nil, err
		}
		return append(row, seconds(times[0])), nil
	})
}

var switchedOff = [][]string{{"split"}, {"slice"}, {"shift"}, {"split", "slice", "shift"}}

func (l *lab) switches() (table, error) {
	var heading []string
	for _, off := range switchedOff {
		heading = append(heading, "without "+strings.Join(off, ", "))
	}
	return l.eachBenchmark(heading, func(b *workload.Benchmark) (row []string, err error) {
		if strings.HasSuffix(b.Name, twinSuffix) {
			return nil, nil
		}
		usual, err := l.variant(b)
		if err != nil {
			return nil, err
		}
		for _, off := range switchedOff {
			v, err := l.variant(b, off...)
			if tooLarge := (source.List{}); errors.As(err, &tooLarge) {
				row = append(row, "refused")
				continue
			} else if err != nil {
				return nil, err
			}
			times, err := l.Fastest(compileBudget, l.generation(b.Source), l.generation(b.Source, off...))
			if err != nil {
				return nil, err
			}
			cell := ratio(times[1], times[0])
			if !v.sameCode(usual) {
				run, err := l.runRatio(v, usual)
				if err != nil {
					return nil, err
				}
				cell += " / " + ratio(v.size, usual.size) + " / " + run
			}
			row = append(row, cell)
		}
		return row, nil
	})
}

func (l *lab) twins() (table, error) {
	return l.eachBenchmark([]string{"LowIR", "its twin's", "run, over its twin's"}, func(b *workload.Benchmark) ([]string, error) {
		at := slices.IndexFunc(l.benchmarks, func(twin *workload.Benchmark) bool { return twin.Name == b.Name+twinSuffix })
		if at < 0 {
			return nil, nil
		}
		higher, errHigher := l.variant(b)
		first, errFirst := l.variant(l.benchmarks[at])
		if err := errors.Join(errHigher, errFirst); err != nil {
			return nil, err
		}
		run, err := l.runRatio(higher, first)
		return []string{strconv.Itoa(higher.size), strconv.Itoa(first.size), run}, err
	})
}
