package asmgen

import "github.com/godiderot/diderot/asmgen/internal/mach"

// column returns a Result of the probe. All must be read before the next probe.
func (p *probe) column(result int) *mach.Var {
	in, column := p.find(result)
	if p.columns[in] == nil {
		groups := make([]*mach.Var, in.size)
		for group := range groups {
			groups[group] = mach.InMemory(mach.Vector, p.memory[in].Offset(p.leader(in.size, group)*p.bytes))
		}
		p.columns[in] = p.transpose(groups)
	}
	return p.columns[in][column]
}

// perQuarter returns the reals in 128 bits. The lanes of a group are that far apart,
// which takes the fewest shuffles to undo.
func (t *target) perQuarter() int { return 16 / t.realBytes }

// leader returns the first lane of a group, for chunks of some size.
func (t *target) leader(size, group int) int {
	return group/t.perQuarter()*t.perQuarter()*(t.reals()/size) + group%t.perQuarter()
}

// transpose turns a vector for each group into one for each column.
func (t *target) transpose(rows []*mach.Var) []*mach.Var {
	shuffle := func(op string, pattern int, a, b *mach.Var) *mach.Var {
		return t.vector(op, mach.Imm(pattern), mach.Any(b), mach.In(a))
	}
	unpack := func(a, b *mach.Var) (low, high *mach.Var) {
		return t.binary(t.packed("VUNPCKL"), a, b), t.binary(t.packed("VUNPCKH"), a, b)
	}
	within := t.perQuarter() // first the squares that lie within 128 bits
	for i := 0; i < len(rows); i += within {
		r := rows[i:]
		if r[0], r[1] = unpack(r[0], r[1]); within == 4 {
			low, high := unpack(r[2], r[3])
			r[0], r[1], r[2], r[3] = shuffle("VSHUFPS", 0x44, r[0], low), shuffle("VSHUFPS", 0xee, r[0], low),
				shuffle("VSHUFPS", 0x44, r[1], high), shuffle("VSHUFPS", 0xee, r[1], high)
		}
	}
	for distance := within; distance < len(rows); distance *= 2 {
		for i := range rows {
			if i&distance != 0 {
				continue
			}
			a, b, op := rows[i], rows[i+distance], byISA(t, "VPERM2F128", "VSHUFF64X2")
			rows[i], rows[i+distance] = shuffle(op, byISA(t, 0x20, 0x88), a, b), shuffle(op, byISA(t, 0x31, 0xdd), a, b)
		}
	}
	return rows
}
