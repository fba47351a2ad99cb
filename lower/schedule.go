package lower

import (
	"slices"

	"github.com/godiderot/diderot/lower/ir"
)

// minScheduled is the shortest straight code that can be short of registers.
const minScheduled = 100

// schedule reorders long straight code so that fewer values are live at once. An
// operation is moved up to where its operands are ready, if it is the last use of one.
func schedule(p *ir.Program) {
	for _, f := range p.EachFunc() {
		uses := f.Body.UseCounts()
		blocks := []*ir.Block{f.Body}
		f.Body.Walk(func(v *ir.Value) { blocks = append(blocks, v.Blocks...) })
		for _, b := range blocks {
			for rest := b.Values; len(rest) > 0; {
				n := slices.IndexFunc(rest, func(v *ir.Value) bool { return !v.Op.IsPure() && (v.Op != ir.Result || v.Target.Op != ir.Rows) })
				if n >= minScheduled && rest[n].Op != ir.Rows {
					copy(rest, newScheduler(rest[:n], uses).run(rest[:n]))
				}
				rest = rest[n+1:]
			}
		}
	}
}

// A scheduler orders some straight code. A product that one sum uses goes with it,
// since the two become one instruction.
type scheduler struct {
	operands map[*ir.Value][]*ir.Value // those that need a register
	users    map[*ir.Value][]*ir.Value
	product  map[*ir.Value]*ir.Value
	left     map[*ir.Value]int // uses, anywhere
	waiting  map[*ir.Value]bool
	order    []*ir.Value
}

func newScheduler(values []*ir.Value, uses map[*ir.Value]int) *scheduler {
	s := &scheduler{
		operands: map[*ir.Value][]*ir.Value{}, users: map[*ir.Value][]*ir.Value{}, product: map[*ir.Value]*ir.Value{},
		left: map[*ir.Value]int{}, waiting: map[*ir.Value]bool{},
	}
	for _, v := range values {
		s.waiting[v] = true
		for i, arg := range slices.Backward(v.Args) {
			if i == v.FusedOperand(uses) && s.waiting[arg] {
				s.product[v], s.operands[v] = arg, append(s.operands[v], s.operands[arg]...)
				delete(s.waiting, arg)
			} else if arg.Block != nil {
				s.operands[v], s.left[arg] = append(s.operands[v], arg), uses[arg]
			}
		}
	}
	for _, v := range values {
		for _, x := range s.operands[v] {
			if s.waiting[v] {
				s.users[x] = append(s.users[x], v)
			}
		}
	}
	return s
}

func (s *scheduler) run(values []*ir.Value) []*ir.Value {
	for _, v := range values {
		if s.waiting[v] {
			s.emit(v)
		}
	}
	return s.order
}

func (s *scheduler) emit(v *ir.Value) {
	delete(s.waiting, v)
	if product := s.product[v]; product != nil {
		s.order = append(s.order, product)
	}
	s.order = append(s.order, v)
	for _, x := range s.operands[v] {
		s.left[x]--
	}
	for _, x := range append(s.operands[v], v) {
		for _, user := range s.users[x] {
			if (x == v || s.left[x] <= 2) && s.frees(user) {
				s.emit(user)
			}
		}
	}
}

// frees reports whether v is ready, and the last use of an operand.
func (s *scheduler) frees(v *ir.Value) (frees bool) {
	if !s.waiting[v] {
		return false
	}
	for _, x := range s.operands[v] {
		if s.waiting[x] {
			return false
		}
		own := 0
		for _, y := range s.operands[v] {
			if y == x {
				own++
			}
		}
		frees = frees || s.left[x] == own
	}
	return frees
}
