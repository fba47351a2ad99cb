package gogen

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/frontend/types"
	"github.com/godiderot/diderot/lower"
	"github.com/godiderot/diderot/lower/ir"
)

// A literal is the fields of a struct literal. It leaves out those that are zero.
type literal []jen.Code

func (l *literal) add(name string, value jen.Code) { *l = append(*l, field(name, value)) }

func set[T bool | int | string](l *literal, name string, value T) {
	if zero := new(T); value != *zero {
		l.add(name, jen.Lit(value))
	}
}

func (l *literal) ints(name string, numbers []int) {
	if len(numbers) > 0 {
		l.add(name, jen.Index().Int().ValuesFunc(func(list *jen.Group) {
			for _, n := range numbers {
				list.Lit(n)
			}
		}))
	}
}

func list[T any](l *literal, name string, elem jen.Code, items []T, item func(T) jen.Code) {
	codes := make([]jen.Code, len(items))
	for i, x := range items {
		codes[i] = item(x)
	}
	if len(items) > 0 {
		l.add(name, jen.Index().Add(elem).Add(multiline(codes...)))
	}
}

// description writes the program as the runtime sees it.
func (g *generator) description(f *jen.File) {
	f.Line().Add(comment("These fail to compile if the runtime is too new or too old for this code."))
	f.Const().Defs(
		jen.Id("_").Op("=").Add(engine("EnforceVersion")).Call(jen.Lit(Version).Op("-").Add(engine("MinVersion"))),
		jen.Id("_").Op("=").Add(engine("EnforceVersion")).Call(engine("MaxVersion").Op("-").Lit(Version)),
	)
	var l literal
	set(&l, "Source", g.Source)
	set(&l, "Strand", g.Strand)
	set(&l, "Double", g.Double)
	set(&l, "LongInt", g.LongInt)
	set(&l, "Array", g.Array)
	list(&l, "Inputs", engine("Input"), g.Inputs, describeInput)
	list(&l, "Outputs", engine("Output"), g.Outputs, func(out *ir.Output) jen.Code {
		return jen.Values(field("Name", jen.Lit(out.Var.Name)), field("Type", describeType(out.Type)), field("Slot", jen.Lit(out.Var.Slot)))
	})
	list(&l, "Strings", jen.String(), g.Strings, func(s string) jen.Code { return jen.Lit(s) })
	list(&l, "Sites", engine("Site"), g.Sites, func(s *ir.Site) jen.Code {
		return jen.Values(field("Fault", engine(s.Fault.String())), field("Line", jen.Lit(int(s.Pos.Line))), field("Col", jen.Lit(int(s.Pos.Col))))
	})
	l.add("Layout", engine("Layout").Add(multiline(g.layout()...)))
	l.add("Digest", jen.Id(g.Names.Private("digest")))
	set(&l, "Interaction", lower.Interaction(g.Program))
	set(&l, "Prints", lower.Prints(g.Program))
	set(&l, "Cost", lower.Cost(g.Funcs[ir.Update].Body))
	l.add("New", jen.Id(g.Names.Private("new")))
	f.Line().Var().Id(g.Names.Private("program")).Op("=").Add(engine("Program")).Add(multiline(l...))
}

func describeInput(in *ir.Input) jen.Code {
	var l literal
	set(&l, "Name", in.Name)
	set(&l, "Doc", in.Doc)
	l.add("Type", describeType(in.Type))
	set(&l, "File", in.File)
	set(&l, "Required", in.Required())
	set(&l, "Hidden", in.Hidden)
	set(&l, "Fixed", in.Fixed)
	return jen.Values(l...)
}

func describeType(t *types.Type) jen.Code {
	base, axes := t.Base(), t.Axes()
	kind := map[types.Kind]string{types.BoolKind: "Bool", types.IntKind: "Int", types.StringKind: "String"}[base.Kind]
	if kind == "" {
		kind = "Real"
	}
	l := literal{field("Kind", engine(kind))}
	l.ints("Lists", axes[:len(axes)-len(base.Shape)])
	l.ints("Shape", base.Shape)
	set(&l, "Dynamic", t.IsDynamic())
	set(&l, "Dim", t.Dim)
	return engine("Type").Values(l...)
}

// slotsOf returns the slots of some variables, and the numbers of the dynamic ones.
func slotsOf(vars ...*ir.Variable) (slots, seqs []int) {
	for _, v := range vars {
		if v.Type.Dynamic {
			seqs = append(seqs, v.Slot)
			continue
		}
		for n := range v.Type.Width() {
			slots = append(slots, v.Slot+n)
		}
	}
	return slots, seqs
}

func (g *generator) layout() (l literal) {
	all, lasting := lower.SlotCount(g.Program)
	_, seqs := slotsOf(g.State...)
	set(&l, "Slots", all)
	set(&l, "Lasting", lasting)
	set(&l, "Seqs", len(seqs))
	list(&l, "Iterators", engine("Iterator"), g.Iterators, func(v *ir.Variable) jen.Code {
		return jen.Values(field("Name", jen.Lit(v.Name)), field("Slot", jen.Lit(v.Slot)))
	})
	params, seqParams := slotsOf(g.Params...)
	l.ints("Params", params)
	l.ints("SeqParams", seqParams)
	if g.Position != nil {
		shared, sharedSeqs := slotsOf(slices.DeleteFunc(slices.Clone(g.State), func(v *ir.Variable) bool { return !v.Shared })...)
		pos, _ := slotsOf(g.Position)
		l.ints("Shared", shared)
		l.ints("SharedSeqs", sharedSeqs)
		l.ints("Pos", pos)
		set(&l, "Self", g.Self.Slot)
		set(&l, "Queries", g.Queries)
	}
	return l
}
