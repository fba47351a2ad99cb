package gogen

import (
	"slices"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/lower/ir"
)

func unsafe(name string, args ...jen.Code) *jen.Statement {
	return jen.Qual("unsafe", name).Call(args...)
}

// sumFunction writes the function that weights the voxels along y and z. It takes one
// column at a time, whose sums stay in registers, and checks its bounds only once.
// It calls nothing, since Go orders inlined code badly, and then spills.
func (g *generator) sumFunction(f *jen.File, form int, p *ir.Probe) {
	taps, last := [3]int{1, 1, 1}, jen.Lit(p.Columns()-1)
	params := []jen.Code{jen.Id("samples").Index().Id("T")}
	var strides []jen.Code
	for axis, stride := range []string{"row", "plane"}[:p.Dim()-1] {
		taps[axis+1], params = p.Taps(), append(params, jen.Id(stride).Int())
		if p.Taps() > 1 {
			last.Op("+").Add(times(jen.Id(stride), p.Taps()-1))
			strides = append(strides, jen.Id(stride).Op("*=").Int().Call(unsafe("Sizeof", jen.Id("samples").Index(jen.Lit(0)))))
		}
	}
	for y := 2; y < taps[1]; y++ {
		strides = append(strides, numbered("row", y).Op(":=").Lit(y).Op("*").Id("row"))
	}
	body := slices.Concat([]jen.Code{jen.Id("_").Op("=").Id("samples").Index(last)}, strides)
	for order := range min(p.Dim()-1, 1) * p.Orders {
		for y := range taps[1] {
			if isHeld(p, order) {
				body = append(body, weightName(order, y).Op(":=").Id("wy").Index(jen.Lit(order)).Index(jen.Lit(y)))
			}
		}
	}
	column := []jen.Code{jen.Id("at").Op(":=").Add(unsafe("Pointer", jen.Op("&").Id("samples").Index(jen.Id("c"))))}
	for z := range taps[2] {
		column = append(column, g.sumPlane(p, z, taps[1])...)
	}
	for k := range p.Sums {
		column = append(column, jen.Id("rows").Index(jen.Lit(k)).Index(jen.Id("c")).Op("=").Add(numbered("sum", k)))
	}
	body = append(body, jen.For(jen.Id("c").Op(":=").Range().Lit(p.Columns())).Block(column...))
	lastParams, _ := g.weightsAndRows(p)
	f.Line().Add(comment("%#v does the sums of %#v, for one type of sample.", g.helper("sum", form), g.helper("probe", form)))
	f.Func().Add(g.helper("sum", form)).Types(jen.Id("T").Add(engine("Sample"))).Params(append(params, lastParams...)...).Block(body...)
}

// maxHeld is the registers that weights and sums may take.
const maxHeld = 11

// isHeld reports whether there are registers for the weights along y of some order.
func isHeld(p *ir.Probe, order int) bool {
	return (order+1)*p.Taps()+len(p.Sums) <= maxHeld && slices.ContainsFunc(p.Sums, func(sum [2]int) bool { return sum[0] == order })
}

func weightName(order, tap int) *jen.Statement { return numbered(strings.Repeat("d", order)+"wy", tap) }

// sumPlane returns the statements that add one plane's share of a column to its sums. Each
// product is converted, so that Go does not fuse it.
func (g *generator) sumPlane(p *ir.Probe, z, lines int) (code []jen.Code) {
	assign := ":="
	if z > 0 {
		assign, code = "=", append(code, jen.Id("at").Op("=").Add(unsafe("Add", jen.Id("at"), jen.Id("plane"))))
	}
	var orders []int
	for _, sum := range p.Sums {
		if !slices.Contains(orders, sum[0]) {
			orders = append(orders, sum[0])
		}
	}
	for y := range lines {
		at := jen.Id("at")
		if y == 1 {
			at = unsafe("Add", at, jen.Id("row"))
		} else if y > 1 {
			at = unsafe("Add", at, numbered("row", y))
		}
		code = append(code, jen.Id("sample").Op(assign).Add(g.real()).Call(jen.Op("*").Parens(jen.Op("*").Id("T")).Call(at)))
		for _, order := range orders {
			weight := jen.Id("wy").Index(jen.Lit(order)).Index(jen.Lit(y))
			if isHeld(p, order) {
				weight = weightName(order, y)
			}
			if p.Dim() > 1 {
				code = append(code, numbered("alongY", order).Op(accumulation(y, assign)).Add(g.real()).Call(jen.Id("sample").Op("*").Add(weight)))
			}
		}
		assign = "="
	}
	for k, sum := range p.Sums {
		term := numbered("alongY", sum[0])
		if p.Dim() == 1 {
			term = jen.Id("sample")
		} else if p.Dim() == 3 {
			term = g.real().Call(term.Op("*").Id("wz").Index(jen.Lit(sum[1])).Index(jen.Lit(z)))
		}
		code = append(code, numbered("sum", k).Op(accumulation(z, ":=")).Add(term))
	}
	if z < p.Taps()-1 && p.Dim() == 3 && !isHeld(p, slices.Max(orders)) {
		// This store is there to make Go read the weights from memory again for the next plane.
		// It would otherwise try to keep them all in registers, and spill them.
		code = append(code, jen.Id("rows").Index(jen.Lit(0)).Index(jen.Id("c")).Op("=").Add(numbered("sum", 0)))
	}
	return code
}

// accumulation returns the operator for term n of a sum.
func accumulation(n int, first string) string {
	if n == 0 {
		return first
	}
	return "+="
}
