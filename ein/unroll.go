package ein

import "slices"

// Arithmetic is scalar operations on values of some kind.
type Arithmetic[T comparable] interface {
	Const(x float64) T
	// Component may return the zero T for a component that is always zero.
	Component(p Param, at []int) T
	Neg(x T) T
	Add(x, y T) T
	Sub(x, y T) T
	Mul(x, y T) T
	Div(x, y T) T
	Power(x T, n int) T
	Apply(f *Func, args ...T) T
	Choose(a, b, x, y T) T
	// Eigen returns the eigenvalues, largest first, and the eigenvectors as rows.
	Eigen(upper []T) (values []T, vectors [][]T)
}

// Unroll computes one component of an operator that has no field in it (§5.6). It
// returns the zero T if δ or ε makes the component zero.
func Unroll[T comparable](op *Operator, at []int, a Arithmetic[T]) T {
	return unroller[T]{a}.term(op.body, at)
}

type unroller[T comparable] struct{ Arithmetic[T] }

func resolve(indices []Index, env []int) []int {
	values := make([]int, len(indices), len(indices)+1)
	for k, i := range indices {
		values[k] = int(i.id)
		if i.size != 0 {
			values[k] = env[i.id]
		}
	}
	return values
}

// term returns e, with env giving the values of the slots around it.
func (u unroller[T]) term(e Expr, outer []int) T {
	var zero T
	env := resolve(e.at, outer)
	switch e.form {
	case constant:
		return u.number(e.number)
	case tensor:
		return u.Component(e.param, env)
	case delta:
		if env[0] != env[1] {
			return zero
		}
		return u.Const(1)
	case epsilon:
		return u.number(permutationSign(env))
	case neg:
		if x := u.term(e.args[0], env); x != zero {
			return u.Neg(x)
		}
		return zero
	case add:
		return u.plus(u.term(e.args[0], env), u.term(e.args[1], env))
	case sub:
		return u.minus(u.term(e.args[0], env), u.term(e.args[1], env))
	case mul:
		if x := u.term(e.args[0], env); x != zero {
			if y := u.term(e.args[1], env); y != zero {
				return u.Mul(x, y)
			}
		}
		return zero
	case sum:
		total := zero
		for i := range int(e.indices[0].size) {
			total = u.plus(total, u.term(e.args[0], append(env, i)))
		}
		return total
	case concat:
		return u.term(e.args[resolve(e.indices, env)[0]], env)
	case symmetric:
		sorted := resolve(e.indices, env)
		slices.Sort(sorted)
		for k, i := range e.indices {
			env[i.id] = sorted[k]
		}
		return u.term(e.args[0], env)
	case div:
		args := u.operands(e, env)
		return u.Div(args[0], args[1])
	case power:
		return u.Power(u.operands(e, env)[0], int(e.number))
	case apply:
		return u.Apply(e.fn, u.operands(e, env)...)
	case choose:
		args := u.operands(e, env)
		return u.Choose(args[0], args[1], args[2], args[3])
	case eigenvalue:
		values, _ := u.Eigen(u.operands(e, env))
		return values[resolve(e.indices, env)[0]]
	case eigenvector:
		_, vectors := u.Eigen(u.operands(e, env))
		at := resolve(e.indices, env)
		return vectors[at[0]][at[1]]
	case field, position, convolution, lift, partial, probe:
		panic("ein: cannot unroll a field")
	}
	panic(unknownForm)
}

// operands returns the operands of a term that is not linear in them. Such a term cannot
// drop an operand that is always zero, so that becomes the constant 0.
func (u unroller[T]) operands(e Expr, env []int) []T {
	var zero T
	args := make([]T, len(e.args))
	for k, arg := range e.args {
		if args[k] = u.term(arg, env); args[k] == zero {
			args[k] = u.Const(0)
		}
	}
	return args
}

func (u unroller[T]) number(x float64) (zero T) {
	if x == 0 {
		return zero
	}
	return u.Const(x)
}

func (u unroller[T]) plus(x, y T) (zero T) {
	switch zero {
	case x:
		return y
	case y:
		return x
	}
	return u.Add(x, y)
}

func (u unroller[T]) minus(x, y T) (zero T) {
	switch zero {
	case y:
		return x
	case x:
		return u.Sub(u.Const(0), y) // not -y, which would make -0 of a zero
	}
	return u.Sub(x, y)
}
