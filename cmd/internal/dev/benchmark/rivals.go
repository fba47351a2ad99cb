package main

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/dev/doctable"
	"github.com/godiderot/diderot/cmd/internal/dev/workload"
	"github.com/godiderot/diderot/cmd/internal/dev/workload/images"
)

// rivalsFolder has a program for each job, and the script that does it with other tools.
const rivalsFolder = "testdata/rivals"

// A job is everyday work that other tools do too.
type job struct {
	name, flag, image string
	mustAgree         float64 // this share of our result, with each rival's
}

var jobs = []job{
	{"rotate-linear", "-scan", "ct.nrrd", 0.99},
	{"rotate-cubic", "-scan", "ct.nrrd", 0.99},
	{"enlarge", "-scan", "ct.nrrd", 0.99},
	{"gradient", "-scan", "ct.nrrd", 0.99},
	{"blur", "-scan", "ct.nrrd", 0.99},
	{"streamlines", "-flow", "flow3.nrrd", 0.99},
	{"isosurface", "-scan", "ct.nrrd", 0.9}, // OSPRay finds its crossings another way
}

func (j job) source(root string) (compile.Source, error) {
	return compile.Read(filepath.Join(root, rivalsFolder, j.name+".diderot"))
}

// rivals returns the time of the fastest other tool over ours, for each job.
func (t *track) rivals() (doctable.Table, error) {
	// Only our time includes files, so they stay off the disk where the system allows it.
	dir, err := os.MkdirTemp("/dev/shm", "diderot-benchmark-")
	if err != nil {
		if dir, err = os.MkdirTemp(t.Dir, "rivals-"); err != nil {
			return nil, err
		}
	}
	defer func() { _ = os.RemoveAll(dir) }() // at worst it stays among the temporary files

	table, logs := doctable.Table{{"job", "ours, s", "rivals, s", "fastest rival's over ours"}}, 0.0
	for _, j := range t.jobs {
		ours, theirs, err := t.raceRivals(j, dir)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", j.name, err)
		}
		names := slices.SortedFunc(maps.Keys(theirs), func(a, b string) int { return cmp.Compare(theirs[a], theirs[b]) })
		var cells []string
		for _, name := range names {
			cells = append(cells, name+" "+figure("%.3f", theirs[name]))
		}
		ratio := theirs[names[0]] / ours
		table = append(table, []string{j.name, figure("%.3f", ours), strings.Join(cells, ", "), times(ratio)})
		logs += math.Log(ratio)
	}
	return append(table, []string{"**geometric mean**", "", "", "**" + times(math.Exp(logs/float64(len(t.jobs)))) + "**"}), nil
}

// raceRivals returns our best seconds and each rival's, with the files in dir.
func (t *track) raceRivals(j job, dir string) (ours float64, theirs map[string]float64, err error) {
	source, err := j.source(t.root)
	if err != nil {
		return 0, nil, err
	}
	executable, err := t.build(&workload.Benchmark{Source: source}, t.ours)
	if err != nil {
		return 0, nil, err
	}
	image, outputs := filepath.Join(dir, j.image), filepath.Join(dir, "outputs")
	if err := t.supplyInIndexSpace(image); err != nil {
		return 0, nil, err
	}
	rivals, err := startScript(t.ctx, t.python, filepath.Join(t.root, rivalsFolder, "rivals.py"), j.name, image, outputs)
	if err != nil {
		return 0, nil, err
	}
	defer rivals.stop()

	e := &entrant{executable: executable, workers: 1, args: []string{j.flag, image}, seconds: math.Inf(1), output: filepath.Join(outputs, "value.nrrd")}
	theirs = map[string]float64{}
	for range t.Runs {
		// The rivals go first, so that Python does not load them while we are timed.
		round, err := rivals.ask("time")
		if err != nil {
			return 0, nil, err
		}
		for name, seconds := range round {
			if best, ok := theirs[name]; !ok || seconds < best {
				theirs[name] = seconds
			}
		}
		// A sequence leaves two files under other names, which time would not remove.
		if err := errors.Join(os.RemoveAll(outputs), os.Mkdir(outputs, 0o700)); err != nil {
			return 0, nil, err
		}
		if err := t.time(e); err != nil {
			return 0, nil, err
		}
	}
	shares, err := rivals.ask("compare")
	if err != nil {
		return 0, nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(theirs)) {
		if shares[name] < j.mustAgree {
			return 0, nil, fmt.Errorf("only %.1f%% of our result agrees with %s's, and %.0f%% must", 100*shares[name], name, 100*j.mustAgree)
		}
	}
	return e.seconds, theirs, nil
}

// supplyInIndexSpace makes the image that a path names, unless it exists.
func (t *track) supplyInIndexSpace(path string) error {
	if _, err := os.Stat(path); err == nil {
		return nil
	}
	data, err := images.InIndexSpace(filepath.Base(path), t.Tiny)
	if err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o600)
}
