package programs

import (
	"errors"
	"testing"

	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/report"
	"github.com/godiderot/diderot/frontend/check"
	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/frontend/types"
	"github.com/godiderot/diderot/lower/builtin"
)

// seed adds the programs of some conformance cases.
func seed(f *testing.F, patterns ...string) {
	f.Helper()
	for _, pattern := range patterns {
		for _, path := range glob(f, cases, pattern, "prog.diderot") {
			f.Add(readFile(f, path))
		}
	}
}

// explained fails unless a step has given either its result or faults, which can be shown.
func explained(t *testing.T, text string, succeeded bool, log *source.Log) {
	t.Helper()
	if err := report.Quote(compile.Source{Text: text}, log.Err()); succeeded == (err != nil) {
		t.Errorf("success is %t, but the faults are %v", succeeded, err)
	}
}

func FuzzParse(f *testing.F) {
	seed(f, "*/*")
	f.Fuzz(func(t *testing.T, text string) {
		log := &source.Log{}
		if syntax.Parse(text, log).Partial {
			explained(t, text, false, log)
		}
	})
}

func FuzzCheck(f *testing.F) {
	seed(f, "*/*")
	config := check.Config{Universe: builtin.Universe, ImageType: func(string) *types.Type { return nil }}
	f.Fuzz(func(t *testing.T, text string) {
		log := &source.Log{}
		config.Notes = check.NewNotes()
		explained(t, text, check.Check(syntax.Parse(text, log), config, log) != nil, log)
	})
}

// FuzzCompile checks that any text gives files or a fault, and no internal error.
func FuzzCompile(f *testing.F) {
	seed(f, "syntax/consts", "sequences/comprehensions", "calculus/conditional-fields", "strands/sphere-births-deaths", "strands/reduce-chained", "programs/lic2d")
	for _, s := range fieldScenarios {
		f.Add(s.source)
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := lowered(text)
		if err == nil {
			_, err = p.Files(compile.Target{Package: "p"})
		}
		if faults := (source.List{}); err != nil && !errors.As(err, &faults) {
			t.Fatal(err)
		}
	})
}
