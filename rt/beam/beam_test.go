package beam_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/local"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/passert"

	"github.com/godiderot/diderot/examples/volrend"
	"github.com/godiderot/diderot/rt"
	diderot "github.com/godiderot/diderot/rt/beam"
	"github.com/godiderot/diderot/rt/beam/internal/samples"
	"github.com/godiderot/diderot/rt/formats"
)

var (
	renderer = diderot.Register(volrend.Run)
	trails   = diderot.Register(samples.RunTrails)
	births   = diderot.Register(samples.RunBirths)

	withOptions = diderot.Register(func(ctx context.Context, in samples.BirthsInputs, options ...rt.Option) (*samples.BirthsOutputs, error) {
		return samples.RunBirths(ctx, in, append(options, rt.StepLimit(1))...)
	})
)

// A subject is an element of a user's, with a job in it.
type subject struct {
	Name string
	Job  diderot.Job
}

func jobOf(s subject) diderot.Job { return s.Job }

func init() { register.Function1x1(jobOf) }

func TestAJobMayBePartOfAnElement(t *testing.T) {
	ids := t.TempDir() + "/ids.csv"
	p, s := beam.NewPipelineWithRoot()
	subjects := beam.Create(s, subject{"one", must(births.Job(samples.BirthsInputs{}, diderot.Settings{Outputs: map[string]string{"id": ids}}))})
	must(births.Each(s, beam.ParDo(s, jobOf, beam.Reshuffle(s, subjects))))
	if _, err := prism.Execute(t.Context(), p); err != nil || string(read(t, ids)) != "0\n1\n2\n3\n" {
		t.Errorf("got %v, or other strands", err)
	}
}

func TestMain(m *testing.M) {
	beam.Init()
	slog.SetDefault(slog.New(slog.DiscardHandler))
	os.Exit(m.Run())
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func read(t *testing.T, name string) []byte {
	t.Helper()
	data, err := filesystem.Read(t.Context(), must(filesystem.New(t.Context(), name)), name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func write(t *testing.T, name, text string) string {
	t.Helper()
	if err := filesystem.Write(t.Context(), must(filesystem.New(t.Context(), name)), name, []byte(text)); err != nil {
		t.Fatal(err)
	}
	return name
}

func wantFiles(t *testing.T, folder string, want ...string) {
	t.Helper()
	var got []string
	for _, name := range must(must(filesystem.New(t.Context(), folder)).List(t.Context(), folder+"*")) {
		got = append(got, path.Base(filepath.ToSlash(name)))
	}
	if !slices.Equal(got, want) {
		t.Errorf("the folder has %q, want %q", got, want)
	}
}

// inEachStore runs a test with its files on the disk, and in a bucket.
func inEachStore(t *testing.T, test func(t *testing.T, folder string)) {
	t.Run("disk", func(t *testing.T) { test(t, t.TempDir()+"/") })
	t.Run("bucket", func(t *testing.T) { test(t, newFolder(t)) })
}

// execute runs jobs on Prism, each in parts unless that is 0, and returns how many images were loaded.
func execute[Inputs any](ctx context.Context, program *diderot.Program[Inputs], parts int, jobs []diderot.Job, wantWritten ...string) (loads int64, err error) {
	p, s := beam.NewPipelineWithRoot()
	var written beam.PCollection
	if parts == 0 {
		written, err = program.Each(s, beam.CreateList(s, jobs))
	} else {
		written, err = program.Split(s, parts, beam.CreateList(s, jobs))
	}
	if err != nil {
		return 0, err
	}
	if wantWritten != nil {
		passert.EqualsList(s, written, wantWritten)
	}
	result, err := prism.Execute(ctx, p)
	if err != nil {
		return 0, err
	}
	for _, counter := range result.Metrics().AllMetrics().Counters() {
		if counter.Name() == "images loaded" {
			loads += counter.Result()
		}
	}
	return loads, nil
}

// ball returns a NRRD of a ball, large enough to be mapped.
func ball(radius float32) string {
	const edge = 72
	file := fmt.Appendf(nil, "NRRD0004\ntype: uchar\ndimension: 3\nsizes: %d %[1]d %[1]d\naxis mins: -1 -1 -1\naxis maxs: 1 1 1\nencoding: raw\n\n", edge)
	for i := range edge * edge * edge {
		x, y, z := float32(i%edge)/35.5-1, float32(i/edge%edge)/35.5-1, float32(i/edge/edge)/35.5-1
		file = append(file, byte(min(255, max(0, 128+200*(radius*radius-x*x-y*y-2*z*z)))))
	}
	return string(file)
}

// rendering returns a job that draws a volume, and what a single run writes for that.
func rendering(t *testing.T, volume, picture string, size int32) (diderot.Job, []byte) {
	in := volrend.DefaultInputs()
	in.Level, in.Width, in.Height, in.Volume = new(float32(128)), size, size-7, must(rt.ReadImage(bytes.NewReader(read(t, volume))))
	single := filepath.Join(t.TempDir(), path.Base(picture))
	if err := formats.Save(single, must(must(volrend.Run(t.Context(), in)).RgbImage()), formats.Range(0, 1.5)); err != nil {
		t.Fatal(err)
	}
	in.Volume = diderot.File(volume)
	return must(renderer.Job(in, diderot.Settings{Outputs: map[string]string{"rgb": picture}, Range: &[2]float64{0, 1.5}})), read(t, single)
}

func TestSplitGivesTheBytesOfOneRun(t *testing.T) {
	inEachStore(t, func(t *testing.T, folder string) {
		volume := write(t, folder+"ball.nrrd", ball(0.7))
		large, wantLarge := rendering(t, volume, folder+"large.nrrd", 700)
		small, wantSmall := rendering(t, volume, folder+"small.png", 90)
		before := theBucket.timesRead(volume)
		loads, err := execute(t.Context(), renderer, 5, []diderot.Job{large, small, small}, folder+"large.nrrd", folder+"small.png")
		if err != nil || loads != 1 || theBucket.timesRead(volume) > before+1 {
			t.Fatalf("got %v, after %d loads", err, loads)
		}
		if !bytes.Equal(read(t, folder+"large.nrrd"), wantLarge) || !bytes.Equal(read(t, folder+"small.png"), wantSmall) {
			t.Error("the files are not those of single runs")
		}
		wantFiles(t, folder, "ball.nrrd", "large.nrrd", "small.png")
	})
}

func TestEachLoadsAnImageOnceUnlessItChanges(t *testing.T) {
	inEachStore(t, func(t *testing.T, folder string) {
		for round, wantLoads := range []int64{3, 1} {
			var jobs []diderot.Job
			want := map[string][]byte{}
			for i := range 3 {
				if round == 0 || i == 1 {
					write(t, fmt.Sprint(folder, i, ".nrrd"), ball(0.4+0.1*float32(i+3*round)))
				}
				for _, size := range []int32{30, 40} {
					picture := fmt.Sprint(folder, "out/", i, "-", size, ".npy")
					job, single := rendering(t, fmt.Sprint(folder, i, ".nrrd"), picture, size)
					jobs, want[picture] = append(jobs, job), single
				}
			}
			if loads, err := execute(t.Context(), renderer, 0, jobs); err != nil || loads != wantLoads {
				t.Fatalf("got %v after %d loads, want %d", err, loads, wantLoads)
			}
			for picture, single := range want {
				if !bytes.Equal(read(t, picture), single) {
					t.Errorf("in round %d, %s is not that of a single run", round, picture)
				}
			}
		}
	})
}

func TestSequencesOfACollection(t *testing.T) {
	inEachStore(t, func(t *testing.T, folder string) {
		in := samples.DefaultTrailsInputs()
		in.Lengths, in.Signal = []int32{2, 0, 1, 3}, must(rt.NewImage([]uint8("AZaz"), []int{4}))
		var spans, elements string
		for _, trail := range must(samples.RunTrails(t.Context(), in, rt.PrintTo(io.Discard))).Trail {
			spans += fmt.Sprint(strings.Count(elements, "\n"), ",", len(trail), "\n")
			for _, x := range trail {
				elements += fmt.Sprintln(x)
			}
		}
		write(t, folder+"data/signal.raw", "AZaz")
		in.Signal = diderot.File(write(t, folder+"signal.nhdr", "NRRD0004\ntype: uchar\ndimension: 1\nsizes: 4\nencoding: raw\ndata file: ./data/signal.raw\n"))
		for _, parts := range []int{0, 3, 25} {
			stem := fmt.Sprint(folder, parts, "/trail")
			job := must(trails.Job(in, diderot.Settings{Outputs: map[string]string{"trail": stem + ".csv"}}))
			if _, err := execute(t.Context(), trails, parts, []diderot.Job{job}, stem+"-len.csv", stem+"-data.csv"); err != nil {
				t.Fatal(err)
			}
			if got := string(read(t, stem+"-len.csv")) + string(read(t, stem+"-data.csv")); got != spans+elements {
				t.Errorf("in %d parts, got %q, want %q", parts, got, spans+elements)
			}
			wantFiles(t, fmt.Sprint(folder, parts, "/"), "trail-data.csv", "trail-len.csv")
		}
	})
}

func TestFilesOfSeveralOutputsAndOutputsOfSeveralFiles(t *testing.T) {
	inEachStore(t, func(t *testing.T, folder string) {
		in := samples.DefaultTrailsInputs()
		in.Signal = diderot.File(write(t, folder+"signal.txt", "1 2 3 4\n"))
		for _, parts := range []int{0, 3} {
			to := fmt.Sprint(folder, parts, "/")
			jobs := []diderot.Job{
				must(trails.Job(in, diderot.Settings{Outputs: map[string]string{"id": to + "a.ply", "pos": to + "a.ply"}})),
				must(trails.Job(in, diderot.Settings{Outputs: map[string]string{"id": to + "f%d.png", "pos": to + "b.nhdr"}})),
			}
			if _, err := execute(t.Context(), trails, parts, jobs, to+"a.ply", to+"f%d.png", to+"b.nhdr", to+"b.raw"); err != nil {
				t.Fatal(err)
			}
			wantFiles(t, to, "a.ply", "b.nhdr", "b.raw", "f0.png")
		}
		if whole := string(read(t, folder+"0/a.ply")); whole != string(read(t, folder+"3/a.ply")) || !strings.Contains(whole, "property int id") {
			t.Errorf("the points differ in parts, or lack an output: %q", whole)
		}
	})
}

func TestAFolderOfSlicesInABucket(t *testing.T) {
	const series = "../../testdata/images/série ct"
	folder := newFolder(t)
	for _, entry := range must(os.ReadDir(series)) {
		theBucket.put(folder+"scan[1]/"+entry.Name(), read(t, filepath.Join(series, entry.Name())))
	}
	scan, in := must(rt.LoadImage(series)), volrend.DefaultInputs()
	theBucket.put(folder+"scan[1]/", nil) // as consoles make for a folder
	in.Volume = diderot.File(folder + "scan[1]")
	in.Width, in.Height = 9, 9
	job := must(renderer.Job(in, diderot.Settings{Outputs: map[string]string{"rgb": folder + "out.nrrd"}}))
	if loads, err := execute(t.Context(), renderer, 2, []diderot.Job{job}, folder+"out.nrrd"); err != nil || loads != 1 {
		t.Errorf("got %v, after %d loads", err, loads)
	}
	// The error says what has been read.
	wrong := must(trails.Job(samples.TrailsInputs{Signal: diderot.File(folder + "scan[1]/")}, diderot.Settings{Outputs: map[string]string{"id": folder + "id.nrrd"}}))
	sizes := scan.Sizes()
	if _, err := execute(t.Context(), trails, 0, []diderot.Job{wrong}); !strings.Contains(fmt.Sprint(err), fmt.Sprintf("of size %d x %d x %d,", sizes[0], sizes[1], sizes[2])) {
		t.Errorf("got %v, want the sizes %v", err, sizes)
	}
}

func TestABundleMayRunAgain(t *testing.T) {
	for name, c := range map[string]struct {
		parts  int
		faults []fault
	}{
		"fetching the image":  {4, []fault{{"read", "ball.nrrd"}}},
		"asking for its time": {4, []fault{{"time", "ball.nrrd"}, {"time", "ball.nrrd"}}},
		"writing a part":      {4, []fault{{"write", "-3-of-4.nrrd"}}},
		"reading a part":      {4, []fault{{"read", "-2-of-4.nrrd"}}},
		"writing the whole":   {4, []fault{{"write", "out.nrrd"}}},
		"one of many":         {0, []fault{{"write", "out.nrrd"}}},
		"every bundle":        {4, nil},
		"every run":           {0, nil},
	} {
		t.Run(name, func(t *testing.T) {
			folder := newFolder(t)
			job, want := rendering(t, write(t, folder+"ball.nrrd", ball(0.7)), folder+"out.nrrd", 90)
			r := &retrier{evenSuccesses: c.faults == nil, bundles: map[string]*bundle{}}
			theBucket.inject(c.faults...)
			retrying.Store(r)
			defer retrying.Store(nil)
			if _, err := execute(t.Context(), renderer, c.parts, []diderot.Job{job}); err != nil {
				t.Fatal(err)
			}
			r.mutex.Lock()
			defer r.mutex.Unlock()
			if len(r.failures) != min(1, len(c.faults)) || r.repeats == 0 || strings.Count(strings.Join(r.failures, ""), errInjected.Error()) != len(r.failures) {
				t.Errorf("%d bundles ran again, after the failures %q", r.repeats, r.failures)
			}
			if !bytes.Equal(read(t, folder+"out.nrrd"), want) {
				t.Error("the file is not that of a single run")
			}
			wantFiles(t, folder, "ball.nrrd", "out.nrrd")
		})
	}
}

func TestAFailedPipelineMayRunAgain(t *testing.T) {
	folder := newFolder(t)
	job, want := rendering(t, write(t, folder+"ball.nrrd", ball(0.7)), write(t, folder+"out.nrrd", "old"), 90)
	for _, ending := range []string{"-3-of-4.nrrd", "out.nrrd"} {
		theBucket.inject(fault{"write", ending})
		if _, err := execute(t.Context(), renderer, 4, []diderot.Job{job}); !strings.Contains(fmt.Sprint(err), errInjected.Error()) || string(read(t, folder+"out.nrrd")) != "old" {
			t.Fatalf("got %v, and the output %.20q", err, read(t, folder+"out.nrrd"))
		}
	}
	if _, err := execute(t.Context(), renderer, 4, []diderot.Job{job}); err != nil || !bytes.Equal(read(t, folder+"out.nrrd"), want) {
		t.Fatalf("got %v, or other bytes than of a single run", err)
	}
	wantFiles(t, folder, "ball.nrrd", "out.nrrd")
}

func TestRefusals(t *testing.T) {
	folder := t.TempDir() + "/"
	signal := diderot.File(write(t, folder+"signal.txt", "1\n2\n"))
	// try returns the first error of a job that differs from a good one.
	try := func(parts int, change func(*samples.TrailsInputs, *diderot.Settings)) error {
		in, settings := samples.DefaultTrailsInputs(), diderot.Settings{Outputs: map[string]string{"id": folder + "id.nrrd"}}
		in.Signal = signal
		change(&in, &settings)
		job, err := trails.Job(in, settings)
		if err == nil {
			_, err = execute(t.Context(), trails, parts, []diderot.Job{job})
		}
		return err
	}
	type in = *samples.TrailsInputs
	type settings = *diderot.Settings
	failure := func(_ int64, err error) error { return err }
	other := must(births.Job(samples.DefaultBirthsInputs(), diderot.Settings{Outputs: map[string]string{"id": folder + "id.nrrd"}}))
	rival := must(births.Job(samples.DefaultBirthsInputs(), diderot.Settings{Outputs: map[string]string{"id": folder + "./id.nrrd"}, StepLimit: 2}))
	_, root := beam.NewPipelineWithRoot()
	_, mistyped := births.Each(root, beam.Create(root, "a job"))
	_, limited := withOptions.Job(samples.BirthsInputs{}, diderot.Settings{})
	_, late := diderot.Register(volrend.Run).Job(volrend.DefaultInputs(), diderot.Settings{})
	_, foreign := diderot.Register(func(context.Context, int, ...rt.Option) (*int, error) { return nil, errors.ErrUnsupported }).Job(0, diderot.Settings{})
	for message, err := range map[string]error{
		"since its strands interact: strands make new strands":        failure(execute(t.Context(), births, 2, []diderot.Job{other})),
		"not a job of the transform's program":                        failure(execute(t.Context(), trails, 0, []diderot.Job{other})),
		"two jobs that differ would both write " + folder + "id.nrrd": failure(execute(t.Context(), births, 0, []diderot.Job{other, rival})),
		"must be a PCollection of Job":                                mistyped,
		"gives Run options, which workers would not get":              limited,
		"registered after beam.Init":                                  late,
		"not the Run of a generated package":                          foreign,

		"from 1 to 1000000 parts, not -1":                    try(-1, func(in, settings) {}),
		"input signal: it needs a value":                     try(0, func(i in, _ settings) { i.Signal = nil }),
		"input signal: an image cannot be sent":              try(0, func(i in, _ settings) { i.Signal = must(rt.LoadImage(folder + "signal.txt")) }),
		"id.nrrd: input signal: " + folder + "absent.nii":    try(2, func(i in, _ settings) { i.Signal = diderot.File(folder + "absent.nii") }),
		`file system scheme "none" not registered`:           try(0, func(i in, _ settings) { i.Signal = diderot.File("none://a/b") }),
		"an int is divided by zero, in strand 0":             try(0, func(i in, _ settings) { i.Divisor = 0 }),
		`there is no output "Id", only ["trail" "id" "pos"]`: try(0, func(_ in, s settings) { s.Outputs["Id"] = "x" }),
		"the settings name no file":                          try(0, func(_ in, s settings) { s.Outputs = nil }),
		"two outputs would both go to x-len.nrrd":            try(0, func(_ in, s settings) { s.Outputs = map[string]string{"trail": "x", "id": "x-len.nrrd"} }),
		".jpg files are not written":                         try(0, func(_ in, s settings) { s.Outputs["id"] = "x.jpg" }),
		"two outputs would both go to ./x-len.nrrd":          try(0, func(_ in, s settings) { s.Outputs = map[string]string{"trail": "x", "id": "./x-len.nrrd"} }),
		"which the job needs if it is run again":             try(0, func(_ in, s settings) { s.Outputs["id"] = folder + "./signal.txt" }),
		`"bucket://a/" is not the name of a file`:            try(0, func(_ in, s settings) { s.Outputs["id"] = "bucket://a/" }),
		`unknown space "up"`:                                 try(0, func(_ in, s settings) { s.Space = "up" }),
		"must be finite and different":                       try(0, func(_ in, s settings) { s.Range = &[2]float64{} }),
		"a collection has no grid":                           try(2, func(_ in, s settings) { s.Like = folder + "signal.txt" }),
		"no strand is stable":                                try(2, func(_ in, s settings) { s.StepLimit = 1 }),
	} {
		if !strings.Contains(fmt.Sprint(err), message) {
			t.Errorf("got %v, want %q", err, message)
		}
	}
	if _, err := os.Stat(folder + "id.nrrd"); err == nil {
		t.Error("a job that was refused has written its output")
	}
}
