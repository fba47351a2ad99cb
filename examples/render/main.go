// Command render draws a knot with the generated package volrend.
//
//	go run ./examples/render -o knot.png
package main

import (
	"context"
	"flag"
	"fmt"
	"log"

	"github.com/godiderot/diderot/examples/internal/volumes"
	"github.com/godiderot/diderot/examples/volrend"
	"github.com/godiderot/diderot/rt/formats"
)

func main() {
	output := flag.String("o", "knot.png", "the picture to write")
	flag.Parse()
	if err := render(context.Background(), *output); err != nil {
		log.Fatal(err)
	}
	fmt.Println("wrote", *output)
}

func render(ctx context.Context, path string) (err error) {
	in := volrend.DefaultInputs()
	if in.Volume, err = volumes.Knot(); err != nil {
		return err
	}
	out, err := volrend.Run(ctx, in)
	if err != nil {
		return err
	}
	picture, err := out.RgbImage()
	if err != nil {
		return err
	}
	return formats.Save(path, picture)
}
