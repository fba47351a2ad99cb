package ir

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/frontend/types"
)

func (t Type) String() string {
	text := [...]string{"void", "bool", "int", "real", "handle", "image", "kernel", "field"}[t.Kind]
	if t.Dim > 0 {
		text += fmt.Sprintf("(%d)", t.Dim)
	}
	if len(t.Shape) > 0 {
		text += types.FormatShape(t.Shape)
	}
	if t.Dynamic {
		text += "{}"
	}
	return text
}

func (p Component) String() string {
	if p.N == Whole || len(p.Var.Type.Shape) == 0 || p.Var.Type.Dynamic {
		return p.Var.String()
	}
	return fmt.Sprintf("%s.%d", p.Var, p.N)
}

func (c *Commit) String() string { return fmt.Sprint(c.Status, c.Components) }

// String returns f as text, with its values numbered from 1, and their names in comments.
func (f *Func) String() string {
	p := &printer{names: map[*Value]string{}}
	fmt.Fprintf(&p.Builder, "func %s\n", f.Role)
	p.block(f.Body, 1)
	return p.String()
}

// Size returns the number of operations and EIN terms in p.
func (p *Program) Size() int {
	n := 0
	for _, stage := range p.Stages {
		n += stage.Size()
	}
	for _, f := range p.EachFunc() {
		f.Body.Walk(func(v *Value) {
			if op, ok := v.Aux.(*ein.Operator); ok {
				n += op.Size()
			}
			n++
		})
	}
	return n
}

type printer struct {
	strings.Builder
	names map[*Value]string
}

func (p *printer) name(v *Value) string {
	switch {
	case v.Op == Const:
		return constantText(v)
	case v.Op == Var:
		return v.Component().String()
	case v.Op == ImageOf:
		return p.name(v.Args[0])
	case v.Block == nil:
		return v.Aux.String()
	case p.names[v] == "":
		p.names[v] = "v" + strconv.Itoa(len(p.names)+1)
	}
	return p.names[v]
}

func constantText(v *Value) string {
	text := strconv.FormatInt(v.N, 10)
	switch x := v.Real(); {
	case v.Type.Kind == Bool:
		text = strconv.FormatBool(v.N == 1)
	case v.Type.Kind == Real && x == float64(float32(x)):
		text = strconv.FormatFloat(x, 'g', -1, 32)
	case v.Type.Kind == Real:
		text = strconv.FormatFloat(x, 'g', -1, 64)
	}
	if len(v.Type.Shape) > 0 {
		text += types.FormatShape(v.Type.Shape)
	}
	return text
}

func (p *printer) block(b *Block, depth int) {
	indent := strings.Repeat("  ", depth)
	for _, v := range b.Values {
		if v.Op == ImageOf { // it goes by the name of its handle
			continue
		}
		p.WriteString(indent)
		if v.Type.Kind != Void {
			fmt.Fprintf(&p.Builder, "%s %s = ", p.name(v), v.Type)
		} else if v.Op.IsRegion() || v.Op == Sample || v.Op == Rows {
			p.WriteString(p.name(v) + ": ")
		}
		p.WriteString(p.operation(v))
		if v.Name.Text != "" {
			p.WriteString("  // " + v.Name.String())
		}
		p.WriteString("\n")
		for i, inner := range v.Blocks {
			if i > 0 {
				p.WriteString(indent + "else\n")
			}
			p.block(inner, depth+1)
		}
	}
}

func (p *printer) operation(v *Value) string {
	if op, ok := v.Aux.(*ein.Operator); ok {
		return op.Format(func(param ein.Param) string { return p.name(v.Args[slices.Index(op.Params, param)]) })
	}
	words := []string{v.Op.String()}
	if v.Target != nil {
		words = append(words, p.name(v.Target))
	}
	switch variable, isVariable := v.Aux.(*Variable); {
	case isVariable:
		words = append(words, Component{variable, int(v.N)}.String())
	case v.Op == Fact && v.N != Whole:
		words = append(words, fmt.Sprintf("%s.%d", v.Aux, v.N))
	case v.Aux != nil:
		words = append(words, v.Aux.String())
	case v.N > 0 || v.Op == Param || v.Op == Result || v.Op == Partials:
		words = append(words, "#"+strconv.FormatInt(v.N, 10))
	}
	for n, arg := range v.Args {
		if text := p.operand(v, n, arg); text != "" {
			words = append(words, text)
		}
	}
	return strings.Join(words, " ")
}

// operand returns operand n of v as text. It leaves out those of a probe that are as usual.
func (p *printer) operand(v *Value, n int, arg *Value) string {
	switch text := p.name(arg); {
	case v.Op != Sample && v.Op != Rows:
		return text
	case n == 0 && arg.Image() != nil:
		return ""
	case v.Op == Sample && n == 2:
		return strings.TrimPrefix("onSample="+text, "onSample=false")
	case v.Op == Sample && n == 3 || v.Op == Rows && n == 1:
		return strings.TrimPrefix("warns="+text, "warns=true")
	default:
		return text
	}
}
