package asmgen

import "github.com/godiderot/diderot/asmgen/internal/mach"

// A rowReader gives the results of a probe, which lie in scratch memory by group.
// All must be read before the next probe.
type rowReader struct {
	*probe
	columns map[[2]int][]*mach.Var // by sum and chunk
}

func (r *rowReader) column(result int) *mach.Var {
	sum, chunk, column := r.locate(result)
	key := [2]int{sum, chunk}
	if r.columns[key] == nil {
		groups := make([]*mach.Var, r.chunk)
		for group := range groups {
			groups[group] = mach.InMemory(mach.Vector, r.sumAt(sum, chunk, group))
		}
		r.columns[key] = r.transpose(groups)
	}
	return r.columns[key][column]
}

// transpose transposes each square of len(rows) elements that the rows form.
func (t *target) transpose(rows []*mach.Var) []*mach.Var {
	shuffle := func(op string, pattern int, a, b *mach.Var) *mach.Var {
		return t.vector(op, mach.Imm(pattern), mach.Any(b), mach.In(a))
	}
	unpack := func(a, b *mach.Var) (low, high *mach.Var) {
		return t.binary(t.packed("VUNPCKL"), a, b), t.binary(t.packed("VUNPCKH"), a, b)
	}
	within := 16 / t.realBytes // first the squares that lie within 128 bits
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
			switch a, b := rows[i], rows[i+distance]; {
			case !t.isAVX512():
				rows[i], rows[i+distance] = shuffle("VPERM2F128", 0x20, a, b), shuffle("VPERM2F128", 0x31, a, b)
			case distance > within:
				rows[i], rows[i+distance] = shuffle("VSHUFF64X2", 0x44, a, b), shuffle("VSHUFF64X2", 0xee, a, b)
			default: // (a0 b0 a2 b2) and (a1 b1 a3 b3), in quarters
				rows[i] = t.copyOf(a)
				t.Emit("VSHUFF64X2", mach.Imm(0xa0), mach.In(b), mach.In(b), mach.In(t.maskOf(0xcc)), mach.InOut(rows[i]))
				rows[i+distance] = t.copyOf(b)
				t.Emit("VSHUFF64X2", mach.Imm(0xf5), mach.In(a), mach.In(a), mach.In(t.maskOf(0x33)), mach.InOut(rows[i+distance]))
			}
		}
	}
	return rows
}
