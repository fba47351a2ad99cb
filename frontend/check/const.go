package check

import (
	"math"

	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
)

func (c *checker) maxInt() int64 {
	if c.LongInt {
		return math.MaxInt64
	}
	return math.MaxInt32
}

func (c *checker) fitsInt(n int64) bool { return -c.maxInt()-1 <= n && n <= c.maxInt() }

// constantAs checks an expression that must be known when compiling.
func (c *checker) constantAs(e syntax.Expr, want *types.Type, what string) typed.Expr {
	x := c.exprAs(e, want, what)
	if culprit := firstVarying(x); culprit != nil {
		if culprit.Op == typed.Use && culprit.Var.Name != "" {
			return c.errorf(culprit.Pos, "%s must be constant, and %s is not a const", what, culprit.Var.Name)
		}
		return c.errorf(culprit.Pos, "%s must be constant, and this is computed when the program runs", what)
	}
	return x
}

func firstVarying(e typed.Expr) typed.Expr {
	switch e.Op {
	case typed.Call, typed.Let, typed.Reduce:
		return e
	case typed.Use:
		if e.Var.Role != typed.Constant {
			return e
		}
	case typed.Apply:
		if e.Builtin.Varies {
			return e
		}
	case typed.Invalid, typed.Literal, typed.Identity, typed.Kernel, typed.Formula, typed.Probe, typed.Convert, typed.Cons,
		typed.Slice, typed.Subscript, typed.Range, typed.Sphere, typed.Members, typed.Peer, typed.Cond,
		typed.Replace, typed.Voxel, typed.Bins, typed.Tally: // their operands decide
	default:
		panic("check: unknown form of expression")
	}
	for _, arg := range e.Args {
		if culprit := firstVarying(arg); culprit != nil {
			return culprit
		}
	}
	return nil
}

// intIn returns the value of a constant int that must lie in lo..hi.
func (c *checker) intIn(e syntax.Expr, what string, lo, hi int) (int, bool) {
	x := c.constantAs(e, types.Int, what)
	n, ok := c.intValue(x)
	switch {
	case x.Type.Kind == types.InvalidKind:
	case !ok:
		c.errorf(e.Pos(), "%s must be a constant, made of ints and consts", what)
	case n < int64(lo) || n > int64(hi):
		c.errorf(e.Pos(), "%s must be from %d to %d, not %d", what, lo, hi, n)
	default:
		return int(n), true
	}
	return 0, false
}

// intValue evaluates a constant int or bool.
func (c *checker) intValue(e typed.Expr) (int64, bool) {
	e = c.reduce(e)
	return e.Int, e.Op == typed.Literal && (e.Type.Kind == types.IntKind || e.Type.Kind == types.BoolKind)
}

// reduce evaluates the constant expressions that sizes, indices and file names may use. It
// returns any other expression as it is.
func (c *checker) reduce(e typed.Expr) typed.Expr {
	//exhaustive:ignore // any other form stays as it is, and the caller reports that it has no value
	switch e.Op {
	case typed.Use:
		if value := c.consts[e.Var]; value != nil {
			c.consts[e.Var] = c.reduce(value) // so that a chain of consts takes linear time
			return c.consts[e.Var]
		}
	case typed.Cond:
		if cond, ok := c.intValue(e.Args[0]); ok {
			return c.reduce(e.Args[2-cond])
		}
	case typed.Subscript:
		seq := c.reduce(e.Args[0])
		if i, ok := c.intValue(e.Args[1]); ok && seq.Op == typed.Cons && 0 <= i && i < int64(len(seq.Args)) {
			return c.reduce(seq.Args[i])
		}
	case typed.Apply:
		if n, ok := c.applyToInts(e); ok {
			if !c.LongInt {
				n = int64(int32(n))
			}
			return &typed.Node{Op: typed.Literal, Type: e.Type, Pos: e.Pos, Int: n}
		}
	}
	return e
}

func (c *checker) applyToInts(e typed.Expr) (n int64, ok bool) {
	if len(e.Args) == 0 || len(e.Args) > 2 || e.Type.Kind != types.IntKind && e.Type.Kind != types.BoolKind {
		return 0, false
	}
	if arg := e.Args[0]; e.Builtin.Name == "length" && arg.Op == typed.Convert {
		return int64(arg.Args[0].Type.Len), !arg.Args[0].Type.IsDynamic()
	}
	var a, b int64 // a is 0 for an operator with one operand
	for _, arg := range e.Args {
		a = b
		if b, ok = c.intValue(arg); !ok {
			return 0, false
		}
	}
	truths := map[string]bool{"<": a < b, "<=": a <= b, "==": a == b, "!=": a != b, ">=": a >= b, ">": a > b, "!": b == 0}
	if truth, ok := truths[e.Builtin.Name]; ok {
		return boolToInt(truth), true
	}
	numbers := map[string]int64{"+": a + b, "-": a - b, "*": a * b, "|": max(b, -b), "abs": max(b, -b), "min": min(a, b), "max": max(a, b)}
	if b != 0 {
		numbers["/"], numbers["%"] = a/b, a%b
	}
	n, ok = numbers[e.Builtin.Name]
	return n, ok
}

func boolToInt(b bool) int64 {
	if b {
		return 1
	}
	return 0
}
