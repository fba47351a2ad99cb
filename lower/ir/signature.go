package ir

import "fmt"

// A typeSet is the types that an operand or a result may have.
type typeSet uint16

const (
	nothing typeSet = 1 << iota
	oneBool
	oneInt
	oneReal
	array
	sequence
	handle
	image
	aKernel
	field

	// alike is added to the operands, and perhaps the result, that must all have one type.
	alike

	number   = oneInt | oneReal
	scalar   = oneBool | number
	fixed    = scalar | array
	data     = fixed | sequence | handle
	anything = data | image | aKernel | field
)

func (s typeSet) has(t Type) bool {
	switch {
	case t.Dynamic:
		return s&sequence != 0
	case len(t.Shape) > 0 && !t.IsStatic():
		return s&array != 0
	}
	return s&[...]typeSet{Void: nothing, Bool: oneBool, Int: oneInt, Real: oneReal, Handle: handle, ImageKind: image, KernelKind: aKernel, FieldKind: field}[t.Kind] != 0
}

// A signature gives the types of an operation.
type signature struct {
	operands []typeSet
	further  typeSet // of any number of other operands, or 0 if it takes none
	result   typeSet
}

func takes(operands ...typeSet) signature { return signature{operands: operands} }

func (s signature) more(further typeSet) signature {
	s.further = further
	return s
}

func (s signature) gives(result typeSet) signature {
	s.result = result
	return s
}

// check returns an error unless v's operands and result have the types of s.
func (s signature) check(v *Value) error {
	if len(v.Args) < len(s.operands) || len(v.Args) > len(s.operands) && s.further == 0 {
		return fmt.Errorf("it cannot take %d operands", len(v.Args))
	}
	var first *Type // of those that must be alike
	fits := func(allowed typeSet, t Type) bool {
		if allowed&alike != 0 && first == nil {
			first = &t
		}
		return allowed.has(t) && (allowed&alike == 0 || t.Equal(*first))
	}
	for i, arg := range v.Args {
		allowed := s.further
		if i < len(s.operands) {
			allowed = s.operands[i]
		}
		if !fits(allowed, arg.Type) {
			return fmt.Errorf("its operand %d cannot have the type %s", i, arg.Type)
		}
	}
	if !fits(s.result, v.Type) {
		return fmt.Errorf("its result cannot have the type %s", v.Type)
	}
	return nil
}
