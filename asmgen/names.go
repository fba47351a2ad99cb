package asmgen

import (
	"bytes"
	"fmt"
	"reflect"
	"regexp"
	"sort"
	"strconv"
	"strings"
	"text/tabwriter"

	avo "github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// names gives the memory that routines address a macro for each offset, so that the
// assembly says strand_ray_x(SI) and not 64(SI).
type names struct {
	places map[reg.Register][]*place // by their base register, in the order of their offsets
	taken  map[string]bool
}

// A place is the memory from an offset up to that of the next place.
type place struct {
	offset int
	name   string
	used   bool
}

// areas says what each base register points at, in the order in which the file lists them.
var areas = []struct {
	base reg.Register
	doc  string
}{
	{blockReg, "SI points at a block of strands. These are its slots."},
	{uniformsReg, "DX points at the uniforms, which are the same for all strands."},
	{callReg, "DI points at the abi.Call."},
	{coroutineReg, "R15 points at the memory of the coroutine that is running. Two take turns, each with a block."},
}

func namesOf(u *unit) *names {
	ns := &names{places: map[reg.Register][]*place{}, taken: map[string]bool{}}
	ns.add(inBlock(abi.StatusSlot), "strand_status")
	for _, v := range u.State {
		for n := 0; n < v.Type.Width() && !v.Type.Dynamic; n++ {
			ns.add(inBlock(v.Slot+n), "strand_"+ir.Component{Var: v, N: n}.Label())
		}
	}
	for _, img := range u.Images {
		for fact := range abi.ImageFact(abi.FactsPerImage) {
			ns.add(u.fact(img, fact), "image_"+img.String()+"_"+fact.String())
		}
	}
	for _, c := range u.Uniforms {
		name := "global_" + c.Label()
		if c.Var.Type.Dynamic {
			name += [...]string{"_address", "_length"}[c.N]
		}
		ns.add(u.uniform(c), name)
	}
	for n := range u.Culls {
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
	for query := range int64(u.Queries) {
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
func (ns *names) add(m operand.Mem, name string) {
	name = notInMacro.ReplaceAllString(name, "_")
	if ns.taken[name] {
		name += "_at_" + strconv.Itoa(m.Disp)
	}
	for ns.taken[name] {
		name += "_"
	}
	ns.taken[name], ns.places[m.Base] = true, append(ns.places[m.Base], &place{offset: m.Disp, name: name})
}

// A namedMem is an address whose offset is counted from a place.
type namedMem struct {
	name string
	rest operand.Mem
}

func (m namedMem) Asm() string {
	if m.rest.Disp == 0 {
		return m.name + m.rest.Asm()
	}
	return m.name + "+" + m.rest.Asm()
}

// apply puts the names into the operands of a function. An address that LEAQ computes
// from a block need not lie in it, so that keeps its number.
func (ns *names) apply(f *avo.Function) {
	for _, instruction := range f.Instructions() {
		for i, op := range instruction.Operands {
			m, isMemory := op.(operand.Mem)
			if !isMemory || ns.places[m.Base] == nil || instruction.Opcode == "LEAQ" && m.Base == blockReg {
				continue
			}
			places := ns.places[m.Base]
			p := places[sort.Search(len(places), func(n int) bool { return places[n].offset > m.Disp })-1]
			p.used, instruction.Operands[i] = true, namedMem{p.name, m.Offset(-p.offset)}
		}
	}
}

// definitions returns the macros that have been used.
func (ns *names) definitions() []byte {
	var text bytes.Buffer
	table := tabwriter.NewWriter(&text, 0, 0, 1, ' ', 0)
	for _, area := range areas {
		_, _ = fmt.Fprintf(table, "\n// %s\n", area.doc) // a Buffer cannot fail
		for _, p := range ns.places[area.base] {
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
	for _, area := range areas {
		for _, p := range ns.places[area.base] {
			if p.used {
				text = fmt.Appendf(text, "#undef %s\n", p.name)
			}
		}
	}
	return text
}

// numberName spells a number for a macro: -0.5 is minus_0p5.
var numberName = strings.NewReplacer("e-", "e_minus_", "-", "minus_", "+", "", ".", "p")
