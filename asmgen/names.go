package asmgen

import (
	"bytes"
	"fmt"
	"reflect"
	"regexp"
	"sort"
	"strconv"
	"text/tabwriter"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// names gives the memory that routines address a macro for each offset, so that the
// assembly says strand_ray_x(SI) and not 64(SI).
type names struct {
	places [len(areas)][]*place // by their dedicated register, in the order of their offsets
	taken  map[string]bool
}

// A place is the memory from an offset up to that of the next place.
type place struct {
	offset int
	name   string
	used   bool
}

// areas says what each dedicated register points at.
var areas = [...]string{
	"a block of strands. These are its slots.",
	"the uniforms, which are the same for all strands.",
	"the abi.Call.",
	"the memory of the coroutine that is running. Two take turns, each with a block.",
}

func namesOf(u *unit) *names {
	ns := &names{taken: map[string]bool{}}
	ns.add(inBlock(abi.StatusSlot), "strand_status")
	for _, v := range u.program.State {
		for n := 0; n < v.Type.Width() && !v.Type.Dynamic; n++ {
			ns.add(inBlock(v.Slot+n), "strand_"+ir.Component{Var: v, N: n}.Label())
		}
	}
	for _, img := range u.program.Images {
		for fact := range abi.ImageFact(abi.FactsPerImage) {
			ns.add(u.fact(img, fact), "image_"+img.String()+"_"+fact.String())
		}
	}
	for _, c := range u.program.Uniforms {
		name := "global_" + c.Label()
		if c.Var.Type.Dynamic {
			name += [...]string{"_address", "_length"}[c.N]
		}
		ns.add(u.uniform(c), name)
	}
	for n := range u.program.Culls {
		for fact := range abi.CullFact(abi.FactsPerCull) {
			ns.add(tableEntry(u.order.Cull(n, fact)), fmt.Sprintf("cull%d_%s", n, fact))
		}
	}
	for f := range reflect.TypeFor[abi.Call]().Fields() {
		ns.add(inCall(int(f.Offset)), "call_"+f.Name)
	}
	ns.add(inCall(abi.FlagsOffset), "call_flags")
	ns.add(u.sharedScratch(), "call_scratch")
	for _, field := range coroutineFields {
		ns.add(inCoroutine(field.offset), "own_"+field.name)
	}
	for query := range int64(u.program.Queries) {
		for _, field := range queryFields {
			ns.add(inQuery(query, field.offset), fmt.Sprintf("query%d_%s", query, field.name))
		}
	}
	ns.add(u.ownScratch(), "own_scratch")
	return ns
}

// A field is one of some memory that only routines know.
type field struct {
	offset int
	name   string
}

var notInMacro = regexp.MustCompile(`[^A-Za-z0-9_]`)

// add names a place. Those of one base register must come in the order of their offsets.
func (ns *names) add(m mach.Mem, name string) {
	name = notInMacro.ReplaceAllString(name, "_")
	if ns.taken[name] {
		name += "_at_" + strconv.Itoa(m.Disp)
	}
	for ns.taken[name] {
		name += "_"
	}
	base := m.Address().Base.Number
	ns.taken[name], ns.places[base] = true, append(ns.places[base], &place{offset: m.Disp, name: name})
}

// offset spells that of an address, counted from a place if it has one.
func (ns *names) offset(a mach.Address) string {
	switch {
	case a.Base.Class != mach.Dedicated && a.Disp == 0:
		return ""
	case a.Base.Class != mach.Dedicated:
		return strconv.Itoa(a.Disp)
	}
	places := ns.places[a.Base.Number]
	p := places[sort.Search(len(places), func(n int) bool { return places[n].offset > a.Disp })-1]
	if p.used = true; a.Disp == p.offset {
		return p.name
	}
	return p.name + "+" + strconv.Itoa(a.Disp-p.offset)
}

// definitions returns the macros that have been used, given the names of the dedicated registers.
func (ns *names) definitions(registers []string) []byte {
	var text bytes.Buffer
	table := tabwriter.NewWriter(&text, 0, 0, 1, ' ', 0)
	for base, places := range ns.places {
		_, _ = fmt.Fprintf(table, "\n// %s points at %s\n", registers[base], areas[base]) // a Buffer cannot fail
		for _, p := range places {
			if p.used {
				_, _ = fmt.Fprintf(table, "#define %s\t%d\n", p.name, p.offset)
			}
		}
	}
	_ = table.Flush()
	return text.Bytes()
}

// removals returns the lines that free those macros for the next stage.
func (ns *names) removals() []byte {
	text := []byte("\n// The next routines are those of a stage, which has memory of its own.\n")
	for _, places := range ns.places {
		for _, p := range places {
			if p.used {
				text = fmt.Appendf(text, "#undef %s\n", p.name)
			}
		}
	}
	return text
}
