package ir

import "slices"

// An Arm fills a block of a region, and must end it.
type Arm func(region *Value)

// If emits a choice. Call [Builder.Results] next.
func (b *Builder) If(cond *Value, then, otherwise Arm) *Value {
	switch {
	case cond.Op == Const && cond.N == 1:
		return b.Scope(then)
	case cond.Op == Const:
		return b.Scope(otherwise)
	}
	return b.fill(b.Op(If, Type{}, cond), then, otherwise)
}

// Scope emits a region that can be left early. Call [Builder.Results] next.
func (b *Builder) Scope(body Arm) *Value { return b.fill(b.Op(Scope, Type{}), body) }

// Loop emits a loop. Call [Builder.Results] next.
func (b *Builder) Loop(initial []*Value, body func(loop *Value, params []*Value)) *Value {
	return b.fill(b.Op(Loop, Type{}, initial...), func(loop *Value) {
		params := make([]*Value, len(initial))
		for i, x := range initial {
			params[i] = b.Emit(Value{Op: Param, Type: x.Type, Target: loop, N: int64(i)})
		}
		body(loop, params)
	})
}

// Branch returns what one of two functions computes.
func (b *Builder) Branch(cond *Value, then, otherwise func() *Value) *Value {
	arm := func(value func() *Value) Arm { return func(region *Value) { b.Jump(Exit, region, value()) } }
	return b.Results(b.If(cond, arm(then), arm(otherwise)))[0]
}

func (b *Builder) fill(region *Value, arms ...Arm) *Value {
	outer, pos := b.block, b.Pos
	for _, arm := range arms {
		b.block = &Block{Region: region, open: true}
		region.Blocks = append(region.Blocks, b.block)
		arm(region)
		b.block.open = false
	}
	b.block, b.Pos = outer, pos
	return region
}

// Jump ends the block with an Exit or a Repeat. Its operands may be set later, up
// to the region's Results.
func (b *Builder) Jump(op Op, region *Value, args ...*Value) *Value {
	jump := b.Emit(Value{Op: op, Target: region, Args: args})
	region.Jumps = append(region.Jumps, jump)
	return jump
}

// Results completes the region just emitted, and returns what it yields. If it is
// never left by an Exit, the block has ended.
func (b *Builder) Results(region *Value) []*Value {
	exits := region.Exits()
	switch {
	case region.Op == Scope && len(exits) == 0:
		b.dissolve(region, true)
		return nil
	case len(exits) == 0:
		b.Op(Unreached, Type{})
		return nil
	case region.Op == Scope && len(exits) == 1 && exits[0].Block.Region == region:
		b.dissolve(region, false)
		return exits[0].Args
	}
	results := make([]*Value, len(exits[0].Args))
	if isCheapChoice(region, exits) {
		b.dissolve(region, false)
		for i := range results {
			results[i] = b.Select(region.Args[0], exits[0].Args[i], exits[1].Args[i])
		}
		return results
	}
	for i, x := range exits[0].Args {
		results[i] = x
		if !x.Visible() || slices.ContainsFunc(exits, func(exit *Value) bool { return exit.Args[i] != x }) {
			results[i] = b.Emit(Value{Op: Result, Type: x.Type, Target: region, N: int64(i)})
		}
	}
	return results
}

// dissolve replaces a region, the last value of the block, by what it holds.
func (b *Builder) dissolve(region *Value, withTerminator bool) {
	b.block.Values = b.block.Values[:len(b.block.Values)-1]
	for _, inner := range region.Blocks {
		for _, v := range inner.Values {
			if withTerminator || v != inner.Last() {
				v.Block = b.block
				b.block.Values = append(b.block.Values, v)
			}
		}
	}
}

// maxSpeculated is how many operations may run in vain to save a branch.
const maxSpeculated = 8

func isCheapChoice(region *Value, exits []*Value) bool {
	if region.Op != If || len(exits) != 2 || exits[0] != region.Blocks[0].Last() || exits[1] != region.Blocks[1].Last() {
		return false
	}
	if len(region.Blocks[0].Values)+len(region.Blocks[1].Values) > maxSpeculated+2 {
		return false
	}
	for _, v := range slices.Concat(region.Blocks[0].Values, region.Blocks[1].Values) {
		if v.Op != Exit && ops[v.Op].speculation != cheap {
			return false
		}
	}
	return !slices.ContainsFunc(exits[0].Args, func(x *Value) bool { return !x.Type.IsScalar() })
}

// BailUnless leaves the step to the portable code unless ok. It never ends the block.
func (b *Builder) BailUnless(ok *Value, reason Reason) {
	if ok.Op == Const && ok.N == 1 {
		return
	}
	exit := func(region *Value) { b.Jump(Exit, region) }
	b.fill(b.Op(If, Type{}, ok), exit, func(*Value) { b.Emit(Value{Op: Bail, Aux: reason}) })
}
