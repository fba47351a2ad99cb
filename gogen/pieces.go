package gogen

import (
	"cmp"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/lower/ir"
)

// Go's compiler takes time that grows with the square of a function's size. So a
// huge function is cut into pieces, each a function literal that is called where it
// stands. The values that pass between pieces are elements of arrays.
const (
	usualPiece   = 1000 // operations
	fewestPieces = 12
)

// pieces says how a function is cut up.
type pieces struct {
	size   int
	of     map[*ir.Value]int // the piece that holds a value, or 0 for none
	shared map[*ir.Value]int // a value's place in the array for its kind
	counts [ir.Real + 1]int
}

var sharedArrays = [...]string{ir.Bool: "bools", ir.Int: "ints", ir.Real: "reals"}

func sizeOf(blocks ...*ir.Block) (size int) {
	for _, b := range blocks {
		b.Walk(func(*ir.Value) { size++ })
	}
	return size
}

func cutUp(body *ir.Block, size int) pieces {
	p := pieces{size: cmp.Or(size, usualPiece)}
	if sizeOf(body) < fewestPieces*p.size {
		return p
	}
	p.of, p.shared = map[*ir.Value]int{}, map[*ir.Value]int{}
	p.number(body, new(int))
	share := func(v *ir.Value) {
		if _, done := p.shared[v]; !done && v.Block != nil && v.Type.IsScalar() && !isRowsResult(v) {
			p.shared[v] = p.counts[v.Type.Kind]
			p.counts[v.Type.Kind]++
		}
	}
	body.Walk(func(v *ir.Value) {
		for _, arg := range v.Args {
			if p.of[arg] != p.of[v] {
				share(arg)
			}
		}
		if _, isCarried := jumpsTo[v.Op]; isCarried && p.of[v.Target] == 0 {
			share(v)
		}
	})
	return p
}

func isRowsResult(v *ir.Value) bool { return v.Op == ir.Result && v.Target.Op == ir.Rows }

// number gives the values of b to pieces, counting on from last.
func (p *pieces) number(b *ir.Block, last *int) {
	room := 0
	for _, v := range b.Values[:len(b.Values)-1] {
		size := 1 + sizeOf(v.Blocks...)
		if _, isCarried := jumpsTo[v.Op]; isCarried {
			p.of[v] = p.of[v.Target]
			continue
		}
		if size > p.size || !canMove(v) {
			room = 0
			for _, inner := range v.Blocks {
				p.number(inner, last)
			}
			continue
		}
		if room < size {
			*last, room = *last+1, p.size
		}
		p.of[v], room = *last, room-size
		for _, inner := range v.Blocks {
			inner.Walk(func(v *ir.Value) { p.of[v] = *last })
		}
	}
}

// canMove reports whether v can stand in a function literal: nothing in it jumps out, and its
// results are numbers, which the shared arrays can hold.
func canMove(v *ir.Value) bool {
	isReference := func(v *ir.Value) bool { return v.Type.IsReference() }
	return v.Op != ir.Rows && !isReference(v) && !v.Escapes() &&
		!slices.ContainsFunc(v.Jumps, func(jump *ir.Value) bool { return slices.ContainsFunc(jump.Args, isReference) })
}

func (p *pieces) isShared(v *ir.Value) bool {
	_, shared := p.shared[v]
	return shared
}

func (w *writer) declareShared() (code []jen.Code) {
	for kind, n := range w.counts {
		if n > 0 {
			code = append(code, jen.Var().Id(sharedArrays[kind]).Add(array(w.scalar(ir.Kind(kind)), n)))
		}
	}
	return code
}

func piece(code []jen.Code) jen.Code { return jen.Func().Params().Block(code...).Call() }

// inPieces cuts up a long list of assignments.
func (p *pieces) inPieces(code []jen.Code) (cut []jen.Code) {
	if len(code) <= p.size {
		return code
	}
	for some := range slices.Chunk(code, p.size) {
		cut = append(cut, piece(some))
	}
	return cut
}
