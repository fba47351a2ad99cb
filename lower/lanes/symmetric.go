package lanes

import (
	"slices"

	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// AddPacked gives the update a second routine, for where the matrices in its images turn out to
// be symmetric, as those of diffusion, stress and structure are. That routine reads copies that
// have each pair of components once, and computes once what would be computed for both. The
// results are the same to the bit.
func AddPacked(p *ir.Program) {
	update := p.Routine(ir.Update)
	if update == nil || p.OneStep || p.Interaction() != "" || !update.Contains(readsMatrices) {
		return
	}
	r := p.NewRewriter()
	type column struct {
		rows *ir.Value
		n    int
	}
	columns := map[column]*ir.Value{}
	r.Visit = func(old *ir.Value) []*ir.Value {
		switch {
		case readsMatrices(old):
			packed := *old.Aux.(*ir.Probe)
			packed.Image.Shape, packed.IsPacked = []int{abi.PackedWidth}, true
			if image := old.Location().Handle.Image(); !slices.Contains(p.Packed, image) {
				p.Packed = append(p.Packed, image)
			}
			return []*ir.Value{r.Emit(ir.Value{Op: ir.Rows, Aux: &packed, Args: r.All(old.Args)})}
		case old.Op == ir.Result && readsMatrices(old.Target):
			n := int(old.N)
			c := column{r.One(old.Target), n/9*abi.PackedWidth + abi.PackedPlace(n/3%3, n%3)}
			if columns[c] == nil {
				columns[c] = r.Emit(ir.Value{Op: ir.Result, Type: ir.RealType, Target: c.rows, N: int64(c.n)})
			}
			return []*ir.Value{columns[c]}
		}
		return r.Copy(old)
	}
	packed := &ir.Func{Role: ir.PackedUpdate, Body: r.Rewrite(update.Body)}
	p.Lanes, p.Routines = append(p.Lanes, packed), append(p.Routines, packed)
}

// readsMatrices reports whether v is a probe of a volume of 3×3 matrices.
func readsMatrices(v *ir.Value) bool {
	probe, isProbe := v.Aux.(*ir.Probe)
	return isProbe && probe.Dim() == 3 && slices.Equal(probe.Image.Shape, []int{3, 3})
}
