package ir

import "slices"

// Remember changes a function in place, so that a loop runs only in the first pass that
// reaches it of a loop around it. The outer loop gets more parameters: a flag that says
// whether the inner one has run, and its results.
func (p *Program) Remember(loop, around *Value) {
	m := &memory{Builder: p.NewBuilder(), loop: loop, around: around}
	empty := []*Value{m.Bool(false)}
	for _, x := range loop.Exits()[0].Args {
		if x.Type.Dynamic { // its zero is no constant, so it needs a place
			empty = append(empty, m.insert(around.Block, slices.Index(around.Block.Values, around), Value{Op: SeqOf, Type: x.Type}))
		} else {
			empty = append(empty, m.Zero(x.Type))
		}
	}
	m.enter(around, empty)
}

// A memory passes what is remembered, a flag and then the results, through the regions between two loops.
type memory struct {
	*Builder
	loop, around *Value
}

func (m *memory) insert(b *Block, at int, v Value) *Value {
	v.Pos = m.loop.Pos
	return m.Program.insert(b, at, v)
}

// carriers gives a region a Param or a Result for each of the values in like. Those that it
// already has start at b.Values[at], and the new ones go after them.
func (m *memory) carriers(op Op, region *Value, b *Block, at int, like []*Value) (carried []*Value) {
	n := int64(0)
	for ; b.Values[at].Op == op && b.Values[at].Target == region; at++ {
		n++
	}
	for i, x := range like {
		carried = append(carried, m.insert(b, at+i, Value{Op: op, Type: x.Type, Target: region, N: n + int64(i)}))
	}
	return carried
}

func (m *memory) enter(region *Value, held []*Value) {
	if region.Op == Loop {
		region.Args = slices.Concat(region.Args, held)
		held = m.carriers(Param, region, region.Blocks[0], 0, held)
	}
	for _, b := range region.Blocks {
		m.pass(b, held)
	}
}

// carries reports whether a jump takes along what is remembered.
func (m *memory) carries(jump *Value) bool {
	if jump.Target == m.around {
		return jump.Op == Repeat
	}
	return jump.Target.Within(m.around) && m.loop.Within(jump.Target)
}

func (m *memory) pass(b *Block, held []*Value) {
	for _, v := range slices.Clone(b.Values) {
		switch {
		case v == m.loop:
			held = m.guard(held)
		case (v.Op == Exit || v.Op == Repeat) && m.carries(v):
			v.Args = slices.Concat(v.Args, held)
		case v.Op.IsRegion() && m.loop.Within(v):
			if m.enter(v, held); len(v.Exits()) > 0 {
				held = m.carriers(Result, v, b, slices.Index(b.Values, v)+1, held)
			}
		default:
			for _, inner := range v.Blocks {
				m.pass(inner, held)
			}
		}
	}
}

// guard puts the loop into a choice that skips it if it has run, and returns what is remembered after that.
func (m *memory) guard(held []*Value) []*Value {
	b, loop := m.loop.Block, m.loop
	at := slices.Index(b.Values, loop)
	b.Values = slices.Delete(b.Values, at, at+1)
	choice := m.insert(b, at, Value{Op: If, Args: held[:1:1]})
	skip, run := &Block{Region: choice}, &Block{Region: choice, Values: []*Value{loop}}
	choice.Blocks, loop.Block = []*Block{skip, run}, run
	after := []*Value{m.Bool(true)}
	var computed []*Value
	for n, x := range held[1:] {
		result := b.Values[at+1+n]
		result.Target, after = choice, append(after, result)
		computed = append(computed, m.insert(run, 1+n, Value{Op: Result, Type: x.Type, Target: loop, N: int64(n)}))
	}
	choice.Jumps = []*Value{
		m.insert(skip, 0, Value{Op: Exit, Target: choice, Args: slices.Clone(held[1:])}),
		m.insert(run, len(run.Values), Value{Op: Exit, Target: choice, Args: computed}),
	}
	return after
}
