package ir

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/rt/abi"
)

// MaxValues limits the values that all passes together may make for one program.
const MaxValues = 1_000_000

// A Builder makes the body of one function.
type Builder struct {
	Program *Program
	Pos     source.Pos // of the values to come

	body, block *Block
	numbered    map[valueKey]*Value
}

type valueKey struct {
	op    Op
	kind  Kind
	n     int64
	aux   fmt.Stringer
	args  [3]int32
	extra string // further operands, and the shape
}

// NewBuilder returns a builder of an empty body.
func (p *Program) NewBuilder() *Builder {
	if p.pool == nil {
		p.pool = &pool{floating: map[valueKey]*Value{}}
	}
	body := &Block{open: true}
	return &Builder{Program: p, body: body, block: body, numbered: map[valueKey]*Value{}}
}

// Finish returns the body, which must have ended.
func (b *Builder) Finish() *Block {
	b.body.open = false
	return b.body
}

// Block returns the block being built.
func (b *Builder) Block() *Block { return b.block }

// Ended reports whether the block has its terminator, so that nothing may follow.
func (b *Builder) Ended() bool {
	return len(b.block.Values) > 0 && ops[b.block.Last().Op].class == terminator
}

func (v *Value) key() valueKey {
	key := valueKey{op: v.Op, kind: v.Type.Kind, n: v.N, aux: v.Aux}
	var extra []byte
	for i, arg := range v.Args {
		if i < len(key.args) {
			key.args[i] = arg.ID
		} else {
			extra = binary.LittleEndian.AppendUint32(extra, uint32(arg.ID))
		}
	}
	for _, size := range v.Type.Shape {
		extra = binary.LittleEndian.AppendUint32(extra, ^uint32(size))
	}
	key.extra = string(append(extra, make([]byte, v.Type.Dim)...))
	return key
}

// BlameForTerms has the error for too many EIN terms name the place in the source where b then is.
func (b *Builder) BlameForTerms() {
	b.Program.Ein.TooLarge = func() {
		Failf(b.Pos, "the program is too large to compile: its fields and their derivatives need more than %d terms, or %d steps to find", ein.MaxTerms, ein.MaxSteps)
	}
}

// Emit adds the value that v describes, or returns an equal one that is at hand.
func (b *Builder) Emit(v Value) *Value {
	if folded := b.fold(&v); folded != nil {
		return folded
	}
	table := b.numbered
	if ops[v.Op].class == floating {
		table = b.Program.floating
	}
	var key valueKey
	if v.Op.IsPure() {
		key = v.key()
		if old := table[key]; old != nil && old.Visible() {
			return old
		}
	}
	if b.Program.values++; b.Program.values > MaxValues {
		Failf(b.Pos, "the program is too large to compile: it needs more than %d operations once its functions and tensors are written out", MaxValues)
	}
	fresh := &Value{ID: b.Program.values, Op: v.Op, Type: v.Type, Args: v.Args, N: v.N, Aux: v.Aux, Target: v.Target, Partial: v.Partial, Pos: b.Pos}
	if ops[v.Op].class != floating {
		fresh.Block = b.block
		b.block.Values = append(b.block.Values, fresh)
	}
	if v.Op.IsPure() {
		table[key] = fresh
	}
	return fresh
}

// Op emits an operation that has only operands.
func (b *Builder) Op(op Op, t Type, args ...*Value) *Value {
	return b.Emit(Value{Op: op, Type: t, Args: args})
}

// Bool returns a constant.
func (b *Builder) Bool(x bool) *Value {
	if x {
		return b.Emit(Value{Op: Const, Type: BoolType, N: 1})
	}
	return b.Zero(BoolType)
}

// Int returns a constant, wrapped to the program's ints.
func (b *Builder) Int(n int64) *Value {
	if !b.Program.LongInt {
		n = int64(int32(n))
	}
	return b.Emit(Value{Op: Const, Type: IntType, N: n})
}

// Const returns a constant, rounded to the program's reals.
func (b *Builder) Const(x float64) *Value { return b.Filled(RealType, x) }

// Filled returns the tensor with x in every component.
func (b *Builder) Filled(t Type, x float64) *Value {
	switch {
	case math.IsNaN(x):
		x = math.NaN()
	case !b.Program.Double:
		x = float64(float32(x))
	}
	return b.Emit(Value{Op: Const, Type: t, N: int64(math.Float64bits(x))})
}

// Zero returns the zero value of t.
func (b *Builder) Zero(t Type) *Value {
	if t.Dynamic {
		return b.Op(SeqOf, t)
	}
	return b.Emit(Value{Op: Const, Type: t})
}

// Type returns the type of a component.
func (p Component) Type() Type {
	if p.N == Whole || p.Var.Type.IsReference() {
		return p.Var.Type
	}
	return Type{Kind: p.Var.Type.Kind}
}

// Read emits a Var, a Load, a Peer or an Inspect.
func (b *Builder) Read(op Op, p Component, args ...*Value) *Value {
	return b.Emit(Value{Op: op, Type: p.Type(), Aux: p.Var, N: int64(p.N), Args: args})
}

// Store sets a component of a variable.
func (b *Builder) Store(p Component, x *Value) {
	b.Emit(Value{Op: Store, Aux: p.Var, N: int64(p.N), Args: []*Value{x}})
}

// Neg returns -x.
func (b *Builder) Neg(x *Value) *Value { return b.Op(Neg, x.Type, x) }

// Abs returns |x|.
func (b *Builder) Abs(x *Value) *Value { return b.Op(Abs, x.Type, x) }

// Add returns x + y.
func (b *Builder) Add(x, y *Value) *Value { return b.Op(Add, x.Type, x, y) }

// Sub returns x - y.
func (b *Builder) Sub(x, y *Value) *Value { return b.Op(Sub, x.Type, x, y) }

// Mul returns x * y.
func (b *Builder) Mul(x, y *Value) *Value { return b.Op(Mul, x.Type, x, y) }

// Div returns x / y.
func (b *Builder) Div(x, y *Value) *Value { return b.Op(Div, x.Type, x, y) }

// Min returns x if x < y, and otherwise y.
func (b *Builder) Min(x, y *Value) *Value { return b.Op(Min, x.Type, x, y) }

// Max returns x if x > y, and otherwise y.
func (b *Builder) Max(x, y *Value) *Value { return b.Op(Max, x.Type, x, y) }

// Less returns x < y.
func (b *Builder) Less(x, y *Value) *Value { return b.Op(Less, BoolType, x, y) }

// LessEq returns x <= y.
func (b *Builder) LessEq(x, y *Value) *Value { return b.Op(LessEq, BoolType, x, y) }

// Equal returns x == y.
func (b *Builder) Equal(x, y *Value) *Value { return b.Op(Equal, BoolType, x, y) }

// Not returns !x.
func (b *Builder) Not(x *Value) *Value { return b.Op(Not, BoolType, x) }

// And returns x && y.
func (b *Builder) And(x, y *Value) *Value { return b.Op(And, BoolType, x, y) }

// Or returns x || y.
func (b *Builder) Or(x, y *Value) *Value { return b.Op(Or, BoolType, x, y) }

// Select returns x if cond, and otherwise y.
func (b *Builder) Select(cond, x, y *Value) *Value { return b.Op(Select, x.Type, cond, x, y) }

// ToReal converts an int, or each int of an array.
func (b *Builder) ToReal(x *Value) *Value { return b.Op(ToReal, Tensor(x.Type.Shape...), x) }

// ToInt truncates a real, which an int must hold.
func (b *Builder) ToInt(x *Value) *Value { return b.Op(ToInt, IntType, x) }

// At returns row n of an array.
func (b *Builder) At(array *Value, n int) *Value {
	return b.Op(Element, array.Type.Elem(), array, b.Int(int64(n)))
}

// SeqAt returns element i of a dynamic sequence, which must have one.
func (b *Builder) SeqAt(seq, i *Value) *Value {
	return b.Emit(Value{Op: SeqAt, Type: seq.Type.Elem(), N: Whole, Args: []*Value{seq, i}})
}

// Stack returns the array with these rows.
func (b *Builder) Stack(rows ...*Value) *Value {
	return b.Op(Cons, Type{Kind: rows[0].Type.Kind, Shape: append([]int{len(rows)}, rows[0].Type.Shape...)}, rows...)
}

// Apply returns f(args).
func (b *Builder) Apply(f *ein.Func, args ...*Value) *Value {
	return b.Emit(Value{Op: Call, Type: RealType, Aux: f, Args: args})
}

// Power returns xⁿ.
func (b *Builder) Power(x *Value, n int) *Value { return b.Apply(ein.Pow, x, b.Const(float64(n))) }

// Polynomial returns Σ coefficients[k] * xᵏ, by Horner's rule.
func (b *Builder) Polynomial(x *Value, coefficients []float64) *Value {
	if len(coefficients) == 0 {
		return b.Const(0)
	}
	sum := b.Const(coefficients[len(coefficients)-1])
	for k := len(coefficients) - 2; k >= 0; k-- {
		if sum = b.Mul(sum, x); coefficients[k] != 0 {
			sum = b.Add(sum, b.Const(coefficients[k]))
		}
	}
	return sum
}

// Check makes the run fail here unless ok.
func (b *Builder) Check(fault abi.Fault, ok *Value, details ...*Value) {
	if ok.Op != Const || ok.N == 0 {
		b.Emit(Value{Op: Check, Aux: b.Program.Site(fault, b.Pos), Args: append([]*Value{ok}, details...)})
	}
}
