package gogen

import (
	"slices"
	"strconv"

	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/lower/ir"
)

// A writer writes one function.
type writer struct {
	*generator
	role    ir.Role
	names   map[*ir.Value]string
	inlined map[*ir.Value]bool
	carried map[carrier][]*ir.Value
	labels  map[*ir.Value]string
	line    int32
}

// A carrier is the jumps of one kind to a region.
type carrier struct {
	region *ir.Value
	by     ir.Op
}

// jumpsTo gives the jumps that set a Param or a Result.
var jumpsTo = map[ir.Op]ir.Op{ir.Param: ir.Repeat, ir.Result: ir.Exit}

func (g *generator) method(name string) *jen.Statement {
	return jen.Func().Params(jen.Id("g").Op("*").Id(g.Names.Private("globals"))).Id(name).Params(jen.Id("w").Op("*").Add(engine("Worker")))
}

func (g *generator) function(f *jen.File, fn *ir.Func) {
	w := &writer{generator: g, role: fn.Role, names: map[*ir.Value]string{}, carried: map[carrier][]*ir.Value{}, labels: map[*ir.Value]string{}}
	w.inlined = inlinable(fn.Body)
	fn.Body.Walk(func(v *ir.Value) {
		if by, ok := jumpsTo[v.Op]; ok {
			w.carried[carrier{v.Target, by}] = append(w.carried[carrier{v.Target, by}], v)
		}
	})
	var body []jen.Code
	if fn.Contains(usesBlock) {
		body = append(body, jen.List(jen.Id("s"), jen.Id("i")).Op(":=").Add(engine("Strand")).Types(jen.Id(g.Names.Private("block"))).Call(jen.Id("w")))
	}
	signature := g.method(fn.Role.String())
	if fn.Role.IsMethod() {
		signature.Add(engine("Status"))
	}
	f.Line().Add(signature).Block(append(body, w.block(fn.Body)...)...)
}

func usesBlock(v *ir.Value) bool {
	return v.Op == ir.Return && len(v.Args) > 0 || v.Op == ir.Var && inBlock(v.Variable())
}

// maxInlined bounds the operations in one Go expression.
const maxInlined = 8

// inlinable returns the values that are written where their one use is.
func inlinable(body *ir.Block) map[*ir.Value]bool {
	uses, inlined, sizes := body.UseCounts(), map[*ir.Value]bool{}, map[*ir.Value]int{}
	body.Walk(func(v *ir.Value) {
		sizes[v] = 1
		for _, arg := range v.Args {
			movable := arg.Op.IsPure() && arg.Op != ir.Peer && (!arg.Type.Dynamic || arg.Op == ir.SeqOf)
			if movable && uses[arg] == 1 && arg.Block == v.Block && (sizes[v]+sizes[arg] <= maxInlined || !v.Op.IsPure()) {
				inlined[arg], sizes[v] = true, sizes[v]+sizes[arg]
			}
		}
	})
	return inlined
}

func (w *writer) name(v *ir.Value) *jen.Statement {
	if w.names[v] == "" {
		w.names[v] = "v" + strconv.Itoa(len(w.names)+1)
	}
	return jen.Id(w.names[v])
}

func (w *writer) block(b *ir.Block) (code []jen.Code) {
	for _, v := range b.Values {
		if w.inlined[v] || v.Op == ir.Param || v.Op == ir.Result {
			continue
		}
		if v.Pos.Line != w.line && v.Pos.Line != 0 && v != b.Last() {
			w.line = v.Pos.Line
			code = append(code, comment("line %d", v.Pos.Line))
		}
		switch {
		case v.Op.IsRegion():
			code = append(code, w.region(v)...)
		case v == b.Last():
			code = append(code, w.terminator(v)...)
		case v.Op == ir.Rows:
			code = append(code, w.rows(v)...)
		case v.Type.Kind == ir.Void:
			code = append(code, w.effect(v))
		default:
			value, _ := w.operation(v)
			code = append(code, w.name(v).Op(":=").Add(value))
		}
	}
	return code
}

func (w *writer) region(v *ir.Value) (code []jen.Code) {
	for _, result := range w.carried[carrier{v, ir.Exit}] {
		code = append(code, jen.Var().Add(w.name(result), w.valueType(result.Type)))
	}
	switch v.Op {
	case ir.If:
		cond, negated := w.operand(v.Args[0], 0), w.negation(v.Args[0])
		switch then, otherwise := w.block(v.Blocks[0]), w.block(v.Blocks[1]); {
		case len(otherwise) == 0:
			code = append(code, jen.If(cond).Block(then...))
		case len(then) == 0:
			code = append(code, jen.If(negated).Block(otherwise...))
		default:
			code = append(code, jen.If(cond).Block(then...).Else().Block(otherwise...))
		}
	case ir.Scope:
		code = append(code, jen.Block(w.block(v.Blocks[0])...))
	default:
		for i, param := range w.carried[carrier{v, ir.Repeat}] {
			code = append(code, w.name(param).Op(":=").Add(w.typed(v.Args[i])))
		}
		code = append(code, jen.For().Block(append([]jen.Code{jen.Id("w").Dot("Poll").Call()}, w.block(v.Blocks[0])...)...))
	}
	if label := w.labels[v]; label != "" {
		code = append(code, jen.Id(label).Op(":"))
	}
	return code
}

func (w *writer) terminator(v *ir.Value) (code []jen.Code) {
	if v.Op == ir.Return {
		return w.commit(v)
	}
	var targets, values []jen.Code
	for i, target := range w.carried[carrier{v.Target, v.Op}] {
		if v.Args[i] != target {
			targets, values = append(targets, w.name(target)), append(values, w.operand(v.Args[i], 0))
		}
	}
	if len(targets) > 0 {
		code = append(code, jen.List(targets...).Op("=").List(values...))
	}
	switch {
	case v.Op == ir.Unreached, v.Block.Region == v.Target && (v.Op == ir.Repeat) == (v.Target.Op == ir.Loop):
		return code
	case v.Op == ir.Repeat:
		return append(code, jen.Continue())
	case v.Target == innermostLoop(v):
		return append(code, jen.Break())
	case w.labels[v.Target] == "":
		w.labels[v.Target] = "done" + strconv.Itoa(len(w.labels)+1)
	}
	return append(code, jen.Goto().Id(w.labels[v.Target]))
}

func innermostLoop(v *ir.Value) *ir.Value {
	region := v.Block.Region
	for region != nil && region.Op != ir.Loop {
		region = region.Block.Region
	}
	return region
}

func (w *writer) commit(v *ir.Value) (code []jen.Code) {
	commit := v.Aux.(*ir.Commit)
	var targets, values []jen.Code
	for i, p := range commit.Parts {
		value := w.operand(v.Args[i], 0)
		if w.isPacked(p.Var.Type.Kind) {
			if value = w.pack(v.Args[i]); !w.IsWide() {
				value = jen.Int32().Call(value)
			}
		}
		targets, values = append(targets, w.home(p)), append(values, value)
	}
	// A value may read what another replaces, and then all are assigned at once.
	for i := range targets {
		if slices.ContainsFunc(v.Args[i+1:], func(arg *ir.Value) bool { return w.reads(arg, commit.Parts[i]) }) {
			code = append(code, jen.List(targets[i:]...).Op("=").List(values[i:]...))
			break
		}
		code = append(code, jen.Add(targets[i]).Op("=").Add(values[i]))
	}
	if w.role.IsMethod() {
		return append(code, jen.Return(engine(commit.Status.String())))
	}
	if v.Block.Region != nil {
		return append(code, jen.Return())
	}
	return code
}

// reads reports whether the Go expression for v reads p.
func (w *writer) reads(v *ir.Value, p ir.Part) bool {
	return v.Op == ir.Var && v.Variable() == p.Var && int(v.N) == p.N ||
		w.inlined[v] && slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return w.reads(arg, p) })
}
