// Package ein implements the EIN notation of "Compiling Diderot: From Tensor
// Calculus to C": terms in index notation, and their transformations.
//
// Terms are hash-consed with their free indices numbered in order of first use,
// so terms that differ only in the names of indices share one node. Every
// transformation is memoized by node, and its work follows the size of the DAG.
//
// It is not a stable API.
package ein

import (
	"encoding/binary"
	"math"
	"slices"
)

// An Index is a variable with a range, or a constant.
type Index struct {
	id   int32 // of a constant, its value
	size int32 // 0 for a constant
}

// Fixed returns the constant index n.
func Fixed(n int) Index { return Index{id: int32(n)} }

// Value returns the value of a constant index.
func (i Index) Value() (n int, isConstant bool) { return int(i.id), i.size == 0 }

// A Param names an operand of an operator.
type Param int32

type form uint8

const (
	constant    form = iota
	tensor           // Tα
	field            // Fα
	position         // xᵢ, the field that is its own position
	convolution      // Vα ⊛ Hβ
	delta
	epsilon
	neg
	add
	sub
	mul
	div
	power // to a constant integer
	apply // a Func
	choose
	sum
	concat
	lift
	partial
	probe
	symmetric // equal to its operand, which is known not to depend on the order of some indices
	eigenvalue
	eigenvector
)

// unknownForm is the panic of a switch that must have a case for every form.
const unknownForm = "ein: unknown form of term"

// A node is a term whose free indices are the slots 0, 1, ….
type node struct {
	form    form
	indices []Index // of a sum, the bound one, numbered after the slots
	args    []Expr
	param   Param
	kernel  Param
	rank    int     // of a convolution, the length of α
	number  float64 // a constant, or an exponent
	fn      *Func
	open    bool // the symmetric indices are those of derivatives, so a further derivative's index joins them

	id      int32
	sizes   []int32 // of the slots
	isField bool    // it varies with the position
	symbols bool    // δ or ε is among its factors
	probes  bool    // it is or contains a probe
	traits  traits
}

// An Expr is a term: a node, with an index in each slot.
type Expr struct {
	*node
	at []Index
}

// A Context owns the terms of one compilation.
type Context struct {
	// NoSlice and NoShift turn those transformations off where terms are first made.
	NoSlice, NoShift bool
	// NoSplit says that shared terms will be computed at each use.
	NoSplit bool
	// Fired counts the uses of each rule.
	Fired map[string]int
	// TooLarge is called past MaxTerms or MaxSteps, and must not return.
	TooLarge func()

	steps       int
	nodes       map[string]*node
	operators   map[string]*Operator
	normal      map[*node]Expr
	derivatives map[derivativeKey]Expr
	motions     map[*node]Expr
	joined      map[*node]Expr
	nextIndex   int32
	key         []byte
}

// Limits on one compilation: the number of distinct terms, and the number of times that any
// term is built or looked up.
const (
	MaxTerms = 400_000
	MaxSteps = 10_000_000
)

// firstFresh is where the ids of new index variables start. It is above the number of any
// slot, so the two cannot collide.
const firstFresh = 1 << 16

// NewContext returns a context with no terms.
func NewContext() *Context {
	return &Context{
		Fired:       map[string]int{},
		TooLarge:    func() { panic("too many terms") },
		nodes:       map[string]*node{},
		operators:   map[string]*Operator{},
		normal:      map[*node]Expr{},
		derivatives: map[derivativeKey]Expr{},
		motions:     map[*node]Expr{},
		joined:      map[*node]Expr{},
		nextIndex:   firstFresh,
	}
}

// Index returns a new variable that ranges from 0 to size-1.
func (c *Context) Index(size int) Index {
	c.nextIndex++
	return Index{c.nextIndex, int32(size)}
}

// Indices returns a new variable for each axis of shape.
func (c *Context) Indices(shape []int) []Index {
	indices := make([]Index, len(shape))
	for i, size := range shape {
		indices[i] = c.Index(size)
	}
	return indices
}

// slots returns the indices 0, 1, … with these sizes, by which a node refers to its own free
// indices.
func slots[N int | int32](sizes []N) []Index {
	indices := make([]Index, len(sizes))
	for i, size := range sizes {
		indices[i] = Index{int32(i), int32(size)}
	}
	return indices
}

// generic returns n with its own slots as indices.
func (n *node) generic() Expr { return Expr{n, slots(n.sizes)} }

// intern returns the term that n describes, whatever indices it uses.
func (c *Context) intern(n node) Expr {
	if c.steps++; c.steps > MaxSteps || len(c.nodes) > MaxTerms {
		c.TooLarge()
	}
	var free []Index
	note := func(indices []Index) {
		for _, i := range indices {
			if i.size != 0 && !slices.Contains(free, i) && (n.form != sum || i != n.indices[0]) {
				free = append(free, i)
			}
		}
	}
	for _, arg := range n.args {
		note(arg.at)
	}
	note(n.indices)
	renumber := func(indices []Index) []Index {
		return mapIndices(indices, func(i Index) Index {
			if slot := slices.Index(free, i); slot >= 0 {
				return Index{int32(slot), i.size}
			}
			return Index{int32(len(free)), i.size}
		})
	}
	args := make([]Expr, len(n.args))
	for i, arg := range n.args {
		args[i] = Expr{arg.node, renumber(arg.at)}
	}
	n.args, n.indices = args, renumber(n.indices)
	c.key = n.appendKey(c.key[:0])
	if old := c.nodes[string(c.key)]; old != nil {
		return Expr{old, free}
	}
	fresh := n
	fresh.describe(int32(len(c.nodes)), free)
	c.nodes[string(c.key)] = &fresh
	return Expr{&fresh, free}
}

func (n *node) describe(id int32, free []Index) {
	n.id, n.sizes = id, make([]int32, len(free))
	for slot, i := range free {
		n.sizes[slot] = i.size
	}
	n.isField = n.form == field || n.form == position || n.form == convolution
	n.symbols = n.form == delta || n.form == epsilon
	n.probes = n.form == probe
	for i, arg := range n.args {
		n.isField = n.isField || arg.isField && (n.form != probe || i > 0)
		n.symbols = n.symbols || arg.symbols && n.isProduct()
		n.probes = n.probes || arg.probes
	}
	n.traits = n.findTraits()
}

// isProduct reports whether n is a sum of products, if its operands are.
func (n *node) isProduct() bool {
	return n.form == mul || n.form == neg || n.form == sum || n.form == symmetric
}

func (n *node) appendKey(key []byte) []byte {
	key = append(key, byte(n.form), byte(n.rank))
	if n.open {
		key[0] |= 0x80
	}
	key = binary.AppendUvarint(key, uint64(n.param))
	key = binary.AppendUvarint(key, uint64(n.kernel))
	key = binary.BigEndian.AppendUint64(key, math.Float64bits(n.number))
	if n.fn != nil {
		key = append(append(key, n.fn.Name...), 0)
	}
	key = appendIndices(key, n.indices)
	for _, arg := range n.args {
		key = arg.appendIdentity(key)
	}
	return key
}

func (e Expr) appendIdentity(key []byte) []byte {
	return appendIndices(binary.AppendUvarint(key, uint64(e.id)), e.at)
}

func appendIndices(key []byte, indices []Index) []byte {
	key = binary.AppendUvarint(key, uint64(len(indices)))
	for _, i := range indices {
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(i.id)), uint64(i.size))
	}
	return key
}

// mapIndices applies f to the variables among indices.
func mapIndices(indices []Index, f func(Index) Index) []Index {
	mapped := make([]Index, len(indices))
	for k, i := range indices {
		if i.size != 0 {
			i = f(i)
		}
		mapped[k] = i
	}
	return mapped
}

// fill returns e, whose indices are slots, with each slot k replaced by at[k].
func (c *Context) fill(e Expr, at []Index) Expr {
	return c.settle(Expr{e.node, mapIndices(e.at, func(i Index) Index { return at[i.id] })})
}

// operand returns operand k of e in terms of e's own indices. E must not be a sum, whose
// operand has one index more.
func (c *Context) operand(e Expr, k int) Expr { return c.fill(e.args[k], e.at) }

// replace returns e with the index from replaced by to.
func (c *Context) replace(e Expr, from, to Index) Expr {
	return c.Rename(e, []Index{from}, []Index{to})
}

// expose returns a copy of e's node whose operands and indices use e's own indices in place of
// slots. The index that a sum binds becomes a new variable.
func (c *Context) expose(e Expr) node {
	n, at := *e.node, e.at
	if n.form == sum {
		at = append(slices.Clip(at), c.Index(int(n.indices[0].size)))
	}
	n.indices = mapIndices(n.indices, func(i Index) Index { return at[i.id] })
	if n.form == symmetric { // an index that also fills another slot cannot change places
		n.indices = slices.DeleteFunc(n.indices, func(i Index) bool { return slices.Contains(at[slices.Index(at, i)+1:], i) })
	}
	n.args = make([]Expr, len(n.args))
	for i, arg := range e.args {
		n.args[i] = c.fill(arg, at)
	}
	return n
}

// memoized returns a transformation that calls f once for each node, and keeps the results in
// memo. F gets the node with its slots as indices, and may call the transformation on the
// operands.
func (c *Context) memoized(memo map[*node]Expr, f func(Expr) Expr) func(Expr) Expr {
	return func(e Expr) Expr {
		result, ok := memo[e.node]
		if !ok {
			result = f(e.generic())
			memo[e.node] = result
		}
		return c.fill(result, e.at)
	}
}

// mapArgs returns e's node, exposed, with f applied to each operand.
func (c *Context) mapArgs(e Expr, f func(Expr) Expr) node {
	n := c.expose(e)
	for i, arg := range n.args {
		n.args[i] = f(arg)
	}
	return n
}

func (e Expr) mentions(i Index) bool { return slices.Contains(e.at, i) }

func (e Expr) equal(f Expr) bool { return e.node == f.node && slices.Equal(e.at, f.at) }

func (e Expr) is(number float64) bool { return e.form == constant && e.number == number }

// walk visits each node under n once, operands first.
func (n *node) walk(seen map[*node]bool, visit func(*node)) {
	if seen[n] {
		return
	}
	seen[n] = true
	for _, arg := range n.args {
		arg.walk(seen, visit)
	}
	visit(n)
}

// useCounts returns how often each node of some operators is an operand.
func useCounts(ops ...*Operator) map[*node]int {
	uses, seen := map[*node]int{}, map[*node]bool{}
	for _, op := range ops {
		op.body.walk(seen, func(user *node) {
			for _, arg := range user.args {
				uses[arg.node]++
			}
		})
	}
	return uses
}
