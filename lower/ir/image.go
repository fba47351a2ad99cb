package ir

import "slices"

// An Image is a global that holds a handle. Methods read its facts as they do other globals,
// and their probes read only such images.
type Image struct {
	Handle *Variable
	facts  map[*Geometry]*Variable
}

func (img *Image) String() string { return img.Handle.Name }

// NewGlobal adds a variable to the globals.
func (p *Program) NewGlobal(name string, t Type) *Variable {
	v := &Variable{Name: name, Type: t}
	if p.Globals = append(p.Globals, v); t.Kind == Handle {
		v.Image = &Image{Handle: v, facts: map[*Geometry]*Variable{}}
		p.Images = append(p.Images, v.Image)
	}
	return v
}

// HandleType returns the type of a handle in dim dimensions.
func HandleType(dim int) Type { return Type{Kind: Handle, Dim: dim} }

// Image returns the global that a handle is read from, or nil if it is computed.
func (v *Value) Image() *Image {
	if v.Op != Var {
		return nil
	}
	return v.Variable().Image
}

// A Geometry is a fact about where an image or a grid lies. Its name is that of a field of the
// runtime's Image or, for a fact of a grid and an image, of its Relation.
type Geometry struct {
	Name string
	kind Kind
	rank int // each axis has the size of the dimension
}

func (g *Geometry) String() string { return g.Name }

// The facts of one handle.
var (
	Size        = &Geometry{"Size", Int, 1}
	Scale       = &Geometry{"Scale", Real, 2} // the position p has the index Scale•p + Translation
	Translation = &Geometry{"Translation", Real, 1}
	Axes        = &Geometry{"Axes", Real, 2} // the index i has the position Axes•i + Origin
	Origin      = &Geometry{"Origin", Real, 1}
	Spacing     = &Geometry{"Spacing", Real, 1}
	Least       = &Geometry{"Least", Real, 1} // of the coordinates of the voxels' centres
	Greatest    = &Geometry{"Greatest", Real, 1}
	Anatomy     = &Geometry{"Anatomy", Real, 2} // its rows point to the subject's right, front and top
	Slack       = &Geometry{"Slack", Real, 0}   // how far rounding can move an index on its way to the world and back
	Exact       = &Geometry{"Exact", Real, 0}   // a sample that reads as a whole number below this size is that number; it is a method, since it may look at all samples
)

// The facts of a grid and an image.
var (
	Step   = &Geometry{"Step", Real, 2} // the grid's index i has the image's index Step•i + Offset
	Offset = &Geometry{"Offset", Real, 1}
	Same   = &Geometry{"Same", Bool, 0}   // the image is on the grid
	Covers = &Geometry{"Covers", Bool, 0} // it is on the grid, or on the one that this was made from
)

func (g *Geometry) typeIn(dim int) Type {
	return Type{Kind: g.kind, Shape: slices.Repeat([]int{dim}, g.rank)}
}

// Fact returns a whole fact of some handles.
func (b *Builder) Fact(g *Geometry, handles ...*Value) *Value {
	return b.Emit(Value{Op: Fact, Type: g.typeIn(handles[0].Type.Dim), Aux: g, N: Whole, Args: handles})
}

// FactAt returns one component of a fact, for LowIR.
func (b *Builder) FactAt(g *Geometry, n int, handles ...*Value) *Value {
	return b.Emit(Value{Op: Fact, Type: Type{Kind: g.kind}, Aux: g, N: int64(n), Args: handles})
}

// IsArray reports whether the runtime holds g as an array.
func (g *Geometry) IsArray() bool { return g.rank > 0 }

// foldFact turns the fact of a global into a variable, which lanes can read.
func (b *Builder) foldFact(v, handle *Value) *Value {
	g := v.Aux.(*Geometry)
	switch img := handle.Image(); {
	case len(v.Args) > 1:
	case img != nil:
		if img.facts[g] == nil {
			img.facts[g] = &Variable{Name: g.Name, Type: g.typeIn(handle.Type.Dim), Home: InImage, Image: img}
		}
		return b.Read(Var, Component{img.facts[g], int(v.N)})
	case handle.Op == Select:
		of := func(arm *Value) *Value {
			return b.Emit(Value{Op: Fact, Type: v.Type, Aux: g, N: v.N, Args: []*Value{arm}})
		}
		return b.Select(handle.Args[0], of(handle.Args[1]), of(handle.Args[2]))
	}
	return nil
}
