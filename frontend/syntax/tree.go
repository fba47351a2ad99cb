// Package syntax turns source text of either syntax into one kind of tree.
// It is not a stable API.
package syntax

import "github.com/godiderot/diderot/frontend/source"

// At is where a node is in the source.
type At struct {
	Start source.Pos  // of its operator, or of its first token
	Span  source.Span // all of it
	Outer source.Span // with any parentheses around it
}

// Pos returns the position that messages about the node name.
func (a At) Pos() source.Pos { return a.Start }

// Place returns a itself, which gives access to the At of any Node.
func (a *At) Place() *At { return a }

// A Node is any node of the tree.
type Node interface {
	Pos() source.Pos
	Place() *At
}

// A Program is a whole file.
type Program struct {
	At
	File    *source.Imported // nil for the program's own
	Text    source.Text
	Version Version
	Partial bool // after errors, some nodes are missing, perhaps even Create

	Globals    []Stmt // *Import, *Decl and *Function
	Initialize *Block
	Strand     *Strand // nil if the program has none, and then so are the three below
	Start      *Block
	Update     *Block
	Create     *Create
}

// An Import names a file whose globals stand in its place.
type Import struct {
	At
	Name     *Literal
	File     *Program // once it has been read
	IsRepeat bool     // an earlier import has brought the file
}

// A Function is a function, or a field given by a formula.
type Function struct {
	At
	Name    *Name
	Result  *Type
	Params  []*Decl
	Body    *Block
	IsField bool // its one parameter, the position, has no Type
}

// A Strand is the strand's definition. Methods that it lacks are nil.
type Strand struct {
	At
	Name                                 *Name
	Params, State                        []*Decl
	Initialize, Start, Update, Stabilize *Block
}

// Create makes the first strands.
type Create struct {
	At
	Array     bool
	Strand    *New
	Iterators []*Iterator
}

// An Iterator is `x in s`. Its variable may lack a Type.
type Iterator struct {
	Var *Decl
	In  Expr
}

// A Type is a type as it is written.
type Type struct {
	At
	Name       string // a reserved word, a strand's name, or "" for a sequence
	Continuity Expr
	Dim        Expr
	Shape      []Expr
	Elem       *Type // of a sequence
	Len        Expr  // of a fixed sequence
}

// A Role is the word before a declaration.
type Role uint8

// The roles.
const (
	Plain Role = iota
	Const
	Input
	Output
)

// A Stmt is a statement or a global declaration.
//
//sumtype:decl
type Stmt interface {
	Node
	isStmt()
}

func (*Import) isStmt()   {}
func (*Function) isStmt() {}
func (*Decl) isStmt()     {}
func (*Block) isStmt()    {}
func (*Assign) isStmt()   {}
func (*If) isStmt()       {}
func (*Foreach) isStmt()  {}
func (*While) isStmt()    {}
func (*Print) isStmt()    {}
func (*Return) isStmt()   {}
func (*New) isStmt()      {}
func (*Jump) isStmt()     {}

type (
	// A Decl declares a variable.
	Decl struct {
		At
		Role  Role
		Type  *Type
		Name  *Name
		Doc   string
		Value Expr // may be nil
	}
	// A Block is statements in braces.
	Block struct {
		At
		Stmts []Stmt
	}
	// Assign is `x = e` or, with an Op, `x += e` and the like.
	Assign struct {
		At
		Target Expr // a *Name, or an *Index of a target
		Op     string
		Value  Expr
	}
	// If is the if statement.
	If struct {
		At
		Cond       Expr
		Then, Else Stmt
	}
	// Foreach is the loop over a sequence.
	Foreach struct {
		At
		*Iterator
		Body Stmt
	}
	// While is the loop with a condition.
	While struct {
		At
		Cond Expr
		Body Stmt
	}
	// Print is the print statement.
	Print struct {
		At
		Args []Expr
	}
	// Return ends a function.
	Return struct {
		At
		Value Expr
	}
	// New makes a strand.
	New struct {
		At
		Name *Name
		Args []Expr
	}
	// Jump is stabilize, die, continue or break.
	Jump struct {
		At
		Word string
	}
)

// An Expr is an expression.
//
//sumtype:decl
type Expr interface {
	Node
	isExpr()
}

func (*Name) isExpr()          {}
func (*Literal) isExpr()       {}
func (*Operation) isExpr()     {}
func (*Cond) isExpr()          {}
func (*Call) isExpr()          {}
func (*Index) isExpr()         {}
func (*Select) isExpr()        {}
func (*Tensor) isExpr()        {}
func (*Sequence) isExpr()      {}
func (*Comprehension) isExpr() {}
func (*Filled) isExpr()        {}
func (*Load) isExpr()          {}

// A LiteralKind is the type of a literal.
type LiteralKind uint8

// The kinds of literal.
const (
	BoolLiteral LiteralKind = iota
	IntLiteral
	RealLiteral
	StringLiteral
)

type (
	// A Name is an identifier.
	Name struct {
		At
		Text string
	}
	// A Literal is a number, a bool or a string. Text is what strconv parses.
	Literal struct {
		At
		Kind LiteralKind
		Text string
	}
	// An Operation applies an operator. The norm's Op is "|".
	Operation struct {
		At
		Op   string
		Args []Expr
	}
	// Cond is `Then if Cond else Else`.
	Cond struct {
		At
		Cond, Then, Else Expr
	}
	// A Call is a call or a probe.
	Call struct {
		At
		Fun  Expr
		Args []Expr
	}
	// Index is a subscript or a slice. A nil index is `:`.
	Index struct {
		At
		X       Expr
		Indices []Expr
	}
	// Select is `X.Name`.
	Select struct {
		At
		X    Expr
		Name *Name
	}
	// Tensor is `[e, …]`.
	Tensor struct {
		At
		Rows []Expr
	}
	// Sequence is `{e, …}`.
	Sequence struct {
		At
		Elems []Expr
	}
	// Comprehension is `{ e | x in s, … }`.
	Comprehension struct {
		At
		Elem      Expr
		Iterators []*Iterator
	}
	// Filled is identity[n], zeros[σ] or nan[σ].
	Filled struct {
		At
		Word  string
		Shape []Expr
	}
	// Load reads an image or a sequence from a file.
	Load struct {
		At
		Image bool
		File  Expr
	}
)

// Variable returns the name of the variable that s changes, or nil if its target is none.
func (s *Assign) Variable() *Name {
	target := s.Target
	for {
		index, ok := target.(*Index)
		if !ok {
			name, _ := target.(*Name)
			return name
		}
		target = index.X
	}
}
