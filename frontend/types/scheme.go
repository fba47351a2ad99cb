package types

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Scheme is the type of a builtin, such as
//
//	(tensor[σ,n], tensor[n,τ]) -> tensor[σ,τ]
//
// The letters σ and τ stand for lists of sizes, other small letters for one
// size, and T for any type of element. A size that is 1 drops out of a shape,
// so that tensor[d] is a real in one dimension. Likewise index(d) is int[d], or an int in one dimension. Continuity is left out: a result
// has the least of its operands'.
type Scheme struct {
	text   string
	params []pattern
	result pattern
}

type pattern struct {
	kind    Kind // InvalidKind for T
	dim     string
	shape   []string
	isSeq   bool
	indices bool   // it is index(d), or a grid of those
	length  string // "" if the sequence is dynamic
}

var patternSyntax = regexp.MustCompile(
	`^(?:(bool|int|string|real|kernel|T)|(tensor|image|field)(?:\((\w)\))?\[([^]]*)\])(\[(\w?)\])?$`)

var gridSyntax = regexp.MustCompile(`^(grid|voxels|index)\((\w)\)$`)

var patternKinds = map[string]Kind{
	"bool": BoolKind, "int": IntKind, "string": StringKind, "real": TensorKind, "tensor": TensorKind,
	"kernel": KernelKind, "image": ImageKind, "field": FieldKind,
}

// MustScheme parses a scheme, and panics if it is malformed.
func MustScheme(text string) *Scheme {
	params, result, _ := strings.Cut(strings.TrimPrefix(text, "("), ") -> ")
	s := &Scheme{text: text, result: mustPattern(result)}
	if params != "" {
		for param := range strings.SplitSeq(params, ", ") {
			s.params = append(s.params, mustPattern(param))
		}
	}
	return s
}

func mustPattern(text string) pattern {
	if m := gridSyntax.FindStringSubmatch(text); m != nil && m[1] == "index" {
		return pattern{kind: IntKind, dim: m[2], indices: true}
	} else if m != nil {
		return pattern{kind: GridKind, dim: m[2], indices: m[1] == "voxels"}
	}
	m := patternSyntax.FindStringSubmatch(text)
	if m == nil {
		panic("malformed type pattern " + text)
	}
	shape := strings.FieldsFunc(m[4], func(r rune) bool { return r == ',' })
	return pattern{kind: patternKinds[m[1]+m[2]], dim: m[3], shape: shape, isSeq: m[5] != "", length: m[6]}
}

func (s *Scheme) String() string { return s.text }

// bindings holds what a scheme's letters stand for in one use.
type bindings struct {
	sizes map[string][]int
	elem  *Type
}

// match binds the scheme's letters so that args convert to its parameters.
func (s *Scheme) match(args []*Type) (b *bindings, ok bool) {
	if len(args) != len(s.params) {
		return nil, false
	}
	b = &bindings{sizes: map[string][]int{}}
	for i, p := range s.params { // dimensions first, since they decide how shapes match
		if p.dim != "" && p.kind != IntKind && (args[i].Kind != p.kind || !b.bind(p.dim, []int{args[i].Dim})) {
			return nil, false
		}
	}
	for i, p := range s.params {
		if !b.matchType(p, args[i]) {
			return nil, false
		}
	}
	return b, true
}

func (b *bindings) matchType(p pattern, t *Type) bool {
	if p.kind == GridKind || p.indices {
		return t.Equal(b.instantiate(p, 0))
	}
	if p.isSeq {
		length := t.Len
		if t.Equal(Empty) { // no fixed sequence is empty
			length = Dynamic
		}
		if t.Kind != SeqKind || p.length != "" && !b.bind(p.length, []int{length}) {
			return false
		}
		if t = t.Elem; t == nil {
			return true
		}
	}
	switch {
	case p.kind == InvalidKind:
		if b.elem != nil {
			t = Join(b.elem, t)
		}
		b.elem = t
		return t != nil && !t.IsStatic() && !t.IsDynamic() && t.Len >= 0 && !t.Equal(Empty)
	case p.kind == TensorKind && t.Kind == IntKind:
		return b.matchShape(p.shape, nil)
	}
	return p.kind == t.Kind && b.matchShape(p.shape, t.Shape)
}

func (b *bindings) matchShape(letters []string, shape []int) bool {
	letters = slices.DeleteFunc(slices.Clone(letters), func(l string) bool { return slices.Equal(b.sizes[l], []int{1}) })
	for i, letter := range letters {
		n := 1
		if letter == "σ" || letter == "τ" {
			n = len(shape) - (len(letters) - i - 1)
		}
		if n < 0 || n > len(shape) || !b.bind(letter, shape[:n]) {
			return false
		}
		shape = shape[n:]
	}
	return len(shape) == 0
}

func (b *bindings) bind(letter string, sizes []int) bool {
	if known, ok := b.lookup(letter); ok {
		return slices.Equal(known, sizes)
	}
	b.sizes[letter] = sizes
	return true
}

func (b *bindings) lookup(letter string) ([]int, bool) {
	if n, err := strconv.Atoi(letter); err == nil {
		return []int{n}, true
	}
	sizes, ok := b.sizes[letter]
	return sizes, ok
}

func (b *bindings) instantiate(p pattern, continuity int) *Type {
	t := &Type{Kind: p.kind}
	if p.kind == InvalidKind {
		if t = b.elem; t == nil {
			t = Int
		}
	}
	if p.kind == FieldKind || p.kind == KernelKind {
		t.Continuity = continuity
	}
	if dim, ok := b.lookup(p.dim); ok {
		t.Dim = dim[0]
	}
	if p.kind == GridKind {
		return Grid(t.Dim, p.indices)
	} else if p.indices {
		return Index(t.Dim)
	}
	for _, letter := range p.shape {
		if sizes, _ := b.lookup(letter); !slices.Equal(sizes, []int{1}) {
			t.Shape = append(t.Shape, sizes...)
		}
	}
	if !p.isSeq {
		return t
	}
	if n, ok := b.lookup(p.length); ok {
		return Seq(t, n[0])
	}
	return Seq(t, Dynamic)
}
