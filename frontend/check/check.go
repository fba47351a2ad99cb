// Package check resolves names and checks types, turning a syntax tree into a
// typed one. It also checks that variables have values when they are read, that
// functions return, and that each statement stands where it may.
//
// It is not a stable API.
package check

import (
	"maps"
	"slices"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
)

// Config is what checking depends on, apart from the program.
type Config struct {
	Universe *types.Universe
	LongInt  bool
	Consts   map[string]string // source text that replaces the values of consts

	// ImageType returns the type of the image in a file, or nil if it cannot tell. It is
	// called only where the program's own types do not settle that.
	ImageType func(file string) *types.Type

	// ImportOf returns the file of the library that declares a name, or "". It may be nil.
	ImportOf func(name string) string

	// MayBeImported accepts a file that has only declarations, and so is no program.
	MayBeImported bool

	Notes *Notes // is filled in, unless it is nil
}

// A place is the kind of code being checked.
type place uint8

const (
	inSetup place = iota
	inFunction
	inCreate // the first strands' arguments, or a strand's initialization
	inMethod // start or update
	inStabilize
	inGlobalBlock
)

type checker struct {
	Config
	log  *source.Log
	prog *typed.Program

	text    source.Text
	version syntax.Version             // of the file that is being checked
	words   map[source.Pos]source.Span // the words, such as grad, that stand for symbols

	// These serve only messages and notes.
	later       map[string]syntax.Stmt // globals that are yet to be declared
	firstValues map[*typed.Var]typed.Expr
	heldGrids   map[*typed.Var]typed.Expr // the temporary of each reduction over a grid, and that grid
	inputs      map[*typed.Var]*typed.Input
	strandName  source.Span
	hiding      string // the name whose declaration is being checked, if that will hide a word

	scope     *scope
	functions map[string]*function // that can be called here
	library   map[string]*function // see [checker.libraryFile]
	consts    map[*typed.Var]typed.Expr
	strand    *types.Type
	prints    bool
	read      map[*typed.Var]bool
	bigInts   []typed.Expr // literals that fit no int, so they must become reals

	// A global field keeps the values that it was made from.
	field    string // being declared
	captured map[*typed.Var]string

	place    place
	function *function
	loops    int   // around this point
	broken   *flow // what holds wherever the innermost of them is left by a break
	flow     flow
	loadType func(*syntax.Load, string) *types.Type
}

type function struct {
	*typed.Function
	declared source.Span
	reads    []*typed.Var // globals that had no value when it was declared

	outside   *scope     // the scope around it
	stage     typed.Expr // the first stage that it runs, or nil
	roughness int        // types.Smooth minus the least continuity of the fields that it probes
}

// Check returns the typed tree of p, or nil if the log has errors or p is no program. For a partial program it
// only fills in the notes and logs nothing, since what is missing would cause false errors.
func Check(p *syntax.Program, config Config, log *source.Log) *typed.Program {
	if p.Partial {
		log = &source.Log{}
	}
	c := &checker{
		Config:      config,
		log:         log,
		prog:        &typed.Program{Array: p.Create != nil && p.Create.Array, Setup: &typed.Body{}},
		text:        p.Text,
		version:     p.Version,
		words:       map[source.Pos]source.Span{},
		later:       map[string]syntax.Stmt{},
		firstValues: map[*typed.Var]typed.Expr{},
		inputs:      map[*typed.Var]*typed.Input{},
		functions:   map[string]*function{},
		library:     map[string]*function{},
		consts:      map[*typed.Var]typed.Expr{},
		read:        map[*typed.Var]bool{},
		captured:    map[*typed.Var]string{},
		heldGrids:   map[*typed.Var]typed.Expr{},
		flow:        flow{unset: map[*typed.Var]bool{}},
	}
	c.open()
	c.foresee(p.Globals)
	c.globals(p.Globals)
	c.checkConstFlags()
	if p.Initialize != nil {
		c.prog.Setup.Stmts = append(c.prog.Setup.Stmts, c.stmts(p.Initialize)...)
	}
	c.requireOutputs()
	if p.Strand != nil && p.Strand.Name == nil {
		return nil
	} else if p.Strand != nil {
		c.strandDef(p.Strand)
	}
	c.prog.Start = c.body(p.Start, inGlobalBlock)
	c.prog.Update = c.body(p.Update, inGlobalBlock)
	if p.Create != nil {
		c.create(p.Create)
	}
	onlyDeclares := c.MayBeImported && p.Strand == nil && p.Initialize == nil && !c.hasResult()
	if !onlyDeclares {
		c.close()
		c.requireResult(p)
	}
	for _, e := range c.bigInts {
		if e.Type.Kind == types.IntKind && !c.fitsInt(e.Int) {
			log.Errorf(e.Pos, "%d does not fit in a 32-bit int; write it as a real, or use --long-int", e.Int)
		}
	}
	if log.Err() != nil || p.Partial || onlyDeclares {
		return nil
	}
	c.warnRepeatedReductions()
	sampleFormulasDirectly(c.prog)
	if slices.ContainsFunc(c.prog.Inputs, func(in *typed.Input) bool { return in.Computed != nil }) {
		noteWhatDefaultsFollow(c.prog)
		c.skipUnneededGlobals()
	}
	return c.prog
}

func (c *checker) checkConstFlags() {
	for _, name := range slices.Sorted(maps.Keys(c.Consts)) {
		if v := c.scope.lookup(name); v == nil || v.Role != typed.Constant {
			c.errorf(source.Pos{}, "--C%s sets nothing: the program has no const named %s", name, name)
		}
	}
}

// body checks a method or a global block, which may be nil.
func (c *checker) body(b *syntax.Block, where place) *typed.Body {
	if b == nil {
		return nil
	}
	before := c.flow.fork()
	defer func() { c.flow = before }()
	c.place = where
	return &typed.Body{Stmts: c.stmts(b)}
}

func (c *checker) strandDef(s *syntax.Strand) {
	c.prog.Name, c.strandName = s.Name.Text, s.Name.Span
	c.strand = &types.Type{Kind: types.StrandKind, Name: s.Name.Text}
	c.place = inCreate
	c.open()
	for _, d := range s.Params {
		v := c.declare(d.Name, c.valueType(d.Type, "a strand's parameter"), typed.Param)
		c.prog.Params = append(c.prog.Params, v)
	}
	c.noteStrand(s.Name.Pos())
	c.open()
	c.prog.Init = &typed.Body{}
	for _, d := range s.State {
		decl := c.variable(d, c.valueType(d.Type, "a strand's state"), typed.State)
		if d.Role == syntax.Output {
			c.output(d, decl.Var)
		}
		c.prog.State = append(c.prog.State, decl.Var)
		c.prog.Init.Stmts = append(c.prog.Init.Stmts, decl)
	}
	if s.Initialize != nil {
		c.prog.Init.Stmts = append(c.prog.Init.Stmts, c.stmts(s.Initialize)...)
	}
	for _, v := range c.prog.State {
		if c.flow.unset[v] {
			c.errorf(v.Pos, "%s may have no value when the strand starts; give it one here or in initialize", v.Name)
			delete(c.flow.unset, v)
		}
	}
	if s.Update == nil {
		c.errorf(s.Name.Pos(), "strand %s has no update method", s.Name.Text)
	}
	c.prog.StartMethod = c.body(s.Start, inMethod)
	c.prog.UpdateMethod = c.body(s.Update, inMethod)
	c.prog.Stabilize = c.body(s.Stabilize, inStabilize)
	c.scope = c.scope.outer.outer // global blocks may yet read the state, so it is not unused
}

func (c *checker) create(s *syntax.Create) {
	c.place = inCreate
	c.prog.CreatePos = s.Pos()
	c.open()
	defer c.close()
	for _, it := range s.Iterators {
		in := c.expr(it.In)
		for _, outer := range c.prog.Iterators {
			if s.Array && c.read[outer.Var] {
				c.errorf(it.In.Pos(), "an array is rectangular, so this cannot depend on %s; make a collection", outer.Var.Name)
			}
		}
		v, in := c.loopVar(it, in)
		if v.Type.IsStatic() {
			c.errorf(it.In.Pos(), "strands cannot be made from a sequence of type %s", in.Type)
		}
		c.prog.Iterators = append(c.prog.Iterators, &typed.Iterator{Var: v, In: &typed.Body{Value: in}})
	}
	for _, arg := range c.strandArgs(s.Strand) {
		c.prog.Args = append(c.prog.Args, &typed.Body{Value: arg})
	}
	for _, it := range c.prog.Iterators {
		c.read[it.Var] = true
	}
	c.warnUnused(c.prog.State)
}

func (c *checker) strandArgs(s *syntax.New) []typed.Expr {
	if s.Name.Text != c.prog.Name {
		c.errorf(s.Name.Pos(), "there is no strand %s; the program's strand is %s", s.Name.Text, c.prog.Name)
		return nil
	}
	c.noteStrand(s.Name.Pos())
	return c.arguments(s.Name, c.prog.Params, s.Args)
}

// arguments checks the arguments of a function or a strand.
func (c *checker) arguments(callee *syntax.Name, params []*typed.Var, args []syntax.Expr) []typed.Expr {
	if len(args) != len(params) {
		c.errorf(callee.Pos(), "%s takes %s, not %d", c.signature(callee.Text, params), plural(len(params), "argument"), len(args))
		c.exprs(args)
		return nil
	}
	checked := make([]typed.Expr, len(args))
	for i, arg := range args {
		checked[i] = c.exprAs(arg, params[i].Type, "the parameter "+params[i].Name+" of "+callee.Text+hidingHint(callee))
	}
	return checked
}
