package ir

import (
	"fmt"

	"github.com/godiderot/diderot/rt/abi"
)

// A Deed is an effect that lanes write to a log, for the runtime to carry out.
type Deed struct {
	Kind   abi.DeedKind
	Seq    *Variable // that it changes
	Format Format    // that it prints by
}

func (d *Deed) String() string {
	switch {
	case d.Seq != nil:
		return fmt.Sprint(d.Kind, " ", d.Seq)
	case d.Kind == abi.Print:
		return fmt.Sprint(d.Kind, " ", d.Format)
	}
	return d.Kind.String()
}

// MaxWork is the operations that the loops of one step may Spend in lanes, which is some ten
// milliseconds. Then a strand bails.
const MaxWork = 1 << 25

// WorkPerLogged is what a loop must Spend for each vector that it may log. That bounds the log.
const WorkPerLogged = 1 << 13
