package syntax

// Children returns the nodes directly below n, in the order of the source.
func Children(n Node) []Node {
	var c children
	switch n := n.(type) {
	case *Program:
		add(&c, n.Globals...)
		add(&c, n.Initialize)
		add(&c, n.Strand)
		add(&c, n.Start, n.Update)
		add(&c, n.Create)
	case *Strand:
		add(&c, n.Name)
		add(&c, n.Params...)
		add(&c, n.State...)
		add(&c, n.Initialize, n.Start, n.Update, n.Stabilize) // which may come in any order
	case *Create:
		add(&c, n.Strand)
		c.addIterators(n.Iterators...)
	case *Type:
		add(&c, n.Elem)
		add(&c, n.Continuity, n.Dim, n.Len)
		add(&c, n.Shape...)
	case Stmt:
		c.addOfStmt(n)
	case Expr:
		c.addOfExpr(n)
	}
	return c
}

type children []Node

func add[N interface {
	comparable
	Node
}](c *children, nodes ...N) {
	for _, n := range nodes {
		if none := new(N); n != *none {
			*c = append(*c, n)
		}
	}
}

func (c *children) addIterators(iterators ...*Iterator) {
	for _, it := range iterators {
		add[Node](c, it.Var, it.In)
	}
}

func (c *children) addOfStmt(s Stmt) {
	switch s := s.(type) {
	case *Import:
		add(c, s.Name)
	case *Function:
		add(c, s.Result)
		add(c, s.Name)
		add(c, s.Params...)
		add(c, s.Body)
	case *Decl:
		add(c, s.Type)
		add[Expr](c, s.Name, s.Value)
	case *Block:
		add(c, s.Stmts...)
	case *Assign:
		add(c, s.Target, s.Value)
	case *If:
		add(c, s.Cond)
		add(c, s.Then, s.Else)
	case *Foreach:
		c.addIterators(s.Iterator)
		add(c, s.Body)
	case *While:
		add(c, s.Cond)
		add(c, s.Body)
	case *Print:
		add(c, s.Args...)
	case *Return:
		add(c, s.Value)
	case *New:
		add(c, s.Name)
		add(c, s.Args...)
	case *Jump:
	default:
		panic("syntax: unknown kind of statement")
	}
}

func (c *children) addOfExpr(e Expr) {
	switch e := e.(type) {
	case *Operation:
		add(c, e.Args...)
	case *Cond:
		add(c, e.Then, e.Cond, e.Else)
	case *Call:
		add(c, e.Fun)
		add(c, e.Args...)
	case *Index:
		add(c, e.X)
		add(c, e.Indices...)
	case *Select:
		add[Expr](c, e.X, e.Name)
	case *Tensor:
		add(c, e.Rows...)
	case *Sequence:
		add(c, e.Elems...)
	case *Comprehension:
		add(c, e.Elem)
		c.addIterators(e.Iterators...)
	case *Filled:
		add(c, e.Shape...)
	case *Load:
		add(c, e.File)
	case *Name, *Literal:
	default:
		panic("syntax: unknown kind of expression")
	}
}
