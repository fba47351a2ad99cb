package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// A topic is one list in the description of a method.
type topic int

const (
	passes topic = iota
	nested
	lined
	settled
	beaten
	leaptOver
	logged
	bails
	topics
)

var headings = [topics]string{
	passes:    "Its passes over voxels:",
	nested:    "What these conditions compute is used again in their bodies:",
	lined:     "Where the lanes lie along a row of the image, these sum that row once for all:",
	settled:   "These are skipped where the samples nearby already settle their test:",
	beaten:    "These are skipped where the samples nearby cannot beat a maximum or minimum so far:",
	leaptOver: "Its leaps pass through these, where the samples nearby settle their test:",
	logged:    "These go to a log, and are done after the step:",
	bails:     "A strand does that step in Go instead if:",
}

var deedNames = map[abi.DeedKind]string{
	abi.Print: "printing", abi.New: "making a strand", abi.Append: "appending to", abi.Prepend: "prepending to", abi.Replace: "setting",
}

// method describes a function of the program or of a stage, unless it has no name.
func (t *Trace) method(p *ir.Program, f *ir.Func, name string) string {
	switch name := "\n" + name; {
	case name == "\n":
		return ""
	case !f.Role.IsMethod():
		return name + " runs in Go, since it is not done for each strand.\n"
	case t.Scalar:
		return name + " runs in Go, because of --scalar.\n"
	}
	lanes := p.Lanes[slices.IndexFunc(p.Lanes, func(form *ir.Func) bool { return form.Role == f.Role })]
	lists := t.lists(p, f, lanes)
	if !lanes.Completes() {
		return "\n" + name + " runs in Go, since every path meets one of these:\n" + strings.Join(lists[bails], "")
	}
	text := "\n" + name + " runs in vector lanes.\n"
	if f.Role == ir.Update {
		text += shortcuts(p)
	}
	for about, list := range lists {
		if len(list) > 0 {
			text += "  " + headings[about] + "\n" + strings.Join(list, "")
		}
	}
	return text
}

// shortcuts describes the routines that stand beside that of the update.
func shortcuts(p *ir.Program) (text string) {
	if p.Sprints {
		text = "  It takes several steps at a time, with the state in registers.\n"
	} else if p.Routine(ir.Leap) != nil {
		text = "  Strands leap over the steps in which they only move on, unless the run has a limit of steps.\n"
	}
	for _, image := range p.Packed {
		text += fmt.Sprintf("  If the matrices of %s are symmetric, it reads and computes each pair of components once.\n", image)
	}
	return text
}

// lists returns the lines on each topic, for a method and its lane form.
func (t *Trace) lists(p *ir.Program, f, lanes *ir.Func) (lists [topics][]string) {
	add := func(about topic, at source.Pos, text string) {
		if line := fmt.Sprintf("    %s:%d%s\n", at.Path(t.Path), at.Line, text); about == passes || !slices.Contains(lists[about], line) {
			lists[about] = append(lists[about], line)
		}
	}
	for _, at := range f.Nested {
		add(nested, at, "")
	}
	lanes.Body.Walk(func(v *ir.Value) {
		switch aux := v.Aux.(type) {
		case *ir.Probe:
			if v.Op == ir.Lined {
				add(lined, v.Pos, ": "+aux.Name)
			} else if v.N != ir.AlongRow {
				add(passes, v.Pos, ": "+describePass(v, aux))
			}
		case *ir.Cull:
			about := settled
			if aux.Kind == abi.PeakCull {
				about = beaten
			}
			add(about, v.Pos, ": "+aux.Probe.Name)
		case *ir.Deed:
			if aux.Seq != nil {
				add(logged, v.Pos, ": "+deedNames[aux.Kind]+" "+aux.Seq.Name)
			} else {
				add(logged, v.Pos, ": "+deedNames[aux.Kind])
			}
		case ir.Reason:
			add(bails, v.Pos, ": "+string(aux))
		}
	})
	for _, c := range p.Culls {
		if c.Leaps && f.Role == ir.Update {
			add(leaptOver, c.Test[len(c.Test)-1].Pos, ": "+c.Probe.Name)
		}
	}
	return lists
}

func describePass(rows *ir.Value, probe *ir.Probe) string {
	text := fmt.Sprintf("%s ⊛ %s, with derivatives up to order %d", probe.Name, probe.Kernel, probe.Orders-1)
	if rows.Location().Fits.IsBool(true) {
		text += ", known to be inside"
	}
	return text
}
