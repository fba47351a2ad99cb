// Command volumes writes the examples' synthetic volumes into the current folder:
// knot.nrrd, beads.nrrd, fibres.nrrd and flow.nrrd.
package main

import (
	"log"

	"github.com/godiderot/diderot/examples/internal/volumes"
	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/formats"
)

func main() {
	for name, compute := range map[string]func() (*rt.Image, error){
		"knot.nrrd": volumes.Knot, "beads.nrrd": volumes.Beads, "fibres.nrrd": volumes.Fibres, "flow.nrrd": volumes.Flow,
	} {
		img, err := compute()
		if err == nil {
			err = formats.Save(name, img)
		}
		if err != nil {
			log.Fatal(err)
		}
	}
}
