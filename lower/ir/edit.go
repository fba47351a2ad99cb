package ir

import "slices"

// These change finished code in place.

// Guard returns a new If, and appends it to b. Its arms are empty.
func (p *Program) Guard(b *Block, cond *Value) *Value {
	guard := p.Append(b, Value{Op: If, Args: []*Value{cond}, Pos: cond.Pos})
	guard.Blocks = []*Block{{Region: guard}, {Region: guard}}
	return guard
}

// Append adds a value to a finished block, with no folding or numbering.
func (p *Program) Append(b *Block, v Value) *Value {
	v.Args = slices.Clone(v.Args)
	added := p.insert(b, len(b.Values), v)
	if v.Op == Exit || v.Op == Repeat {
		v.Target.Jumps = append(v.Target.Jumps, added)
	}
	return added
}

// InsertBefore is Append for a place before another value.
func (p *Program) InsertBefore(next *Value, v Value) {
	v.Pos = next.Pos
	p.insert(next.Block, slices.Index(next.Block.Values, next), v)
}

func (p *Program) insert(b *Block, at int, v Value) *Value {
	p.values++
	v.ID, v.Block = p.values, b
	b.Values = slices.Insert(b.Values, at, &v)
	return &v
}

// Adopt makes values the last of b.
func (b *Block) Adopt(values ...*Value) {
	for _, v := range values {
		v.Block, b.Values = b, append(b.Values, v)
	}
}
