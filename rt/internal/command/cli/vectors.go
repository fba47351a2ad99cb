package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// statedVectors is what one --vectors flag says.
type statedVectors struct {
	image string // an input's name, or its file
	space string // "" if the components have no direction
}

const noDirection = "none"

func (c *command) stateVectors(words []string) (err error) {
	stated := statedVectors{image: words[0]}
	if !strings.EqualFold(words[1], noDirection) {
		if stated.space, err = raster.ParseSpace(words[1]); err != nil {
			return fmt.Errorf("%w, or %s", err, noDirection)
		}
	}
	c.vectors = append(c.vectors, stated)
	return nil
}

func (v statedVectors) words() []string {
	if v.space == "" {
		return []string{v.image, noDirection}
	}
	return []string{v.image, raster.Initials(v.space)}
}

func (c *command) isAbout(v statedVectors, input int) bool {
	in := c.Inputs[input]
	return in.Type.Dim > 0 && (v.image == in.Name && !in.Hidden || v.image == c.fileOf(input))
}

func (c *command) checkStatedVectors() error {
	for _, v := range c.vectors {
		found := false
		for i := range c.Inputs {
			found = found || c.isAbout(v, i) || slices.Contains(c.files[i], v.image)
		}
		if !found {
			return fmt.Errorf("--vectors: %q is neither the name of an input image nor its file", v.image)
		}
	}
	return nil
}

// withStatedVectors applies to an input's image the last --vectors flag that is about it, if
// any.
func (c *command) withStatedVectors(input int, image *raster.Raster) (*raster.Raster, error) {
	for _, v := range slices.Backward(c.vectors) {
		if c.isAbout(v, input) {
			return image.VectorsIn(v.space)
		}
	}
	return image, nil
}
