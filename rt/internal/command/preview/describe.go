package preview

import (
	"math"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/command/cli"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A description is what the page builds its controls from.
type description struct {
	Inputs   []input     `json:"inputs"`
	Outputs  []string    `json:"outputs"`
	HasSteps bool        `json:"hasSteps"`
	Limit    int         `json:"limit"`
	Range    *[2]float64 `json:"range"`
}

type input struct {
	Name    string   `json:"name"`
	Doc     string   `json:"doc"`
	Type    string   `json:"type"`
	Kind    string   `json:"kind"` // of its words: bool, int, real, string, file, or list for any number of numbers
	Width   int      `json:"width"`
	Columns int      `json:"columns"`
	Words   []string `json:"words"`
	Files   []string `json:"files"`

	Values *[2]float64 `json:"values"` // about the least and the greatest of a scalar image
}

func describe(p *program.Program, s *cli.Session) description {
	d := description{Inputs: []input{}, HasSteps: p.Strand != "", Limit: s.Limit, Range: s.Range}
	for _, setting := range s.Settings {
		t := setting.Type
		in := input{
			Name: setting.Name, Doc: setting.Doc, Type: t.String(), Kind: abi.Type{Kind: t.Kind}.String(),
			Width: t.Width(), Columns: 1, Words: setting.Words, Files: setting.Files,
		}
		if len(t.Lists)+len(t.Shape) > 1 && len(t.Shape) > 0 {
			in.Columns = t.Shape[len(t.Shape)-1]
		}
		if setting.IsList {
			in.Kind = "list"
		} else if t.Dim > 0 || t.Dynamic {
			in.Kind, in.Width = "file", 1
		}
		if t.Dim > 0 && len(t.Shape) == 0 {
			if image, err := s.Image(setting.Words[0]); err == nil { // a run will report any error
				in.Values = roughRange(image)
			}
		}
		d.Inputs = append(d.Inputs, in)
	}
	for _, out := range p.Outputs {
		d.Outputs = append(d.Outputs, out.Name)
	}
	return d
}

// roughRange estimates the least and the greatest finite sample, or returns nil if it finds no
// range. It reads evenly spaced runs of samples, so that most of a large image stays on the
// disk.
func roughRange(r *raster.Raster) *[2]float64 {
	const runs, length = 1024, 1024
	lo, hi, values := math.Inf(1), math.Inf(-1), make([]float64, length)
	for start := 0; start < r.Len(); start += max(length, r.Len()/runs|1) {
		values = values[:min(length, r.Len()-start)]
		r.ReadFloats(values, start)
		for _, v := range values {
			if raster.Finite(v) {
				lo, hi = min(lo, v), max(hi, v)
			}
		}
	}
	if lo >= hi {
		return nil
	}
	return &[2]float64{lo, hi}
}
