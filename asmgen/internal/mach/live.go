package mach

import "slices"

// prune drops the instructions whose results are not used.
func (c *Code) prune() {
	var pending []*instr
	for _, i := range c.instrs {
		if !slices.ContainsFunc(i.args, func(a Arg) bool { return a.access&write != 0 }) {
			pending = append(pending, i)
		}
	}
	for len(pending) > 0 {
		i := pending[len(pending)-1]
		pending, i.needed = pending[:len(pending)-1], true
		for _, a := range i.args {
			if a.access&read != 0 && !a.v.needed {
				a.v.needed, pending = true, append(pending, a.v.writers...)
			}
		}
	}
	c.instrs = slices.DeleteFunc(c.instrs, func(i *instr) bool { return !i.needed })
}

// A loop is what the allocator must know about a loop before it enters it.
type loop struct {
	start   int
	outer   []*Var // those that occur both before it and in it
	written map[*Var]bool
}

// findUses lists where each variable occurs. A variable that is live on entry to a loop and
// occurs in it also gets a use at the loop's end, since the next pass may need it. The result
// maps the indices of both the start and the end of each loop to that loop.
func (c *Code) findUses() map[int]*loop {
	loops := map[int]*loop{}
	var open []*loop
	note := func(v *Var, at int, written bool) {
		if len(v.uses) == 0 {
			v.first = at
		}
		for _, l := range open {
			if _, seen := l.written[v]; !seen && v.first < l.start {
				l.outer, l.written[v] = append(l.outer, v), false
			}
			if written && v.first < l.start {
				l.written[v] = true
			}
		}
		v.uses = append(v.uses, at)
	}
	for at, i := range c.instrs {
		for _, a := range i.args {
			if a.v != nil {
				note(a.v, at, a.access&write != 0)
			}
		}
		//exhaustive:ignore // only a loop makes a variable live beyond the places where it occurs
		switch i.kind {
		case loopStart:
			loops[at] = &loop{start: at, written: map[*Var]bool{}}
			open = append(open, loops[at])
		case loopEnd:
			loops[at], open = open[len(open)-1], open[:len(open)-1]
			for _, v := range loops[at].outer {
				v.uses = append(v.uses, at)
			}
		}
	}
	return loops
}
