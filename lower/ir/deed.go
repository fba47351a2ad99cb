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

// MaxLogged is the vectors that the loops of one strand may log in a step. Then it bails.
const MaxLogged = 1 << 12
