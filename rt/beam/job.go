package beam

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"errors"
	"fmt"
	"maps"
	"os"
	"reflect"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/internal/deliver/output"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/format/pick"
	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// File stands for the image in a file, among the inputs of a [Job]. It has no samples:
// a worker loads it when it needs it, and keeps it for later jobs.
func File(name string) *rt.Image { return raster.Wrap[rt.Image](&raster.Raster{Name: name}) }

// Settings say what a job writes, as the flags of a compiled program do.
type Settings struct {
	// Outputs has a file for each output that is wanted, by its name in the source.
	// The extension chooses the format. Outputs of the strands may share a file of points or lines.
	Outputs map[string]string

	// Types has the sample type that an output is written in, such as "uint8", by its name.
	// Values are rounded, and one that does not fit fails the job.
	Types map[string]string

	Like      string      // an image's file, whose place in the world the outputs take, as with --like
	Space     rt.Space    // the frame that images are converted to
	Range     *[2]float64 // the values that a picture shows as black and as white
	StepLimit int         // as in [rt.StepLimit]
	Strict    bool        // as in [rt.Strict]
}

// A Job is one run of a program, as an element of a PCollection or a field of an element.
type Job struct {
	// Encoded is for Beam's coders. It has a meaning only for the executable that made it.
	Encoded []byte
}

// String returns the files that j reads and writes.
func (j Job) String() string {
	s, err := j.decode()
	if err != nil {
		return "no job"
	}
	return fmt.Sprintf("the job from %q to %q", s.imageNames(), slices.DeleteFunc(s.Paths, func(path string) bool { return path == "" }))
}

func (j Job) decode() (s spec, err error) {
	err = gob.NewDecoder(bytes.NewReader(j.Encoded)).Decode(&s)
	return s, err
}

// A spec is a decoded Job.
type spec struct {
	Digest      string
	Inputs      []input
	Paths       []string // by output
	Types       map[string]raster.Type
	Like, Space string
	Range       []float64
	Limit       int
	Strict      bool
}

type input struct {
	File    string // "" if the value is in Words or Strings
	Words   []word.Word
	Strings []string

	IsUnset bool // the run computes its default, or does not need it
}

func init() { beam.RegisterType(reflect.TypeFor[Job]()) }

// Job returns a run with these inputs, whose images must come from [File]. One that is
// nil is the file that the source names. A DoFn may call it.
func (p *Program[Inputs]) Job(in Inputs, settings Settings) (Job, error) {
	code, err := p.generated()
	if err != nil {
		return Job{}, err
	}
	s := spec{Digest: code.Digest, Like: settings.Like, Limit: max(0, settings.StepLimit), Strict: settings.Strict}
	if err := errors.Join(s.setInputs(code.Program, code.Arguments(in)), s.setTypes(settings), s.setPaths(code.Program, settings.Outputs), s.setOptions(code.Program, settings)); err != nil {
		return Job{}, fmt.Errorf("%s: %w", code.Source, err)
	}
	var encoded bytes.Buffer
	err = gob.NewEncoder(&encoded).Encode(s)
	return Job{encoded.Bytes()}, err
}

func (s *spec) setInputs(p *program.Program, args []program.Argument) error {
	for i, in := range p.Inputs {
		given := input{Words: args[i].Words, Strings: args[i].Strings}
		switch image := args[i].Raster; {
		case !args[i].Set && in.Formula != "", in.IsSpared(program.GivenIn(args)):
			given.IsUnset = true
		case !args[i].Set && in.File == "" && !in.Type.Dynamic:
			return fmt.Errorf("input %s: it needs a value of type %s", in.Name, in.Type)
		case !args[i].Set:
			given.File = in.File
		case image != nil && len(image.Sizes) > 0:
			return fmt.Errorf("input %s: an image cannot be sent to the workers; name its file with File", in.Name)
		case image != nil && image.Name == "":
			return fmt.Errorf("input %s: the file name is empty", in.Name)
		case image != nil:
			given.File = image.Name
		}
		s.Inputs = append(s.Inputs, given)
	}
	return nil
}

func (s *spec) setPaths(p *program.Program, files map[string]string) error {
	var names, taken []string
	for _, out := range p.Outputs {
		path, wanted := files[out.Name]
		if names, s.Paths = append(names, out.Name), append(s.Paths, path); !wanted {
			continue
		}
		if path == "" || path == save.StandardStream || os.IsPathSeparator(path[len(path)-1]) {
			return fmt.Errorf("output %s: %q is not the name of a file", out.Name, path)
		}
		if err := save.CheckName(path); err != nil {
			return err
		}
		if !out.Global && save.HoldsClouds(path) && slices.Index(s.Paths, path) < len(s.Paths)-1 { // they may share it
			continue
		}
		for _, file := range output.Files(path, out.Type.Dynamic) {
			if slices.Contains(taken, place(file)) {
				return fmt.Errorf("two outputs would both go to %s", file)
			}
			if slices.ContainsFunc(s.imageNames(), func(read string) bool { return replaces(file, read) }) {
				return fmt.Errorf("output %s would replace %s, which the job needs if it is run again", out.Name, file)
			}
			taken = append(taken, place(file))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if !slices.Contains(names, name) {
			return fmt.Errorf("there is no output %q, only %q", name, names)
		}
	}
	if taken == nil && names != nil {
		return fmt.Errorf("the settings name no file for any of the outputs %q", names)
	}
	return (&output.Set{Program: p, Paths: s.Paths, Types: s.Types}).Check()
}

// replaces reports whether writing a file would replace the image with this name.
func replaces(file, image string) bool {
	picked, _ := pick.Cut(image)
	frames := save.FramesOf(place(file))
	return slices.ContainsFunc([]string{place(image), place(picked)}, func(read string) bool { return read == place(file) || frames != nil && frames.Has(read) })
}

func (s *spec) setTypes(settings Settings) (err error) {
	s.Types = map[string]raster.Type{}
	for _, name := range slices.Sorted(maps.Keys(settings.Types)) {
		if _, wanted := settings.Outputs[name]; !wanted {
			return fmt.Errorf("the settings have a type for %q, but no file", name)
		}
		if s.Types[name], err = raster.ParseType(settings.Types[name]); err != nil {
			return fmt.Errorf("output %s: %w", name, err)
		}
	}
	return nil
}

func (s *spec) setOptions(p *program.Program, settings Settings) (err error) {
	if err := output.CheckLike(p); err != nil && settings.Like != "" {
		return fmt.Errorf("the setting Like does not apply: %w", err)
	}
	if settings.Range != nil {
		if err := save.CheckRange(*settings.Range); err != nil {
			return fmt.Errorf("the range: %w", err)
		}
		s.Range = settings.Range[:]
	}
	if settings.Space != "" {
		s.Space, err = raster.ParseSpace(string(settings.Space))
	}
	return err
}

// imageNames returns the files that the job reads.
func (s *spec) imageNames() (names []string) {
	for _, in := range append(slices.Clip(s.Inputs), input{File: s.Like}) {
		if in.File != "" {
			names = append(names, in.File)
		}
	}
	return names
}

// open returns what j says, if it is a job of the program with this digest.
func (j Job) open(digest string) (r run, err error) {
	if r.spec, err = j.decode(); err != nil || r.Digest != digest {
		return r, errors.New("an element is not a job of the transform's program; make it with that program's Job")
	}
	r.program, err = find(digest)
	return r, err
}

// key returns a hash that is the same for equal jobs. Their gob encodings may differ.
func (s *spec) key() string { return fmt.Sprintf("%.8x", sha256.Sum256(fmt.Appendf(nil, "%#v", *s))) }
