// Command volumes writes the examples' synthetic volumes into a folder, by default the
// current one. The examples' README lists them.
//
//	go run ./examples/volumes [FOLDER]
package main

import (
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/godiderot/diderot/examples/internal/volumes"
	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/formats"
)

var files = map[string]func() (*rt.Image, error){
	"knot.nrrd": volumes.Knot, "beads.nrrd": volumes.Beads, "fibres.nrrd": volumes.Fibres, "flow.nrrd": volumes.Flow,
	"head.nrrd": volumes.Head, "labels.nrrd": volumes.Labels, "swirl.nrrd": volumes.Swirl,
	"vessels.nrrd": volumes.Vessels, "seeds.nrrd": volumes.Seeds,
}

func main() {
	flag.Parse()
	for _, name := range slices.Sorted(maps.Keys(files)) {
		path := filepath.Join(flag.Arg(0), name)
		if err := write(path, files[name]); err != nil {
			log.Fatal(err)
		}
		fmt.Println("wrote", path)
	}
}

func write(path string, compute func() (*rt.Image, error)) error {
	img, err := compute()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return formats.Save(path, img)
}
