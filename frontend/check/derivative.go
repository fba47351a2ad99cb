package check

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
)

// regrouped returns ∇(f(a)) for ∇f(a), where f is a function and not a field. It returns a
// plain call of a function as it is, and nil for a probe.
func (c *checker) regrouped(e *syntax.Call) syntax.Expr {
	if c.callee(e) != nil {
		return e
	}
	op, ok := e.Fun.(*syntax.Operation)
	if !ok || !syntax.IsDerivative(op.Op) {
		return nil
	}
	call, derivative := *e, *op
	call.Fun, call.Start, derivative.Span = op.Args[0], op.Args[0].Pos(), e.Span
	if derivative.Args = []syntax.Expr{c.regrouped(&call)}; derivative.Args[0] == nil {
		return nil
	}
	return &derivative
}

// underDerivatives splits e into the derivatives at its head, outermost first, and
// their operand.
func (c *checker) underDerivatives(e syntax.Expr) (derivatives []*syntax.Operation, operand syntax.Expr) {
	for {
		if call, ok := e.(*syntax.Call); ok {
			e = cmp.Or(c.regrouped(call), e)
		}
		op, ok := c.inSymbols(e).(*syntax.Operation)
		if !ok || !syntax.IsDerivative(op.Op) {
			return derivatives, e
		}
		derivatives, e = append(derivatives, op), op.Args[0]
	}
}

// differentiate applies derivatives, which come outermost first.
func (c *checker) differentiate(derivatives []*syntax.Operation, x typed.Expr) typed.Expr {
	if x.Type.Kind == types.FieldKind && x.Type.Continuity < len(derivatives) {
		whole := derivatives[0]
		c.log.Cover(whole.Pos(), whole.Span)
		x = c.errorf(whole.Pos(), "%s %s", c.quoted(whole.Span), c.roughness(x, len(derivatives)))
	}
	for _, op := range slices.Backward(derivatives) {
		x = c.applyOperator(op, x)
	}
	return x
}

// quoted returns the text of a span in backquotes, for a message, or "this" if it is long.
func (c *checker) quoted(s source.Span) string {
	const longest = 40
	if line := s.From.Text(c.text).Line(s.From.Line); s.To.Line == s.From.Line && s.To.Col-s.From.Col <= longest && int(s.To.Col) <= len(line)+1 {
		return "`" + string(line[s.From.Col-1:s.To.Col-1]) + "`"
	}
	return "this"
}

// roughness returns a clause that says why a field lacks this many derivatives, and how to get
// them. It follows the least continuous operand back to a kernel or a declaration.
func (c *checker) roughness(x typed.Expr, derivatives int) string {
	var declared *typed.Var // the last variable found to be declared with too little continuity
	var raised []string     // the declarations that must change
	raise := func() string {
		const most = 4
		slices.Reverse(raised)
		return "declare " + strings.Join(raised[:min(most, len(raised))], " and ")
	}
	for need, e := derivatives, x; e != nil; e = c.roughestOperand(e) {
		switch {
		case e.Op == typed.Use && e.Var.Name != "" && e.Type.Kind != types.SeqKind && e.Type.Continuity < need:
			smoother := *e.Type
			smoother.Continuity = need
			declared, raised = e.Var, append(raised, fmt.Sprintf("`%s` as `%s`", e.Var.Name, &smoother))
		case e.Op == typed.Apply && e.Builtin.Differentiates:
			need++
		case e.Op == typed.Convert && e.Args[0].Type.Base().Continuity >= need && declared != nil:
			return fmt.Sprintf("needs continuity %d, but `%s` is declared with %d; %s", need, declared.Name, declared.Type.Continuity, raise())
		case e.Op == typed.Kernel && e.Type.Continuity < need:
			way := c.smootherKernels(need)
			switch {
			case way == "":
				way = "no kernel gives so much"
			case declared != nil:
				way += ", and " + raise()
			}
			return fmt.Sprintf("needs continuity %d, but `%s` gives %d; %s", need, e.Text, e.Type.Continuity, way)
		}
	}
	way := "give it a smoother type"
	if declared != nil {
		way = raise()
	}
	return fmt.Sprintf("needs continuity %d, but the field has the type %s; %s", derivatives, x.Type, way)
}

// roughestOperand returns the field or the kernel that limits the continuity of e, or nil.
func (c *checker) roughestOperand(e typed.Expr) (roughest typed.Expr) {
	if e.Op == typed.Use {
		return c.firstValues[e.Var]
	}
	for _, arg := range e.Args {
		t := arg.Type.Base()
		if e.Op != typed.Call && (t.Kind == types.FieldKind || t.Kind == types.KernelKind) && (roughest == nil || t.Continuity < roughest.Type.Base().Continuity) {
			roughest = arg
		}
	}
	return roughest
}

// smootherKernels returns a clause that names the cheapest kernel with this much
// continuity and the best, or "" if there is none.
func (c *checker) smootherKernels(need int) string {
	names := slices.DeleteFunc(slices.Clone(c.Universe.Advised), func(name string) bool { return c.Universe.Kernels[name] < need })
	switch len(names) {
	case 0:
		return ""
	case 1:
		return "use `" + names[0] + "`"
	}
	return "use `" + names[0] + "` or `" + names[len(names)-1] + "`"
}
