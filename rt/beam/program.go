// Package beam runs a package that diderot has generated in Apache Beam pipelines:
// one large run in parts, or many runs.
//
//	var renderer = diderot.Register(volrend.Run)
//	…
//	in := volrend.DefaultInputs()
//	in.Volume = diderot.File("gs://lab/brain.nrrd")
//	job, err := renderer.Job(in, diderot.Settings{Outputs: map[string]string{"rgb": "gs://lab/brain.png"}})
//	…
//	written, err := renderer.Split(s, 64, beam.Create(s, job))
//
// Here the package is imported as diderot, since Beam's own has its name. A file's name is
// a path that all workers share, or has the scheme of a file system that Beam has registered.
//
// Files are written whole or not at all, and are the same each time, so a bundle may be
// run again. What a program prints, and its warnings, go to Beam's log.
package beam

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/internal/engine/strands"
)

// A Program is a generated package that workers can find. Inputs is its struct of those.
type Program[Inputs any] struct {
	code   *strands.Program
	reveal func(Inputs) (strands.Call, error)
	err    error
}

// registered has the programs by their digests.
var registered sync.Map

// Register takes a generated package's Run. A worker is this executable, started again and
// taken over by beam.Init, so call Register before that: for a variable of the package, say.
// Workers run the program, and not this function.
func Register[Inputs, Outputs any](run func(context.Context, Inputs, ...rt.Option) (*Outputs, error)) *Program[Inputs] {
	reveal := func(in Inputs) (strands.Call, error) {
		return strands.Reveal(context.Background(), run, in)
	}
	var none Inputs
	call, err := reveal(none)
	code := call.Program
	switch {
	case err != nil:
	case beam.Initialized():
		err = fmt.Errorf("%s was registered after beam.Init, so workers would not have it", code.Source)
	default:
		registered.Store(code.Digest, code)
	}
	return &Program[Inputs]{code, reveal, err}
}

func (p *Program[Inputs]) check() error {
	if p.code == nil && p.err == nil {
		return errors.New("the program does not come from Register")
	}
	return p.err
}

func find(digest string) (*strands.Program, error) {
	code, _ := registered.Load(digest)
	if p, ok := code.(*strands.Program); ok {
		return p, nil
	}
	return nil, errors.New("this worker does not have the job's program; it must register that before beam.Init")
}
