package asmgen

import (
	"math"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// compute emits a value that is not control flow. It returns nil if there is no result.
func (r *routine) compute(v *ir.Value) *mach.Var {
	switch v.Op {
	case ir.Neg, ir.Abs, ir.Add, ir.Sub, ir.Mul, ir.Div, ir.Rem, ir.Min, ir.Max, ir.Less, ir.LessEq, ir.Equal, ir.Not, ir.And, ir.Or,
		ir.ToReal, ir.ToInt, ir.Hash, ir.Call, ir.MulAdd, ir.CopySign, ir.Exp2, ir.Exponent, ir.Mantissa:
		return r.arithmetic(v)
	case ir.Select:
		return r.Choose(r.value(v.Args[0]), r.value(v.Args[1]), r.value(v.Args[2]))
	case ir.Rows:
		if v.N == ir.AlongRow {
			r.lineOf(v).probeAlong()
		} else {
			r.probes[v].sum()
		}
		return nil
	case ir.Lined:
		return r.lineOf(v).isLined()
	case ir.Result: // those of a region are made with it
		return r.probes[v.Target].column(int(v.N))
	case ir.Verdict:
		return r.verdict(v)
	case ir.SideEnd:
		return mach.InMemory(mach.Vector, r.cullFact(v, abi.CullFact(v.N)))
	case ir.Lowest:
		return r.LeastOfAll(r.Choose(r.active, r.value(v.Args[0]), r.Real(math.Inf(1))))
	case ir.Log:
		r.log(v)
		return nil
	case ir.Reserve:
		return r.takeFrom(*r.budget.toLog, r.active, v.N)
	case ir.Current:
		return r.LoadVector(inBlock(v.Variable().Slot))
	case ir.Search:
		r.search(v.N)
		return nil
	case ir.Advance:
		return r.advance(v)
	case ir.Found:
		return r.Broadcast(r.BytesOf(target.Int), inQuery(v.N, queryFound))
	case ir.Peer:
		return r.peer(v)
	case ir.Any:
		return r.uniformly(target.Some(r.where(r.active, v.Args[0], true)))
	case ir.Spend:
		return r.spend(v)
	case ir.SeqLen:
		return mach.InMemory(mach.Vector, r.uniform(ir.Component{Var: v.Args[0].Variable(), N: 1}))
	case ir.SeqAt:
		return r.element(v)
	case ir.Const, ir.Var, ir.Param: // these are operands,
	case ir.If, ir.Scope, ir.Loop, ir.Exit, ir.Repeat, ir.Return, ir.Bail, ir.Unreached: // these control flow,
	case ir.GridPoint, ir.Pick, ir.ImageOf, ir.KernelOf, ir.Cons, ir.Element, ir.Ein, ir.Bordered, ir.Sample, ir.Partials: // these gone before LowIR,
	case ir.SeqOf, ir.SeqJoin, ir.SeqRange, ir.Inspect, ir.Load, ir.Store, ir.Member, ir.Check, ir.Print, ir.New, ir.EndAll, ir.Axis,
		ir.Fact, ir.Sweep, ir.Ask, ir.Tell: // and these not in lanes
	}
	panic(noInstruction(v))
}

func noInstruction(v *ir.Value) string {
	text := "vector code has no instruction for " + v.Op.String()
	for _, arg := range v.Args {
		text += " " + arg.Type.String()
	}
	return text
}

// arithmetic emits an operation whose instructions depend on the type of its first operand.
func (r *routine) arithmetic(v *ir.Value) *mach.Var {
	x, y := r.value(v.Args[0]), (*mach.Var)(nil)
	if len(v.Args) > 1 {
		y = r.value(v.Args[1])
	}
	switch v.Args[0].Type.Kind {
	case ir.Bool:
		return r.onBools(v, x, y)
	case ir.Int:
		return r.onInts(v, x, y)
	case ir.Real:
		return r.onReals(v, x, y)
	case ir.Void, ir.Handle, ir.ImageKind, ir.KernelKind, ir.FieldKind:
	}
	panic(noInstruction(v))
}

func (r *routine) onBools(v *ir.Value, x, y *mach.Var) *mach.Var {
	//exhaustive:ignore // no other takes bools
	switch v.Op {
	case ir.Not:
		return r.Not(x)
	case ir.Or:
		return r.or(x, y)
	case ir.Equal:
		return r.Not(r.xor(x, y))
	case ir.And:
		switch {
		case v.Args[0].Op == ir.Not:
			return r.where(y, v.Args[0], true)
		case v.Args[1].Op == ir.Not:
			return r.where(x, v.Args[1], true)
		}
		return r.and(x, y) // a chain of masked comparisons would be slower
	}
	panic(noInstruction(v))
}

// where returns the lanes of mask in which cond has this truth.
func (r *routine) where(mask *mach.Var, cond *ir.Value, truth bool) *mach.Var {
	if cond.Op == ir.Not {
		return r.where(mask, cond.Args[0], !truth)
	}
	if relation, compares := relations[cond.Op]; compares && r.uses[cond] == 1 && cond.Args[0].Type.Kind != ir.Bool {
		if lanes := r.CompareWhere(mask, truth, relation, elementOf(cond.Args[0]), r.value(cond.Args[0]), r.value(cond.Args[1])); lanes != nil {
			return lanes
		}
	}
	if truth {
		return r.and(mask, r.value(cond))
	}
	return r.without(mask, r.value(cond))
}

// elementOf returns that of an int or a real.
func elementOf(v *ir.Value) target.Element {
	if v.Type.Kind == ir.Int {
		return target.Int
	}
	return target.Real
}

var (
	relations = map[ir.Op]target.Relation{ir.Less: target.Less, ir.LessEq: target.AtMost, ir.Equal: target.Equal}
	binaryOps = map[ir.Op]target.Op{
		ir.Add: target.Add, ir.Sub: target.Sub, ir.Mul: target.Mul, ir.Div: target.Div, ir.Min: target.Min, ir.Max: target.Max, ir.CopySign: target.CopySign,
	}
	// functions are those that every CPU has. The lane form has written all others out.
	functions = map[string]target.Function{"sqrt": target.Sqrt, "floor": target.Floor, "ceil": target.Ceil, "trunc": target.Trunc}
)

func (r *routine) onInts(v *ir.Value, x, y *mach.Var) *mach.Var {
	ints := func(op target.Op, x, y *mach.Var) *mach.Var { return r.Binary(op, target.Int, x, y) }
	//exhaustive:ignore // no other takes ints
	switch v.Op {
	case ir.Neg:
		return ints(target.Sub, r.Int(0), x)
	case ir.Abs:
		return r.extremeInt(target.Max, x, ints(target.Sub, r.Int(0), x))
	case ir.Add, ir.Sub, ir.Mul, ir.Div:
		return ints(binaryOps[v.Op], x, y)
	case ir.Rem:
		return ints(target.Sub, x, ints(target.Mul, ints(target.Div, x, y), y))
	case ir.Min, ir.Max:
		return r.extremeInt(binaryOps[v.Op], x, y)
	case ir.Less, ir.LessEq, ir.Equal:
		return r.Compare(relations[v.Op], target.Int, x, y)
	case ir.ToReal:
		return r.ToReal(x)
	case ir.Hash:
		return r.hash(x, y)
	}
	panic(noInstruction(v))
}

// extremeInt is Min or Max, which a target has only for 32 bits.
func (r *routine) extremeInt(op target.Op, x, y *mach.Var) *mach.Var {
	if !r.LongInt {
		return r.Binary(op, target.Int, x, y)
	}
	isLess := r.Compare(target.Less, target.Int, x, y)
	if op == target.Max {
		return r.Choose(isLess, y, x)
	}
	return r.Choose(isLess, x, y)
}

func (r *routine) onReals(v *ir.Value, x, y *mach.Var) *mach.Var {
	//exhaustive:ignore // no other takes reals
	switch v.Op {
	case ir.Neg:
		return r.Unary(target.Neg, x)
	case ir.Abs:
		return r.Unary(target.Abs, x)
	case ir.Add, ir.Sub, ir.Mul, ir.Div, ir.Min, ir.Max, ir.CopySign:
		return r.Binary(binaryOps[v.Op], target.Real, x, y)
	case ir.MulAdd:
		return r.mulAdd(v)
	case ir.ToInt:
		return r.ToInt(x)
	case ir.Exp2:
		return r.exp2(x)
	case ir.Exponent:
		return r.exponent(x)
	case ir.Mantissa:
		return r.mantissa(x)
	case ir.Call:
		if f, isKnown := functions[v.Aux.(*ein.Func).Name]; isKnown {
			return r.Unary(f, x)
		}
	case ir.Less, ir.LessEq, ir.Equal:
		return r.Compare(relations[v.Op], target.Real, x, y)
	}
	panic(noInstruction(v))
}

// mulAdd emits a MulAdd, whose instruction can negate the product or the summand.
func (r *routine) mulAdd(v *ir.Value) *mach.Var {
	switch x, y, z := v.Args[0], r.value(v.Args[1]), v.Args[2]; {
	case x.Op == ir.Neg:
		return r.MulAdd(target.MinusProduct, r.value(x.Args[0]), y, r.value(z))
	case z.Op == ir.Neg:
		return r.MulAdd(target.ProductMinus, r.value(x), y, r.value(z.Args[0]))
	default:
		return r.MulAdd(target.ProductPlus, r.value(x), y, r.value(z))
	}
}

// uniformly emits a bool that is the same in all lanes.
func (r *routine) uniformly(test target.Test) *mach.Var {
	result := r.CopyOf(r.Truth(true))
	r.If(test.Not(), func() { r.Copy(result, r.Truth(false)) })
	return result
}

// element reads a component of an element of a sequence.
func (r *routine) element(v *ir.Value) *mach.Var {
	const componentBytes = 8 // whatever its type
	index := r.value(v.Args[1])
	if width := v.Args[0].Type.Width(); width > 1 {
		index = r.mulWords(index, r.Word(uint32(width)))
	}
	components := r.pointee(r.uniform(ir.Component{Var: v.Args[0].Variable()}))
	return r.unpack(r.Gather(components.Indexed(index, componentBytes).Offset(int(v.N)*componentBytes), r.active), v.Type.Kind)
}

func (r *routine) unpack(words *mach.Var, kind ir.Kind) *mach.Var {
	if kind == ir.Bool {
		return r.isSet(words)
	}
	return words
}
