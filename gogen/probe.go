package gogen

import (
	"go/token"
	"slices"
	"strconv"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

var axisNames = [...]string{"x", "y", "z"}

func numbered(name string, n int) *jen.Statement { return jen.Id(name + strconv.Itoa(n)) }

func (g *generator) helper(name string, form int) *jen.Statement {
	return jen.Id(g.Names.OfStage(0).Private(name + strconv.Itoa(form)))
}

// rows returns the statements for a Rows operation, which call a function that all
// probes of its form share.
func (w *writer) rows(v *ir.Value) []jen.Code {
	p := v.Aux.(*ir.Probe)
	form := slices.IndexFunc(*w.probes, func(q *ir.Probe) bool {
		return q.Dim() == p.Dim() && q.Taps() == p.Taps() && q.Columns() == p.Columns() && q.Orders == p.Orders && slices.Equal(q.Sums, p.Sums)
	})
	if form < 0 {
		form, *w.probes = len(*w.probes), append(*w.probes, p)
	}
	site := 0
	if p.Site != nil {
		site = p.Site.Number
	}
	at, plain := v.Location(), func(arg *ir.Value) *jen.Statement { return w.operand(arg, 0) }
	border := enum(p.Border)
	if at.Warns.Op != ir.Const {
		border = engine("Choose").Call(plain(at.Warns), border, enum(abi.Clamp))
	} else if at.Warns.N == 0 {
		border = enum(abi.Clamp)
	}
	args := [][]jen.Code{{jen.Id("w"), w.operand(at.Handle, token.HighestPrec).Dot("Samples"), border, jen.Lit(site)}}
	args = append(args, slices.Concat([]jen.Code{plain(at.Fits)}, each(at.First, plain), each(at.Position, plain)))
	for axis := 1; axis < p.Dim(); axis++ {
		orders := make([]jen.Code, p.Orders)
		for order := range orders {
			orders[order] = jen.Values(each(v.Args[p.Weight(axis, order, 0):][:p.Taps()], plain)...)
		}
		args = append(args, []jen.Code{jen.Op("&").Add(w.weightsType(p)).Values(orders...)})
	}
	var code []jen.Code
	for _, size := range at.Size { // only vector code needs them
		if size.Block != nil && !w.inlined[size] {
			code = append(code, jen.Id("_").Op("=").Add(w.name(size)))
		}
	}
	return append(code,
		jen.Var().Add(w.name(v), w.rowsType(p)),
		w.helper("probe", form).Add(inParentheses(append(args, []jen.Code{jen.Op("&").Add(w.name(v))})...)),
	)
}

func (g *generator) weightsType(p *ir.Probe) jen.Code { return array(g.real(), p.Orders, p.Taps()) }

func (g *generator) rowsType(p *ir.Probe) jen.Code { return array(g.real(), len(p.Sums), p.Columns()) }

// weightsAndRows returns the last parameters of a probe's functions, and their names.
func (g *generator) weightsAndRows(p *ir.Probe) (params, names []jen.Code) {
	for _, axis := range axisNames[1:p.Dim()] {
		params, names = append(params, jen.Id("w"+axis).Op("*").Add(g.weightsType(p))), append(names, jen.Id("w"+axis))
	}
	return append(params, jen.Id("rows").Op("*").Add(g.rowsType(p))), append(names, jen.Id("rows"))
}

func (g *generator) probeFunctions(f *jen.File) {
	for form, p := range *g.probes {
		g.probeFunction(f, form, p)
		g.sumFunction(f, form, p)
	}
}

// probeFunction writes the function that finds the voxels around a position.
func (g *generator) probeFunction(f *jen.File, form int, p *ir.Probe) {
	lastParams, lastArgs := g.weightsAndRows(p)
	sum := func(samples jen.Code, strides ...jen.Code) jen.Code {
		return g.helper("sum", form).Call(slices.Concat([]jen.Code{samples}, strides[:p.Dim()-1], lastArgs)...)
	}
	var firsts, position, body []jen.Code
	fits, first := jen.Op("!").Id("fits"), times(jen.Int().Call(jen.Id("x0")), p.Image.Width())
	for axis, name := range axisNames[:p.Dim()] {
		firsts, position = append(firsts, jen.Id(name+"0")), append(position, jen.Id(name))
		if axis > 0 {
			first.Op("+").Int().Call(jen.Id(name + "0")).Op("*").Id("img").Dot([]string{1: "Row", 2: "Plane"}[axis])
		}
	}
	patch := engine("Patch").Call(append([]jen.Code{jen.Id("w"), jen.Id("img"), jen.Id("border"), jen.Id("site"), jen.Lit(p.Taps())}, position...)...)
	body = append(body, jen.If(fits).Block(sum(patch, jen.Lit(p.Columns()), jen.Lit(p.Columns()*p.Taps())), jen.Return()))
	body = append(body, jen.Switch(jen.Id("first").Op(":=").Add(first), jen.Id("img").Dot("Type")).BlockFunc(func(cases *jen.Group) {
		for _, t := range abi.SampleTypes(g.Double) {
			cases.Case(enum(t)).Block(sum(jen.Id("img").Dot(t.String()).Index(jen.Id("first").Op(":")), jen.Id("img").Dot("Row"), jen.Id("img").Dot("Plane")))
		}
	}))
	f.Line().Add(comment("%#v weights the voxels around a position along y and z, which leaves rows along x.", g.helper("probe", form)))
	f.Add(comment("They are for %s.", rowsText(p)))
	f.Func().Add(g.helper("probe", form)).Add(inParentheses(
		[]jen.Code{
			jen.Id("w").Op("*").Add(engine("Worker")), jen.Id("img").Op("*").Add(engine("Samples")), jen.Id("border").Add(inABI("Border")), jen.Id("site").Int(),
		},
		[]jen.Code{jen.Id("fits").Bool(), jen.List(slices.Concat(firsts, position)...).Add(g.real())},
		lastParams,
	)).Block(body...)
}

// inParentheses returns arguments or parameters, with each group on a line.
func inParentheses(groups ...[]jen.Code) *jen.Statement {
	lines := make([]jen.Code, len(groups))
	for i, group := range groups {
		lines[i] = jen.List(group...)
	}
	return jen.Custom(jen.Options{Open: "(", Close: ")", Separator: ",", Multi: true}, lines...)
}

// rowsText names the derivatives that a probe's rows are for, as in "the value, d/dy, d/dz".
func rowsText(p *ir.Probe) string {
	names := make([]string, len(p.Sums))
	for k, orders := range p.Sums {
		if names[k] = "d/" + strings.Repeat("dy", orders[0]) + strings.Repeat("dz", orders[1]); orders == [2]int{} {
			names[k] = "the value"
		}
	}
	return strings.Join(names, ", ")
}
