package gogen

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/lower/ir"
)

// A writer writes one function.
type writer struct {
	*generator
	pieces
	role    ir.Role
	locals  namespace
	names   map[*ir.Value]string
	goals   map[*ir.Value]string
	inlined map[*ir.Value]bool
	rounded map[*ir.Value]bool // the products that have a conversion around them
	carried map[carrier][]*ir.Value
	labels  map[*ir.Value]string
	line    source.Pos // the last that a comment has quoted
}

// A carrier is the jumps of one kind to a region.
type carrier struct {
	region *ir.Value
	by     ir.Op
}

// jumpsTo gives the jumps that set a Param or a Result.
var jumpsTo = map[ir.Op]ir.Op{ir.Param: ir.Repeat, ir.Result: ir.Exit}

func (g *generator) receiver() *jen.Statement {
	return jen.Func().Params(jen.Id("g").Op("*").Id(g.Names.Private("globals")))
}

func (g *generator) method(name string) *jen.Statement {
	return g.receiver().Id(name).Params(jen.Id("w").Op("*").Add(engine("Worker")))
}

// purposes completes the doc comment of each function.
var purposes = [ir.NumRoles]string{
	ir.Setup:        "computes the globals",
	ir.Domain:       "says which strands the run starts with",
	ir.GlobalStart:  "is the global start block",
	ir.GlobalUpdate: "is the global update block, which runs after each step",
	ir.Prepare:      "computes once what would be the same for all strands",
	ir.Place:        "gives one of the first strands its state, from its iterators",
	ir.Init:         "gives a strand its state, from its arguments",
	ir.Start:        "runs the start method of one strand, and returns its new status",
	ir.Update:       "runs one step of one strand, and returns its new status",
	ir.Stabilize:    "runs the stabilize method of one strand",
}

func (g *generator) function(f *jen.File, fn *ir.Func) {
	w := &writer{generator: g, role: fn.Role, locals: newLocals(), names: map[*ir.Value]string{}, carried: map[carrier][]*ir.Value{}, labels: map[*ir.Value]string{}}
	w.pieces = cutUp(fn.Body, g.PieceSize)
	w.rounded = g.fusable(fn.Body)
	w.inlined, w.goals = w.inlinable(fn.Body), goalsOf(fn.Body)
	fn.Body.Walk(func(v *ir.Value) {
		if by, ok := jumpsTo[v.Op]; ok {
			w.carried[carrier{v.Target, by}] = append(w.carried[carrier{v.Target, by}], v)
		}
	})
	var body []jen.Code
	if fn.Contains(usesBlock) {
		body = append(body, jen.List(jen.Id("s"), jen.Id("lane")).Op(":=").Add(engine("Strand")).Types(jen.Id(g.Names.Private("block"))).Call(jen.Id("w")))
	}
	signature := g.method(fn.Role.String())
	if fn.Role.IsMethod() {
		signature.Add(inABI("Status"))
	}
	f.Line().Add(comment("%s %s.", fn.Role, purposes[fn.Role]))
	f.Add(signature).Block(slices.Concat(body, w.declareShared(), w.block(fn.Body))...)
}

func usesBlock(v *ir.Value) bool {
	return v.Op == ir.Return && len(v.Args) > 0 || v.Op == ir.Var && inBlock(v.Variable())
}

func (w *writer) define(v *ir.Value, value jen.Code) jen.Code {
	if w.isShared(v) {
		return w.name(v).Op("=").Add(value)
	}
	return w.name(v).Op(":=").Add(value)
}

func (w *writer) block(b *ir.Block) (code []jen.Code) {
	values := slices.DeleteFunc(slices.Clone(b.Values), func(v *ir.Value) bool { return w.inlined[v] || v.Op == ir.Param || v.Op == ir.Result })
	for len(values) > 0 {
		n, length := w.of[values[0]], 1
		for length < len(values) && w.of[values[length]] == n {
			length++
		}
		if run := w.statements(values[:length]); n == w.of[b.Region] {
			code = append(code, run...)
		} else {
			code = append(code, piece(run))
		}
		values = values[length:]
	}
	return code
}

// markLine returns the comment that quotes v's line, unless that is the last one quoted.
func (w *writer) markLine(v *ir.Value) []jen.Code {
	if v.Pos.SameLine(w.line) || v.Pos.Line == 0 {
		return nil
	}
	w.line = v.Pos
	return []jen.Code{comment("%s", w.Quote(w.line))}
}

func (w *writer) statements(values []*ir.Value) (code []jen.Code) {
	for at := 0; at < len(values); at++ {
		v := values[at]
		if v != v.Block.Last() {
			code = append(code, w.markLine(v)...)
		}
		switch table, n := w.storeTable(values[at:]); {
		case n > 0:
			code, at = append(code, table), at+n-1
		case v.Op.IsRegion():
			code = append(code, w.region(v)...)
		case v == v.Block.Last():
			code = append(code, w.terminator(v)...)
		case v.Op == ir.Rows:
			code = append(code, w.rows(v)...)
		case v.Type.Kind == ir.Void:
			code = append(code, w.effect(v))
		default:
			value, _ := w.operation(v)
			code = append(code, w.define(v, value))
		}
	}
	return code
}

func (w *writer) region(v *ir.Value) (code []jen.Code) {
	for _, result := range w.carried[carrier{v, ir.Exit}] {
		if !w.isShared(result) {
			code = append(code, jen.Var().Add(w.name(result), w.valueType(result.Type)))
		}
	}
	//exhaustive:ignore // these are the regions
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
	case ir.Loop:
		for i, param := range w.carried[carrier{v, ir.Repeat}] {
			code = append(code, w.define(param, w.typed(v.Args[i])))
		}
		code = append(code, jen.For().Block(append([]jen.Code{jen.Id("w").Dot("Poll").Call()}, w.block(v.Blocks[0])...)...))
	default:
		panic("portable code has no statement for " + v.Op.String())
	}
	if label := w.labels[v]; label != "" {
		code = append(code, jen.Id(label).Op(":"))
	}
	if ops := w.merges(v); ops != nil {
		return w.reduction(v, code, ops)
	}
	return code
}
