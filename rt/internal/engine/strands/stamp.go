package strands

import (
	"cmp"
)

// A stamp says when a strand printed some text or asked for a new strand. Sorting by stamps
// gives the order that there would be if the strands ran one after another.
type stamp struct {
	step  int
	phase phase
	id    int64
}

// A phase is a stage of a step: the start methods run, then the update methods, and then new
// strands are created.
type phase uint8

const (
	starting phase = iota
	updating
	creating
)

func (s stamp) compare(t stamp) int {
	return cmp.Or(cmp.Compare(s.step, t.step), cmp.Compare(s.phase, t.phase), cmp.Compare(s.id, t.id))
}

// now returns the stamp of the running code. Global code comes before any strand.
func (w *Worker) now() stamp {
	s := w.stamp
	s.id = -1
	if w.store != nil {
		s.id = w.store.id(w.at())
	}
	return s
}
