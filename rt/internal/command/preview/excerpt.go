package preview

// An excerpt keeps the start of what is written to it.
type excerpt struct {
	text  []byte
	isCut bool
}

func (e *excerpt) Write(text []byte) (int, error) {
	const most = 32 << 10
	kept := min(len(text), most-len(e.text))
	e.text, e.isCut = append(e.text, text[:kept]...), kept < len(text)
	return len(text), nil
}

func (e *excerpt) String() string {
	if e.isCut {
		return "(only some of what was printed)\n" + string(e.text)
	}
	return string(e.text)
}
