package gogen

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/lower/ir"
)

// merges returns, for each result of a loop that reduces over strands, the operation
// that combines its values for two sections of them. It returns nil for any other region.
func (w *writer) merges(loop *ir.Value) (ops []ir.Op) {
	if loop.Op != ir.Loop || w.of != nil || loop.Escapes() || len(loop.Jumps) != 2 || len(loop.Exits()) != 1 ||
		!slices.ContainsFunc(loop.Blocks[0].Values, func(v *ir.Value) bool { return v.Op == ir.Member && v.N == ir.InSection }) {
		return nil
	}
	alone := true // it changes nothing but its results
	loop.Blocks[0].Walk(func(v *ir.Value) {
		alone = alone && !v.Type.Dynamic && (!v.Op.IsEffect() || v.Op == ir.Check)
	})
	repeat := loop.Jumps[slices.IndexFunc(loop.Jumps, func(jump *ir.Value) bool { return jump.Op == ir.Repeat })]
	for _, param := range loop.Exits()[0].Args {
		if !alone || param.Op != ir.Param || param.Target != loop {
			return nil
		}
		op := accumulator(repeat.Args[param.N].Op)
		if !accumulates(repeat.Args[param.N], op, param, maxChain) {
			return nil
		}
		ops = append(ops, op)
	}
	return ops
}

// maxChain bounds the search for a parameter in a chain of additions or the like.
const maxChain = 8

func accumulator(op ir.Op) ir.Op {
	if op == ir.Sub {
		return ir.Add
	}
	return op
}

// accumulates reports whether v is param combined with other values by op alone.
func accumulates(v *ir.Value, op ir.Op, param *ir.Value, depth int) bool {
	if depth == 0 || accumulator(v.Op) != op || !slices.Contains([]ir.Op{ir.Add, ir.Mul, ir.Min, ir.Max, ir.And, ir.Or}, op) {
		return false
	}
	operands := v.Args
	if v.Op == ir.Sub {
		operands = operands[:1]
	}
	return slices.ContainsFunc(operands, func(x *ir.Value) bool { return x == param || accumulates(x, op, param, depth-1) })
}

// reduction runs the statements of a loop for each section of the strands, and merges the results.
func (w *writer) reduction(loop *ir.Value, statements []jen.Code, ops []ir.Op) []jen.Code {
	results := w.carried[carrier{loop, ir.Exit}]
	section := jen.Func().Params(jen.Id("w").Op("*").Add(engine("Worker"))).Index().Add(engine("Word")).
		Block(append(statements, jen.Return(jen.Index().Add(engine("Word")).Values(w.packAll(results)...)))...)
	code := []jen.Code{w.define(loop, worker("Reduce", section))}
	for n, result := range results {
		if ops[n] == ir.Add && result.Type.Kind == ir.Real {
			code = append(code, w.define(result, engine("Total").Types(w.real()).Call(w.name(loop), jen.Lit(n))))
			continue
		}
		x, y, t := jen.Id("x"), jen.Id("y"), w.valueType(result.Type)
		combined := engine(Exported(ops[n].String())).Call(x, y)
		if op, ok := infix[ops[n]]; ok {
			combined = jen.Add(x).Op(op.String()).Add(y)
		}
		combine := jen.Func().Params(jen.List(x, y).Add(t)).Add(t).Block(jen.Return(combined))
		code = append(code, w.define(result, engine("Merge").Call(w.name(loop), jen.Lit(n), combine)))
	}
	return code
}
