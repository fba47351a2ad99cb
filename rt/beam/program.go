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
	"github.com/godiderot/diderot/rt/internal/program"
)

// A Program is a generated package that workers can find. Inputs is that package's Inputs
// struct.
type Program[Inputs any] struct {
	// The package is looked up when it is needed, since it makes itself known in its
	// init, and Register may run before that.
	lookUp func() (program.Generated[Inputs], bool)
	isLate bool // it was registered after beam.Init
}

var (
	registering sync.Mutex
	registered  []func() *program.Program // for each call of Register, its program or nil
)

// Register makes a generated package known to the workers. It takes the package's Run itself,
// and not a function that wraps it. A worker is this executable, started again and taken over
// by beam.Init, so call Register before that, as in the initializer of a package-level
// variable.
func Register[Inputs, Outputs any](run func(context.Context, Inputs, ...rt.Option) (*Outputs, error)) *Program[Inputs] {
	p := &Program[Inputs]{func() (program.Generated[Inputs], bool) { return program.Of(run) }, beam.Initialized()}
	if !p.isLate {
		registering.Lock()
		defer registering.Unlock()
		registered = append(registered, func() *program.Program { g, _ := p.lookUp(); return g.Program })
	}
	return p
}

func (p *Program[Inputs]) generated() (g program.Generated[Inputs], err error) {
	if p.lookUp == nil {
		return g, errors.New("the program does not come from Register")
	}
	switch g, ok := p.lookUp(); {
	case !ok:
		return g, errors.New("the registered function is not the Run of a generated package; if it changes the inputs " +
			"or gives Run options, which workers would not get, do that in the Job and its Settings")
	case p.isLate:
		return g, fmt.Errorf("%s was registered after beam.Init, so workers would not have it", g.Source)
	default:
		return g, nil
	}
}

// find returns the registered program that has a digest.
func find(digest string) (*program.Program, error) {
	registering.Lock()
	defer registering.Unlock()
	for _, lookUp := range registered {
		if p := lookUp(); p != nil && p.Digest == digest {
			return p, nil
		}
	}
	return nil, errors.New("this worker does not have the job's program; it must register that before beam.Init")
}
