package translate

import (
	"slices"

	"github.com/godiderot/diderot/frontend/types"
	"github.com/godiderot/diderot/lower/builtin"
	"github.com/godiderot/diderot/lower/ir"
)

// A junction is the end of a region, where paths bring their own values of the
// variables that were in scope before it.
type junction struct {
	region   *ir.Value
	before   environment
	arrivals []*arrival
}

type arrival struct {
	exit   *ir.Value
	values []*ir.Value        // of the variables, and then any others
	images map[int]imageParts // those of them that are images, where these can be passed in parts
}

func (t *translator) newJunction() *junction { return &junction{before: slices.Clone(t.env)} }

// arrive leaves j's region with the present variables and these other values.
func (t *translator) arrive(j *junction, others ...*ir.Value) {
	a := &arrival{images: map[int]imageParts{}}
	for _, b := range t.env[:len(j.before)] {
		a.values = append(a.values, b.value)
	}
	a.values = append(a.values, others...)
	for i, value := range a.values {
		if t.passesInParts(value) {
			a.images[i] = t.apart(value)
		}
	}
	a.exit = t.Jump(ir.Exit, j.region)
	j.arrivals = append(j.arrivals, a)
}

// pass adds an operand to every exit, and returns the number of its result.
func (j *junction) pass(value func(k int) *ir.Value) int {
	for k, a := range j.arrivals {
		a.exit.Args = append(a.exit.Args, value(k))
	}
	return len(j.arrivals[0].exit.Args) - 1
}

// join completes j's region, sets the variables, and returns the other values.
func (t *translator) join(j *junction) []*ir.Value {
	if t.env = j.before; len(j.arrivals) == 0 {
		t.Results(j.region)
		return nil
	}
	var results []*ir.Value
	joined := make([]func() *ir.Value, len(j.arrivals[0].values))
	for i := range joined {
		var values []*ir.Value
		for _, a := range j.arrivals {
			values = append(values, a.values[i])
		}
		switch {
		case slices.Contains(values, nil):
			joined[i] = func() *ir.Value { return nil }
		case t.passesInParts(values[0]):
			joined[i] = t.joinImages(j, i, values, &results)
		case slices.ContainsFunc(values, func(v *ir.Value) bool { return v.Type.IsStatic() }):
			joined[i] = t.joinStatic(j, values, &results)
		default:
			n := j.pass(func(k int) *ir.Value { return values[k] })
			joined[i] = func() *ir.Value { return results[n] }
		}
	}
	results = t.Results(j.region)
	var others []*ir.Value
	for i, value := range joined {
		if i < len(t.env) {
			t.env[i].value = value()
			name(t.env[i].value, t.env[i].v)
		} else {
			others = append(others, value())
		}
	}
	return others
}

// joinStatic joins images, kernels or fields. These are no values at run time, so they cannot
// be results of a region. Its results are instead the tensors that they capture, and the number
// of the path that was taken. Each is then built again outside, and that number selects one.
func (t *translator) joinStatic(j *junction, values []*ir.Value, results *[]*ir.Value) func() *ir.Value {
	path := j.pass(func(k int) *ir.Value { return t.Int(int64(slices.Index(values, values[k]))) })
	exported := make([]map[*ir.Value]int, len(values))
	for k, value := range values {
		exported[k] = map[*ir.Value]int{}
		t.eachCapture(value, func(x *ir.Value) {
			if !x.Visible() && slices.Index(values, value) == k {
				exported[k][x] = j.pass(func(other int) *ir.Value {
					if values[other] == value {
						return x
					}
					return t.Zero(x.Type)
				})
			}
		})
	}
	return func() (joined *ir.Value) {
		for k, value := range slices.Backward(values) {
			if slices.Index(values, value) != k {
				continue
			}
			value = t.clone(value, func(x *ir.Value) *ir.Value { return (*results)[exported[k][x]] })
			if joined == nil {
				joined = value
			} else {
				joined = t.either(t.Equal((*results)[path], t.Int(int64(k))), value, joined)
			}
		}
		return joined
	}
}

func (t *translator) asStatic(x *ir.Value, dim int) *ir.Value {
	if x.Type.IsStatic() {
		return x
	}
	if x.Type.Equal(ir.BoolType) {
		x = t.Select(x, t.Const(1), t.Const(0))
	}
	if x.Type.Kind == ir.Bool || x.Type.Dynamic {
		ir.Failf(t.Pos, "only numbers, bools and tensors can depend on the position in a field's formula")
	}
	return builtin.Body(builtin.Lift).Apply(t.Builder, ir.Type{Kind: ir.FieldKind, Shape: x.Type.Shape, Dim: dim}, x)
}

// either is Select, for operands that may depend on the position in a formula.
func (t *translator) either(cond, x, y *ir.Value) *ir.Value {
	switch {
	case cond.Type.IsStatic():
		return t.pick(cond.Type.Dim, cond, x, y)
	case cond.Op == ir.Const || !x.Type.IsStatic() && !y.Type.IsStatic():
		return t.Select(cond, x, y)
	}
	dim := max(x.Type.Dim, y.Type.Dim)
	return t.Select(cond, t.asStatic(x, dim), t.asStatic(y, dim))
}

// pick returns the field that is x where cond holds, and y elsewhere.
func (t *translator) pick(dim int, cond, x, y *ir.Value) *ir.Value {
	x, y = t.asStatic(x, dim), t.asStatic(y, dim)
	return builtin.Body(builtin.Choice).Apply(t.Builder, x.Type, t.asStatic(cond, dim), x, y)
}

// chooseByPosition runs both arms of a choice in a field's formula, and makes each
// variable that they assign a field that picks between them.
func (t *translator) chooseByPosition(cond *ir.Value, then, otherwise func()) {
	outer, before := t.calling.byPosition, t.env
	t.calling.byPosition = true
	t.choices++
	defer func() { t.choices-- }()
	t.env = slices.Clone(before)
	then()
	afterThen := t.env
	t.env = slices.Clone(before)
	otherwise()
	for i := range before {
		switch x, y := afterThen[i].value, t.env[i].value; {
		case x == nil || y == nil:
			before[i].value = nil
		case x != y && before[i].v.Type.Base().Kind == types.StringKind:
			ir.Failf(t.Pos, "a string cannot depend on the position in a field's formula")
		case x != y && before[i].v.Type.IsStatic():
			t.refuseMovingField()
		case x != y:
			before[i].value = t.pick(cond.Type.Dim, cond, x, y)
		default:
			before[i].value = x
		}
	}
	t.calling.byPosition, t.env = outer, before
}
