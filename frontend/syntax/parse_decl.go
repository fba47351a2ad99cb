package syntax

// Program = {Global} ["initialize" Block] [Strand ["start" Block] [("global"|"update") Block] Create] .
func (p *parser) program(prog *Program) {
	for !p.at("strand") && !p.at("initialize") && !p.atSection() {
		if d := p.recovering(func() { prog.Globals = append(prog.Globals, spanning(p, p.peek().pos, p.global())) }); d != nil {
			prog.Globals = append(prog.Globals, d)
		}
	}
	prog.Initialize = p.optionalBlock("initialize")
	if p.peek().kind == tokEOF {
		return
	}
	prog.Strand = &Strand{At: p.here()}
	p.strand(prog.Strand)
	prog.Start = p.optionalBlock("start")
	if p.version == V1 {
		prog.Update = p.optionalBlock("global")
	} else {
		prog.Update = p.optionalBlock("update")
	}
	p.leader = p.next
	prog.Create = spanning(p, p.peek().pos, p.create())
}

func (p *parser) optionalBlock(word string) *Block {
	if !p.accept(word) {
		return nil
	}
	b := p.block()
	p.accept(";")
	return b
}

// Global = Import | "const" Decl | "input" Decl | "output" Decl | Decl | Function | Formula .
func (p *parser) global() Stmt {
	switch {
	case p.peek().raw == "import": // it is not reserved, but no other global starts with a name
		return p.importDecl()
	case p.accept("const"):
		return p.declRest(p.param(), Const)
	case p.accept("output"):
		return p.declRest(p.param(), Output)
	case p.accept("input"):
		d := p.param()
		if p.accept("(") {
			if p.peek().kind != tokString {
				p.expected("a description in quotes")
			}
			d.Doc = p.take().text
			p.expect(")")
		}
		return p.declRest(d, Input)
	case p.at("function"):
		f := &Function{At: p.here()}
		p.next++
		f.Result, f.Name = spanning(p, p.peek().pos, p.typ()), p.name()
		p.expect("(")
		f.Params = list(p, ")", p.param)
		return p.functionBody(f)
	}
	p.hintVersion()
	return p.declOrFormula(p.param())
}

// Import = "import" string ";" .
func (p *parser) importDecl() *Import {
	s := &Import{At: p.here()}
	if p.next++; p.peek().kind != tokString {
		p.fail(p.peek().pos, `an import names its file in quotes, as in import "std/camera"; or import "shapes.diderot";`)
	}
	p.leader = p.next // so that a missing semicolon is not taken for an import in the wrong place
	s.Name = spanning(p, p.peek().pos, &Literal{p.here(), StringLiteral, p.take().text})
	p.expect(";")
	return s
}

// Formula = Param "(" name ")" ("=" Expr ";" | Block) .
func (p *parser) declOrFormula(d *Decl) Stmt {
	if d.Type.Name == "field" && p.accept("(") {
		x := &Decl{At: p.here(), Name: p.name()}
		p.expect(")")
		return p.functionBody(&Function{At: d.At, Name: d.Name, Result: d.Type, Params: []*Decl{x}, IsField: true})
	}
	if p.at("(") {
		p.fail(d.Pos(), "a function starts with the word `function`, and stands among the globals")
	}
	return p.declRest(d, Plain)
}

func (p *parser) functionBody(f *Function) *Function {
	if at := p.here(); p.accept("=") {
		f.Body = &Block{at, []Stmt{&Return{at, p.expr()}}}
		p.expect(";")
		return f
	}
	f.Body = p.block()
	p.accept(";")
	return f
}

// Param = Type name .
func (p *parser) param() *Decl {
	return &Decl{At: p.here(), Type: spanning(p, p.peek().pos, p.typ()), Name: p.name()}
}

// Decl = Param ["=" Expr] ";" .
func (p *parser) declRest(d *Decl, role Role) *Decl {
	d.Role, p.declaring = role, d
	if p.accept("=") {
		d.Value = p.expr()
	}
	p.expect(";")
	p.declaring = nil
	return d
}

// Strand = "strand" name "(" [Params] ")" "{" {["output"] Decl} {Method} "}" .
func (p *parser) strand(s *Strand) {
	p.leader = p.next
	p.expect("strand")
	s.Name = p.name()
	p.expect("(")
	s.Params = list(p, ")", p.param)
	open := p.peek().pos
	p.expect("{")
	methods := map[string]**Block{"initialize": &s.Initialize, "start": &s.Start, "update": &s.Update, "stabilize": &s.Stabilize}
	inMethods := false
	for !p.closes(open) {
		d := p.recovering(func() {
			t := p.peek()
			method := methods[t.text]
			switch {
			case method != nil && t.kind == tokFixed:
				if *method != nil {
					p.fail(t.pos, "the strand already has the method %s", t.text)
				}
				inMethods = true
				*method = p.optionalBlock(t.text)
			case inMethods:
				p.stopped = true
				p.hintVersion()
				p.expected("a method or `}`")
			case p.accept("output"):
				s.State = append(s.State, spanning(p, t.pos, p.declRest(p.param(), Output)))
			default:
				p.hintVersion()
				s.State = append(s.State, spanning(p, t.pos, p.declRest(p.param(), Plain)))
			}
		})
		if d != nil {
			s.State = append(s.State, d)
		}
	}
	spanning(p, s.Pos(), s)
	p.accept(";")
}

// Create = ("initially" | "create_array" | "create_collection") open name Args "|" Iterators close [";"] .
func (p *parser) create() *Create {
	c, closing := &Create{At: p.here()}, "}"
	switch {
	case p.accept("initially"):
		if c.Array = p.accept("["); c.Array {
			closing = "]"
		} else {
			p.expect("{")
		}
	case p.at("create_array") || p.at("create_collection"):
		c.Array = p.take().text == "create_array"
		p.expect("{")
	case p.version == V1:
		p.hintVersion()
		p.expected("`initially`")
	default:
		p.hintVersion()
		p.expected("`create_array` or `create_collection`")
	}
	c.Strand = p.newStrand()
	p.expect("|")
	c.Iterators = p.iterators(closing)
	p.accept(";")
	return c
}

func (p *parser) iterators(closing string) []*Iterator {
	if p.at(closing) {
		p.expected("an iterator such as `i in 0..9`")
	}
	return list(p, closing, func() *Iterator {
		p.nest()
		return p.iterator()
	})
}

// Iterator = [Type] name "in" Expr .
func (p *parser) iterator() *Iterator {
	var v *Decl
	if p.lookahead(1).is("in") {
		v = &Decl{At: p.here(), Name: p.name()}
	} else {
		v = p.param()
	}
	p.expect("in")
	return &Iterator{v, p.expr()}
}

var typeWords = wordSet("bool int real string tensor vec2 vec3 vec4 mat2 mat3 mat4 image kernel field")

// Type = BaseType { "[" [Expr] "]" | "{" [Expr] "}" } .
func (p *parser) typ() *Type {
	defer p.restore(p.depth)
	first := p.peek()
	if first.kind != tokName && (first.kind != tokFixed || !typeWords[first.text]) {
		p.expected("a type")
	}
	t := &Type{At: p.here(), Name: p.take().text}
	if t.Name == "field" && p.version == V1 && p.at("(") {
		p.fail(p.peek().pos, "a field needs its continuity, as in field#2(3)[], unless the file begins with #version 2.0")
	}
	if t.Name == "kernel" || t.Name == "field" && (p.version == V1 || p.at("#")) {
		p.expect("#")
		t.Continuity = p.continuity()
	}
	if t.Name == "image" || t.Name == "field" {
		p.expect("(")
		t.Dim = p.expr()
		p.expect(")")
	}
	if t.Dim != nil || t.Name == "tensor" {
		p.expect("[")
		t.Shape = list(p, "]", p.expr)
	}
	for p.at("[") || p.at("{") && !p.endsFirst("}") {
		p.nest()
		closing := map[string]string{"[": "]", "{": "}"}[p.take().text]
		t = &Type{At: t.At, Elem: t}
		if !p.at(closing) {
			t.Len = p.expr()
		}
		p.expect(closing)
	}
	return t
}

func (p *parser) continuity() Expr {
	//exhaustive:ignore // any other token is a syntax error
	switch p.peek().kind {
	case tokInt:
		return spanning(p, p.peek().pos, &Literal{p.here(), IntLiteral, p.take().text})
	case tokName:
		return p.name()
	}
	p.expected("a number of continuous derivatives")
	return nil
}
