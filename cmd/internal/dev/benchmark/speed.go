package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/godiderot/diderot/cmd/internal/dev/doctable"
	"github.com/godiderot/diderot/cmd/internal/dev/workload"
)

// speed returns the baseline's time over ours, for each benchmark and path.
func (t *track) speed() (doctable.Table, error) {
	table := doctable.Table{{"program", "baseline, s", "AVX-512", "AVX2", "portable", "two workers", "peak MB", "baseline's"}}
	logs := make([]float64, 4)
	for _, b := range t.benchmarks {
		ours, one, two, err := t.raceAll(b)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", b.Name, err)
		}
		row, megabytes := []string{b.Name, figure("%.2f", one.seconds)}, 0.0
		for n, e := range ours {
			ratio := one.seconds / e.seconds
			if e.workers > 1 {
				ratio = two.seconds / e.seconds
			} else if !math.IsNaN(e.seconds) {
				megabytes = max(megabytes, e.megabytes)
			}
			row, logs[n] = append(row, times(ratio)), logs[n]+math.Log(ratio)
		}
		table = append(table, append(row, figure("%.0f", megabytes), figure("%.0f", one.megabytes)))
	}
	means := []string{"**geometric mean**", ""}
	for _, sum := range logs {
		means = append(means, "**"+times(math.Exp(sum/float64(len(t.benchmarks))))+"**")
	}
	return append(table, append(means, "", "")), nil
}

func times(ratio float64) string {
	if ratio < 2 {
		return figure("%.2f×", ratio)
	}
	return figure("%.1f×", ratio)
}

// raceAll returns our entrants, and the fastest baselines with one worker and with two.
func (t *track) raceAll(b *workload.Benchmark) (ours []*entrant, one, two *entrant, err error) {
	var args []string
	if t.Tiny {
		args = b.Args
	}
	executable, err := t.build(b, t.ours)
	if err != nil {
		return nil, nil, nil, err
	}
	own := func(isa string, workers int) *entrant {
		return &entrant{executable: executable, isa: isa, workers: workers, args: args}
	}
	ours = []*entrant{own("avx512", 1), own("avx2", 1), own("go", 1), own("", 2)}
	var baselines [2][]*entrant
	for n, target := range []string{"--target=sequential", "--target=parallel"} {
		for _, peer := range t.peers {
			executable, err := t.build(b, peer, target)
			if err != nil {
				return nil, nil, nil, err
			}
			baselines[n] = append(baselines[n], &entrant{executable: executable, workers: n + 1, args: args})
		}
		if len(t.peers) == 0 {
			baselines[n] = []*entrant{own("go", n+1)}
		}
	}
	if err := t.race(slices.Concat(ours, baselines[0], baselines[1])...); err != nil {
		return nil, nil, nil, err
	}
	bySeconds := func(a, b *entrant) int { return cmp.Compare(a.seconds, b.seconds) }
	one, two = slices.MinFunc(baselines[0], bySeconds), slices.MinFunc(baselines[1], bySeconds)
	for _, e := range ours {
		if math.IsNaN(e.seconds) {
			continue
		}
		if err := b.Files(e.output, one.output); err != nil {
			return nil, nil, nil, fmt.Errorf("the path %q disagrees with the baseline: %w", e.isa, err)
		}
	}
	return ours, one, two, nil
}
