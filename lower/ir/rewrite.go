package ir

// A Rewriter copies a function through a Builder, so that the copy is folded and
// numbered. A pass gives it hooks for the values that the pass changes. One old
// value may become any number of new ones.
type Rewriter struct {
	*Builder

	// Visit emits what stands for an old value other than a region, a jump or
	// their Params and Results. It may call Copy, and may end the block.
	Visit func(old *Value) []*Value
	// Carried returns what stands for an old value in a jump. By default that is New.
	Carried func(old *Value) []*Value
	// EnterLoop, if set, emits what comes first in each pass of an old loop.
	EnterLoop func(old *Value)

	values  map[*Value][]*Value
	regions map[*Value]*Value
	yields  map[*Value][][]*Value // of an old region, by the number of the result
	params  map[*Value][][]*Value
	widths  map[*Value][]int // of an old region's results
}

// NewRewriter returns a rewriter that changes nothing.
func (p *Program) NewRewriter() *Rewriter {
	r := &Rewriter{
		Builder: p.NewBuilder(),
		values:  map[*Value][]*Value{},
		regions: map[*Value]*Value{},
		yields:  map[*Value][][]*Value{},
		params:  map[*Value][][]*Value{},
		widths:  map[*Value][]int{},
	}
	r.Visit, r.Carried = r.Copy, r.New
	return r
}

// Rewrite returns the new form of a function's body, without dead code.
func (r *Rewriter) Rewrite(body *Block) *Block {
	r.rewriteBlock(body)
	return Prune(r.Finish())
}

// New returns the values that stand for an old one.
func (r *Rewriter) New(old *Value) []*Value {
	values, ok := r.values[old]
	if !ok && old.Block == nil {
		values = r.Visit(old)
		r.values[old] = values
	}
	return values
}

// One returns the one value that stands for an old one.
func (r *Rewriter) One(old *Value) *Value { return r.New(old)[0] }

// All returns the values that stand for some old ones, in order.
func (r *Rewriter) All(old []*Value) []*Value {
	values := make([]*Value, 0, len(old))
	for _, v := range old {
		values = append(values, r.New(v)...)
	}
	return values
}

// Copy emits old with new operands.
func (r *Rewriter) Copy(old *Value) []*Value {
	v := *old
	v.Args = r.All(old.Args)
	if old.Op == Result { // of Rows
		v.Target = r.One(old.Target)
	}
	return []*Value{r.Emit(v)}
}

func (r *Rewriter) rewriteBlock(b *Block) {
	for _, old := range b.Values {
		if r.Ended() {
			return
		}
		r.Pos = old.Pos
		switch {
		case old.Op.IsRegion():
			r.rewriteRegion(old)
		case old.Op == Exit || old.Op == Repeat:
			args, widths := r.carry(old.Args)
			if old.Op == Exit {
				r.widths[old.Target] = widths
			}
			r.Jump(old.Op, r.regions[old.Target], args...)
		case old.Op == Param:
			r.values[old] = r.params[old.Target][old.N]
		case old.Op == Result && old.Target.Op.IsRegion():
			r.values[old] = r.yields[old.Target][old.N]
		default:
			r.values[old] = r.Visit(old)
		}
		old.Name.Give(old.Type, r.values[old]...)
	}
}

func (r *Rewriter) rewriteRegion(old *Value) {
	arm := func(i int) Arm {
		return func(region *Value) {
			r.regions[old] = region
			r.rewriteBlock(old.Blocks[i])
		}
	}
	var region *Value
	//exhaustive:ignore // these are the regions
	switch old.Op {
	case If:
		region = r.If(r.One(old.Args[0]), arm(0), arm(1))
	case Scope:
		region = r.Scope(arm(0))
	case Loop:
		initial, widths := r.carry(old.Args)
		region = r.Loop(initial, func(loop *Value, params []*Value) {
			loop.N = old.N
			r.params[old] = regroup(params, widths)
			if r.EnterLoop != nil {
				r.EnterLoop(old)
			}
			arm(0)(loop)
		})
	default:
		panic("cannot rewrite the region " + old.Op.String())
	}
	r.yields[old] = regroup(r.Results(region), r.widths[old])
}

func (r *Rewriter) carry(old []*Value) (values []*Value, widths []int) {
	for _, v := range old {
		group := r.Carried(v)
		values, widths = append(values, group...), append(widths, len(group))
	}
	return values, widths
}

func regroup(values []*Value, widths []int) [][]*Value {
	groups := make([][]*Value, len(widths))
	for i, n := range widths {
		groups[i], values = values[:n:n], values[n:]
	}
	return groups
}
