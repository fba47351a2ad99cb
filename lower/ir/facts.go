package ir

import (
	"slices"
)

// Interaction returns why a program's strands must run in steps, or "" if each can
// run to its end alone.
func (p *Program) Interaction() string {
	switch {
	case p.Position != nil:
		return "strands find each other with sphere"
	case p.Funcs[GlobalStart] != nil || p.Funcs[GlobalUpdate] != nil:
		return "a global block runs between steps"
	case p.inMethods(func(v *Value) bool { return v.Op == New }):
		return "strands make new strands"
	case p.CountsStrands():
		return "strands count each other"
	}
	return ""
}

// ChangesGlobals reports whether what the methods read of the globals can change from step to step.
func (p *Program) ChangesGlobals() bool {
	return p.Funcs[GlobalStart] != nil || p.Funcs[GlobalUpdate] != nil || p.CountsStrands()
}

// Prints reports whether any method prints.
func (p *Program) Prints() bool {
	return p.inMethods(func(v *Value) bool { return v.Op == Print })
}

// CountsStrands reports whether a method reads how many strands there are.
func (p *Program) CountsStrands() bool {
	return p.inMethods(isCount) || p.Funcs[Prepare] != nil && p.Funcs[Prepare].Contains(isCount)
}

func isCount(v *Value) bool { return v.Op == Var && v.Variable().Home == InEngine }

func (p *Program) inMethods(test func(*Value) bool) bool {
	return slices.ContainsFunc(p.EachFunc(), func(f *Func) bool { return f.Role.IsMethod() && f.Contains(test) })
}

// Cost estimates the operations on an average path through a block.
func (b *Block) Cost() int {
	cost := 0
	for _, v := range b.Values {
		//exhaustive:ignore // an estimate
		switch v.Op {
		case Rows:
			p := v.Aux.(*Probe)
			loads := 4 * p.Columns()
			for range p.Dim() - 1 {
				loads *= p.Taps()
			}
			cost += 2 * loads
		case Call, Hash:
			cost += 10
		case If:
			cost += 2 + (v.Blocks[0].Cost()+v.Blocks[1].Cost())/2
		case Scope:
			cost += v.Blocks[0].Cost()
		case Loop:
			cost = min(cost+4*v.Blocks[0].Cost(), 1<<20)
		default:
			cost++
		}
	}
	return cost
}
