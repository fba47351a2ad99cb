package ein

import (
	"errors"
	"fmt"
	"slices"
)

// A Stage says which forms an operator may still have.
type Stage uint8

// The stages, each allowing less than the one before.
const (
	Any     Stage = iota
	Fused         // no field parameter
	Normal        // no ∂ or lift, and fields only as probed convolutions
	Tensors       // no probe
)

// Check verifies that op's indices are bound and in range, that its parameters
// have the given shapes, and that it has only the forms of this stage.
func (op *Operator) Check(stage Stage, shapeOf func(Param) []int) error {
	err := checkIndices(op.body, slots(op.Shape))
	op.body.walk(map[*node]bool{}, func(n *node) {
		if err == nil {
			err = n.check(stage, shapeOf)
		}
	})
	if err == nil && stage >= Normal && op.body.isField {
		err = errors.New("a field is not probed")
	}
	return err
}

func (n *node) check(stage Stage, shapeOf func(Param) []int) error {
	scope := slots(n.sizes)
	if n.form == sum {
		scope = append(scope, n.indices[0])
	}
	for _, arg := range n.args {
		if err := checkIndices(arg, scope); err != nil {
			return err
		}
	}
	shape := leafShape(n)
	switch {
	case n.form == field && stage >= Fused:
		return errors.New("a field parameter remains")
	case (n.form == partial || n.form == lift || n.form == position) && stage >= Normal:
		return fmt.Errorf("%s remains", formNames[n.form])
	case n.form == probe && (stage == Tensors || stage == Normal && n.args[0].form != convolution):
		return errors.New("a probe remains above what it should not")
	case n.form == probe && slices.ContainsFunc(n.args[1:], func(x Expr) bool { return !allFixed(x.at) }):
		return errors.New("a position has a free index")
	case n.form == concat && int(n.indices[0].size) != len(n.args):
		return fmt.Errorf("an index below %d selects among %d rows", n.indices[0].size, len(n.args))
	case n.form == convolution:
		shape = shape[:n.rank]
	case n.form != tensor && n.form != field:
		return nil
	}
	if want := shapeOf(n.param); !slices.Equal(shape, want) {
		return fmt.Errorf("a parameter of shape %v is used with shape %v", want, shape)
	}
	return nil
}

func allFixed(indices []Index) bool {
	return !slices.ContainsFunc(indices, func(i Index) bool { return i.size != 0 })
}

func checkIndices(e Expr, scope []Index) error {
	if len(e.at) != len(e.sizes) {
		return fmt.Errorf("%d indices fill %d slots", len(e.at), len(e.sizes))
	}
	for slot, i := range e.at {
		switch size := e.sizes[slot]; {
		case i.size == 0 && (i.id < 0 || i.id >= size):
			return fmt.Errorf("the index %d is not below %d", i.id, size)
		case i.size != 0 && !slices.Contains(scope, i):
			return errors.New("an index is not bound")
		case i.size != 0 && i.size != size:
			return fmt.Errorf("an index below %d runs over an axis of size %d", i.size, size)
		}
	}
	return nil
}
