package preview

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/godiderot/diderot/rt/internal/command/cli"
	"github.com/godiderot/diderot/rt/internal/command/preview/survey"
)

// A reply is what the page shows for a request to render.
type reply struct {
	Error     string      `json:"error,omitempty"`
	Warnings  []string    `json:"warnings,omitempty"`
	Printed   string      `json:"printed,omitempty"`
	Values    []string    `json:"values,omitempty"` // the global outputs that are not drawn
	Seconds   float64     `json:"seconds"`
	Computed  cli.Changes `json:"computed,omitempty"` // the defaults that the run has computed
	HasDrafts bool        `json:"hasDrafts"`          // a draft of this program can be coarser
	Stride    int         `json:"stride"`             // only every so many strands along each axis have run
	*drawing              // nil if no output can be drawn
}

// An outcome is what a run has left.
type outcome struct {
	cli.Outcome
	reply
	subjects
	canvas
}

// serves reports whether o is what a run for r would leave, or better.
func (o *outcome) serves(r request) bool {
	return o != nil && o.Limit == r.Limit && maps.EqualFunc(o.Changes, r.Inputs, slices.Equal) && (r.IsDraft || o.Stride == 1)
}

func (s *server) render(ctx context.Context, r request) reply {
	o := s.last.Load()
	if !o.serves(r) {
		var isDone func()
		o, isDone = s.run(ctx, r)
		defer isDone()
	}
	shown := o.reply
	if l := o.layOut(r, s.Range); l != nil {
		var err error
		if shown.drawing, err = o.draw(l); err != nil {
			shown.Error = err.Error()
		}
	}
	return shown
}

// run runs the program. Call isDone once the outcome is drawn, since that is part of what a strand costs.
func (s *server) run(ctx context.Context, r request) (_ *outcome, isDone func()) {
	s.last.Store(nil)
	var printed excerpt
	var whole []int // the shape of all strands, if only some run
	o, start := &outcome{reply: reply{Stride: 1}}, time.Now()
	strands, strandsStart := 0, start
	ran, err := s.Run(ctx, r.Inputs, r.Limit, cli.Hooks{
		Print: &printed,
		Warn:  func(message string) { o.Warnings = append(o.Warnings, message) },
		Stride: func(shape []int) int {
			if o.HasDrafts, strandsStart = canBeDrafted(shape), time.Now(); !o.HasDrafts {
				return 1
			}
			if r.IsDraft {
				o.Stride = s.pace.stride(shape, strandsStart.Sub(start)+time.Duration(max(0, r.Lag))*time.Millisecond)
			}
			if strands = 1; o.Stride > 1 {
				whole = shape
			}
			for _, size := range shape {
				strands *= divideUp(size, o.Stride)
			}
			return o.Stride
		},
	})
	if ctx.Err() != nil { // the run may still be writing to o
		return &outcome{reply: reply{Error: ctx.Err().Error()}}, func() {}
	}
	if o.Printed, o.Seconds, o.reply.Computed = printed.String(), time.Since(start).Seconds(), ran.Computed; err != nil {
		o.Error = err.Error()
		return o, func() {}
	}
	o.Outcome, o.subjects, o.Values = ran, subjectsOf(ran.Result, whole, s.Like), valuesOf(ran.Result)
	s.last.Store(o)
	ran.Result = nil
	s.outline.Store(&outcome{Outcome: ran, subjects: o.emptied()})
	return o, func() {
		if strands > 0 {
			s.pace.note(strands, time.Since(strandsStart))
		}
	}
}

// line returns the program's flags that write what a request shows, supposing that its outputs
// have the shapes of the last ones.
func (s *server) line(r request) []string {
	var ran cli.Outcome
	var l *layout
	if known := s.outline.Load(); known != nil {
		ran, l = known.Outcome, known.layOut(r, s.Range)
	}
	switch ran.Changes, ran.Limit = r.Inputs, r.Limit; {
	case l == nil:
		return s.Line(ran, -1, "", nil)
	case l.isPNG():
		return s.Line(ran, l.subject.Number, ".png", l.blackAndWhite)
	}
	return s.Line(ran, l.subject.Number, ".nrrd", nil)
}

// voxel never runs the program, since the page asks for one whenever the pointer moves.
func (s *server) voxel(r request) (survey.Voxel, error) {
	o := s.last.Load()
	if !o.serves(r) || o.Stride > 1 { // the last run may be that of another page
		return survey.Voxel{}, errors.New("the run has not ended")
	}
	l := o.layOut(r, s.Range)
	if l == nil || !l.isPicture() {
		return survey.Voxel{}, errors.New("the output is no picture")
	}
	var channel survey.Channel // any will do for a picture of all components, which are few
	if l.Component != nil {
		channel = survey.Channel(*l.Component)
	}
	return survey.VoxelAt(l.subject.values, r.Index, channel)
}
