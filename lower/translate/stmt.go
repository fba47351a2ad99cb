package translate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
	"github.com/godiderot/diderot/lower/ir"
)

// walk visits statements in order, each before those inside it.
func walk(stmts []typed.Stmt, visit func(typed.Stmt)) {
	for _, s := range stmts {
		visit(s)
		switch s := s.(type) {
		case *typed.If:
			walk(s.Then, visit)
			walk(s.Else, visit)
		case *typed.Foreach:
			walk(s.Body, visit)
		case *typed.Loop:
			walk(s.Body, visit)
		case *typed.Break, *typed.Declare, *typed.Assign, *typed.Print, *typed.Return, *typed.New, *typed.Leave, *typed.EndAll: // they hold no statements
		}
	}
}

func (t *translator) value(body *typed.Body) *ir.Value {
	t.stmts(body.Stmts)
	return t.expr(body.Value)
}

func (t *translator) stmts(stmts []typed.Stmt) {
	for _, s := range stmts {
		if t.Ended() {
			return
		}
		t.stmt(s)
	}
}

func (t *translator) stmt(s typed.Stmt) {
	defer t.nest(t.Pos)()
	switch s := s.(type) {
	case *typed.Declare:
		var value *ir.Value
		if s.Value != nil {
			value = t.expr(s.Value)
		}
		t.bind(s.Var, value)
		t.noteDefault(s.Var, value)
	case *typed.Assign:
		value := t.expr(s.Value)
		t.moveTo(s.Pos)
		t.assign(s.Var, value)
		t.setOwned(s.Var, s.Value.Op == typed.Replace)
	case *typed.If:
		t.choose(t.expr(s.Cond), func() { t.stmts(s.Then) }, func() { t.stmts(s.Else) })
	case *typed.Foreach:
		t.foreach(s)
	case *typed.Loop:
		t.while(s)
	case *typed.Break:
		t.leaveLoop(s)
	case *typed.Print:
		t.print(s)
	case *typed.Return:
		t.giveBack(t.expr(s.Value))
	case *typed.New:
		args := t.exprs(s.Args)
		t.Pos, t.births = s.Pos, true
		t.Op(ir.New, ir.Type{}, args...)
	case *typed.Leave:
		t.leave(s.Fate)
	case *typed.EndAll:
		t.disownAll() // stabilize methods may copy the globals
		t.Emit(ir.Value{Op: ir.EndAll, N: int64(t.statusAfter(s.Fate))})
	default:
		panic(fmt.Sprintf("cannot translate a %T", s))
	}
}

// choose runs one of two arms, and joins the variables that they assign.
func (t *translator) choose(cond *ir.Value, then, otherwise func()) {
	if cond.Type.Kind == ir.FieldKind {
		t.chooseByPosition(cond, then, otherwise)
		return
	}
	j := t.newJunction()
	arm := func(body func()) ir.Arm {
		return func(region *ir.Value) {
			j.region, t.env = region, slices.Clone(j.before)
			if body(); !t.Ended() {
				t.arrive(j)
			}
		}
	}
	t.If(cond, arm(then), arm(otherwise))
	t.join(j)
}

// branch returns the value that one of two functions gives. It may be static.
func (t *translator) branch(cond *ir.Value, then, otherwise func() *ir.Value) *ir.Value {
	j := t.newJunction()
	arm := func(value func() *ir.Value) ir.Arm {
		return func(region *ir.Value) {
			j.region, t.env = region, slices.Clone(j.before)
			t.arrive(j, value())
		}
	}
	t.If(cond, arm(then), arm(otherwise))
	return t.join(j)[0]
}

func (t *translator) print(s *typed.Print) {
	var format strings.Builder
	var args []*ir.Value
	flush := func() {
		if format.Len() > 0 {
			t.Pos = s.Pos
			t.Emit(ir.Value{Op: ir.Print, Aux: ir.Format(format.String()), Args: args})
		}
		format.Reset()
		args = nil
	}
	for _, arg := range s.Args {
		switch x := t.plain(t.expr(arg), "print"); {
		case arg.Type.Kind == types.StringKind && x.Op == ir.Const:
			format.WriteString(strings.ReplaceAll(t.Strings[x.N], "%", "%%"))
		case arg.Type.Equal(types.Empty):
			format.WriteString("{}")
		case x.Type.Dynamic:
			flush()
			format.WriteString(formatOf(arg.Type.Elem))
			args = []*ir.Value{x}
			flush()
		default:
			format.WriteString(formatOf(arg.Type))
			args = append(args, x)
		}
	}
	flush()
}

func formatOf(t *types.Type) string {
	repeated := func(elem *types.Type, n int) string {
		return strings.Join(slices.Repeat([]string{formatOf(elem)}, n), ",")
	}
	switch {
	case t.Kind == types.SeqKind:
		return "{" + repeated(t.Elem, t.Len) + "}"
	case len(t.Shape) > 0:
		return "[" + repeated(types.Tensor(t.Shape[1:]...), t.Shape[0]) + "]"
	}
	return "%" + t.String()[:1]
}
