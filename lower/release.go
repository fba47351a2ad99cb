package lower

import (
	"slices"

	"github.com/godiderot/diderot/lower/ir"
)

// release has each image that a stage makes live only as long as it is needed. It drops the
// stages whose images nothing uses, defers those that are only output, and tells the runtime,
// before each of the others and after the last, which images still have a use.
func release(p *ir.Program) {
	setup := p.Funcs[ir.Setup]
	r := &releaser{Program: p, needs: needsOf(p)}
	setup.Body = r.withoutUnread(setup.Body)
	p.ListStages()
	if setup.Contains(makesImage) {
		r.keepLive(setup.Body)
	}
}

// A need is how much of a handle some code uses.
type need uint8

const (
	needsNothing  need = iota
	needsGeometry      // where it lies
	needsOutput        // its samples, but only to write them
	needsSamples
)

type releaser struct {
	*ir.Program
	needs map[*ir.Variable]need // of the globals that hold handles
}

func makesImage(v *ir.Value) bool {
	return v.Op == ir.Sweep && v.Type.Kind == ir.Handle || v.Aux == ir.Blur || v.Aux == ir.Prefilter
}

// needsOf returns what the code after the globals' initialization needs of the handles among them.
func needsOf(p *ir.Program) map[*ir.Variable]need {
	r := &releaser{p, map[*ir.Variable]need{}}
	for _, out := range p.Outputs {
		r.needs[out.Var] = needsOutput
	}
	for _, f := range p.EachFunc() {
		f.Body.Walk(func(v *ir.Value) {
			for n, arg := range v.Args {
				switch {
				case arg.Op != ir.Var || arg.Variable().Image == nil:
				case arg.Variable().Home == ir.InImage:
					r.note(arg.Variable().Image.Handle, needsGeometry)
				default:
					r.note(arg.Variable(), max(needsGeometry, r.needOf(v, n)))
				}
			}
		})
	}
	return r.needs
}

func (r *releaser) note(v *ir.Variable, n need) { r.needs[v] = max(r.needs[v], n) }

// needOf returns what v needs of its operand n, which is a handle.
func (r *releaser) needOf(v *ir.Value, n int) need {
	switch {
	case v.Op == ir.Store:
		return r.needs[v.Variable()]
	case v.Op == ir.Fact, v.Aux == ir.Regrid, v.Op == ir.Sweep && n == 0:
		return needsGeometry
	}
	return needsSamples
}

// withoutUnread drops the handles among the globals that nothing reads, with all that only they needed.
func (r *releaser) withoutUnread(setup *ir.Block) *ir.Block {
	setup.Values = slices.DeleteFunc(setup.Values, func(v *ir.Value) bool {
		unread := v.Op == ir.Store && v.Variable().Image != nil && r.needs[v.Variable()] == needsNothing
		if unread {
			r.Images = slices.DeleteFunc(r.Images, func(img *ir.Image) bool { return img.Handle == v.Variable() })
			r.Globals = slices.DeleteFunc(r.Globals, func(global *ir.Variable) bool { return global == v.Variable() })
		}
		return unread
	})
	return ir.Prune(setup)
}

// keepLive puts a Keep before each stage and at the end, and marks the sweeps that can be deferred.
func (r *releaser) keepLive(setup *ir.Block) {
	var values, handles []*ir.Value
	users, strongest := map[*ir.Value][]*ir.Value{}, map[*ir.Value]need{}
	setup.Walk(func(v *ir.Value) {
		values = append(values, v)
		if v.Type.Kind == ir.Handle && v.Aux != ir.Regrid {
			handles = append(handles, v)
		}
		for n, arg := range v.Args {
			if arg.Type.Kind == ir.Handle && r.needOf(v, n) > needsGeometry {
				users[arg], strongest[arg] = append(users[arg], v), max(strongest[arg], r.needOf(v, n))
			}
		}
	})
	order := map[*ir.Value]int{}
	for n, v := range values {
		order[v] = n
	}
	isLive := func(handle, at *ir.Value) bool {
		isAtHand := order[handle] < order[at] && at.IsIn(handle.Block)
		return isAtHand && slices.ContainsFunc(users[handle], func(user *ir.Value) bool {
			return user.Op == ir.Store || order[user] >= order[at] && !inOtherArm(user, at) || comesAgain(handle, user, at)
		})
	}
	for _, v := range values {
		if v.Op == ir.Sweep && v.Type.Kind == ir.Handle && strongest[v] <= needsOutput && len(users[v]) > 0 {
			v.N = ir.Deferred
		} else if makesImage(v) || v.Op == ir.Return {
			live := slices.DeleteFunc(slices.Clone(handles), func(handle *ir.Value) bool { return !isLive(handle, v) })
			r.InsertBefore(v, ir.Value{Op: ir.Tell, Aux: ir.Keep, Args: live})
		}
	}
}

// inOtherArm reports whether two values stand in different arms of one choice.
func inOtherArm(v, w *ir.Value) bool {
	for b := v.Block; b.Region != nil; b = b.Region.Block {
		if w.Within(b.Region) {
			return !w.IsIn(b)
		}
	}
	return false
}

// comesAgain reports whether a loop can lead from at back to a use of the same handle.
func comesAgain(handle, user, at *ir.Value) bool {
	for region := at.Block.Region; region != nil && !handle.Within(region); region = region.Block.Region {
		if region.Op == ir.Loop && user.Within(region) {
			return true
		}
	}
	return false
}
