package types

// A Builtin is one meaning of an operator or a predefined name.
type Builtin struct {
	Name   string
	Doc    string
	Scheme *Scheme

	// Lifted means that fields may stand for tensors, and then the result is a field.
	Lifted bool
	// Differentiates means that the result has one continuous derivative less.
	Differentiates bool
	// Varies means that the result depends on the run, so it is never constant.
	Varies bool
	// Stage means that it makes an image, which only code that runs before the strands can do.
	Stage bool
}

// A Universe is the predefined names.
type Universe struct {
	Builtins map[string][]*Builtin // the meanings of each name; the first that fits the operands is used
	Kernels  map[string]int        // the continuity of each kernel
	Advised  []string              // the kernels that a message may suggest
}

// An Instance is the type of a builtin in one use.
type Instance struct {
	Params []*Type
	Result *Type // a field's continuity is negative if it was differentiated too often
}

// Instantiate returns b's type when applied to args, if they fit.
func (b *Builtin) Instantiate(args []*Type) (Instance, bool) {
	continuity, liftedDim := Smooth, 0
	values := make([]*Type, len(args))
	for i, arg := range args {
		values[i] = arg
		if arg.Kind == FieldKind || arg.Kind == KernelKind {
			continuity = min(continuity, arg.Continuity)
		}
		if b.Lifted && arg.Kind == FieldKind {
			if liftedDim != 0 && liftedDim != arg.Dim {
				return Instance{}, false
			}
			values[i], liftedDim = Tensor(arg.Shape...), arg.Dim
		}
	}
	bound, ok := b.Scheme.match(values)
	if !ok {
		return Instance{}, false
	}
	var inst Instance
	for i, arg := range args {
		if !arg.IsStatic() {
			arg = bound.instantiate(b.Scheme.params[i], continuity)
		}
		inst.Params = append(inst.Params, arg)
	}
	if b.Differentiates && continuity != Smooth {
		continuity--
	}
	inst.Result = bound.instantiate(b.Scheme.result, continuity)
	if liftedDim != 0 {
		field := Field(continuity, liftedDim, inst.Result.Base().Shape)
		if inst.Result.Kind == SeqKind {
			field = Seq(field, inst.Result.Len)
		}
		inst.Result = field
	}
	return inst, true
}
