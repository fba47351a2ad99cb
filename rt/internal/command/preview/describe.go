package preview

import (
	"math"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/command/cli"
	"github.com/godiderot/diderot/rt/internal/program"
)

// A description is what the page builds its controls from.
type description struct {
	Inputs   []input `json:"inputs"`
	HasSteps bool    `json:"hasSteps"`
	Limit    int     `json:"limit"`
}

type input struct {
	Name    string   `json:"name"`
	Doc     string   `json:"doc"`
	Type    string   `json:"type"`
	Kind    string   `json:"kind"`   // of its words: bool, int, real, string or file
	IsList  bool     `json:"isList"` // it has any number of elements, each of Width words
	Width   int      `json:"width"`
	Columns int      `json:"columns"`
	Words   []string `json:"words"`
	Formula string   `json:"formula"` // of a default that each run computes, unless Words stand in its place
	Files   []string `json:"files"`
	MostInt int64    `json:"mostInt"`
}

func describe(p *program.Program, s *cli.Session) description {
	d := description{Inputs: []input{}, HasSteps: p.Strand != "", Limit: s.Limit}
	for _, setting := range s.Settings {
		t := setting.Type
		in := input{
			Name: setting.Name, Doc: setting.Doc, Type: t.String(), Kind: abi.Type{Kind: t.Kind}.String(), IsList: setting.IsList,
			Width: t.Width(), Columns: 1, Words: setting.Words, Files: setting.Files, MostInt: math.MaxInt32,
		}
		if p.LongInt {
			in.MostInt = math.MaxInt64
		}
		if setting.Words == nil {
			in.Formula = setting.Formula
		}
		if len(t.Lists)+len(t.Shape) > 1 && len(t.Shape) > 0 {
			in.Columns = t.Shape[len(t.Shape)-1]
		}
		if !setting.IsList && (t.Dim > 0 || t.Dynamic) {
			in.Kind, in.Width = "file", 1
		}
		d.Inputs = append(d.Inputs, in)
	}
	return d
}
