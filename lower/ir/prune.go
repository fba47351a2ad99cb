package ir

import "slices"

// Prune removes dead code in place: every value that no effect, Return or Bail depends on.
// A loop whose results are not used goes too, if it is sure to end.
func Prune(body *Block) *Block {
	l := &liveness{live: map[*Value]bool{}, carried: map[carried]bool{}}
	body.Walk(func(v *Value) {
		if v.Op.IsEffect() || v.Op == Return || v.Op == Bail || v.Op == Loop && v.N == MayNotEnd {
			l.mark(v)
		}
	})
	for len(l.pending) > 0 {
		v := l.pending[len(l.pending)-1]
		l.pending = l.pending[:len(l.pending)-1]
		l.markNeeds(v)
	}
	l.sweep(body)
	return body
}

// A carried is one operand of all the Exits, or all the Repeats, of a region.
type carried struct {
	region *Value
	by     Op
	n      int64
}

type liveness struct {
	live    map[*Value]bool
	carried map[carried]bool
	pending []*Value
}

func (l *liveness) mark(values ...*Value) {
	for _, v := range values {
		if v != nil && v.Block != nil && !l.live[v] {
			l.live[v] = true
			l.pending = append(l.pending, v)
		}
	}
}

func carrier(v *Value) (c carried, ok bool) {
	switch {
	case v.Op == Param:
		return carried{v.Target, Repeat, v.N}, true
	case v.Op == Result && v.Target.Op.IsRegion():
		return carried{v.Target, Exit, v.N}, true
	}
	return carried{}, false
}

func (l *liveness) markNeeds(v *Value) {
	l.mark(v.Block.Region, v.Target)
	l.mark(v.Jumps...)
	if v.Op != Exit && v.Op != Repeat && v.Op != Loop {
		l.mark(v.Args...)
	}
	if c, ok := carrier(v); ok {
		l.carried[c] = true
		for _, jump := range c.region.Jumps {
			if jump.Op == c.by {
				l.mark(jump.Args[c.n])
			}
		}
		if c.by == Repeat {
			l.mark(c.region.Args[c.n])
		}
	}
}

func (l *liveness) sweep(b *Block) {
	b.Values = slices.DeleteFunc(b.Values, func(v *Value) bool { return !l.live[v] && v.Op != Unreached })
	numbers := map[carried]int64{} // how many Params or Results of each region have been kept
	for _, v := range b.Values {
		//exhaustive:ignore // only these carry values
		switch v.Op {
		case Exit, Repeat:
			v.Args = l.keep(v.Args, v.Target, v.Op)
		case Loop:
			v.Args = l.keep(v.Args, v, Repeat)
		}
		if c, ok := carrier(v); ok {
			c.n = 0
			v.N = numbers[c]
			numbers[c]++
		}
		for _, inner := range v.Blocks {
			l.sweep(inner)
		}
	}
}

func (l *liveness) keep(args []*Value, region *Value, by Op) (kept []*Value) {
	for n, arg := range args {
		if l.carried[carried{region, by, int64(n)}] {
			kept = append(kept, arg)
		}
	}
	return kept
}
