package lanes

import (
	"slices"

	"github.com/godiderot/diderot/lower/ir"
)

// maxLined bounds the results of a probe that gets a second form, since all are held at once.
const maxLined = 64

// AddLattices gives probes a second form, for where the lanes lie along a row of the image. That
// is common if the strands are a grid that is parallel to the image's, but shows only when the
// program runs. The sums along y and z are then the same for all lanes, and are made once for
// each voxel of the row. The results are the same to the bit.
func AddLattices(p *ir.Program) {
	if !p.OneStep {
		return
	}
	for _, f := range p.Routines {
		r, columns := p.NewRewriter(), map[*ir.Value][]*ir.Value{}
		isSampled := ir.Dependence(func(v *ir.Value) bool { return v.Op == ir.Result && v.Target.Op == ir.Rows })
		r.Visit = func(old *ir.Value) []*ir.Value {
			switch probe, _ := old.Aux.(*ir.Probe); {
			case old.Op == ir.Result && columns[old.Target] != nil:
				return columns[old.Target][old.N:][:1]
			case old.Op == ir.Rows && probe.Dim() > 1 && probe.Results() <= maxLined && !slices.ContainsFunc(old.Location().Position, isSampled):
				columns[old] = bothForms(r, old)
				return nil
			}
			return r.Copy(old)
		}
		f.Body = r.Rewrite(f.Body)
	}
}

// bothForms emits a choice between the two forms of a probe, and returns its results.
func bothForms(r *ir.Rewriter, old *ir.Value) []*ir.Value {
	probe := old.Aux.(*ir.Probe)
	rows := ir.Value{Op: ir.Rows, Aux: probe, Args: r.All(old.Args)}
	at := rows.Location()
	form := func(n int64) ir.Arm {
		return func(region *ir.Value) {
			// Each form computes for itself what follows from the position, and when it needs that.
			made := r.Emit(ir.Value{Op: ir.Rows, N: n, Aux: probe, Args: recompute(r.Builder, rows.Args, at.Position)})
			results := make([]*ir.Value, probe.Results())
			for n := range results {
				results[n] = r.Emit(ir.Value{Op: ir.Result, Type: ir.RealType, Target: made, N: int64(n)})
			}
			r.Jump(ir.Exit, region, results...)
		}
	}
	return r.Results(r.If(r.Emit(ir.Value{Op: ir.Lined, Type: ir.BoolType, Aux: probe, Args: slices.Concat(at.Position, at.Size)}), form(ir.AlongRow), form(0)))
}

// recompute emits some values again, as far back as they are computed from a position.
func recompute(b *ir.Builder, values, position []*ir.Value) []*ir.Value {
	copies, depends := map[*ir.Value]*ir.Value{}, ir.Dependence(func(v *ir.Value) bool { return slices.Contains(position, v) })
	var all func(values []*ir.Value) []*ir.Value
	all = func(values []*ir.Value) []*ir.Value {
		values = slices.Clone(values)
		for n, v := range values {
			if v.Block == nil || !v.MaySpeculate() || slices.Contains(position, v) || !depends(v) {
				continue
			}
			if copies[v] == nil {
				copied := *v
				copied.Args = all(v.Args)
				copies[v] = b.Program.Append(b.Block(), copied)
			}
			values[n] = copies[v]
		}
		return values
	}
	return all(values)
}
