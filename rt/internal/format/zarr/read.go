// Package zarr reads arrays of Zarr 2 and 3, and the images that OME-Zarr 0.1 to 0.5 makes of them.
package zarr

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/format/pick"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// Read returns the image in a folder. It reads only the chunks of what choice picks.
func Read(folder payload.Folder, choice *pick.Choice) (*raster.Raster, error) {
	s := &store{Folder: folder, listings: map[string][]string{}}
	n, err := s.node("")
	if err != nil || n == nil {
		return nil, cmp.Or(err, payload.ErrNoImage)
	}
	if n, err = s.image(n); err != nil {
		return nil, err
	}
	var r *raster.Raster
	if n.isArray() {
		r, err = s.readLone(n, choice)
	} else {
		r, err = s.readLevel(n, choice)
	}
	if _, ok := errors.AsType[tooLarge](err); ok && !n.isArray() && len(n.Attributes.ome().Multiscales[0].Datasets) > 1 {
		return nil, fmt.Errorf("%w; pick a smaller level, as in NAME#level=%d: %s", err, len(n.Attributes.ome().Multiscales[0].Datasets)-1, s.levels(n))
	}
	return r, err
}

// readLone reads an array that was named by itself. If it is a level, it keeps that one's place.
func (s *store) readLone(n *node, choice *pick.Choice) (*raster.Raster, error) {
	if choice.Level != nil && *choice.Level > 0 {
		return nil, errors.New("this is a single array; to pick a level, name the folder of its OME-Zarr image")
	}
	choice.Level = nil
	axes := n.ownAxes()
	if n.folder == "" {
		image, level, err := s.owner()
		if image != nil {
			axes, err = image.axes(level, len(n.Shape))
		}
		if err != nil {
			return nil, err
		}
	}
	return s.readArray(n, axes, choice)
}

func (s *store) readLevel(group *node, choice *pick.Choice) (*raster.Raster, error) {
	image, level := group.Attributes.ome().Multiscales[0], *cmp.Or(choice.Level, new(0))
	if choice.Level = nil; len(image.Datasets) == 0 {
		return nil, errors.New("the image lists no datasets")
	}
	if level >= len(image.Datasets) {
		return nil, fmt.Errorf("there is no level %d: %s", level, s.levels(group))
	}
	n, err := s.level(group, level)
	if err != nil {
		return nil, err
	}
	axes, err := image.axes(level, len(n.Shape))
	if err != nil {
		return nil, err
	}
	return s.readArray(n, axes, choice)
}

func (s *store) level(group *node, level int) (*node, error) {
	folder := group.folder + group.Attributes.ome().Multiscales[0].Datasets[level].folder()
	n, err := s.node(folder)
	if err == nil && (n == nil || !n.isArray()) {
		err = fmt.Errorf("level %d should be in %s, but that has no .zarray or zarr.json of an array; a copy may have left out hidden files", level, raster.Printable(folder))
	}
	return n, err
}

// levels describes those of an image, with the sizes of their grids.
func (s *store) levels(group *node) string {
	const mostShown = 20
	image := group.Attributes.ome().Multiscales[0]
	var lines []string
	for level := range min(len(image.Datasets), mostShown) {
		size := "unreadable"
		if n, err := s.level(group, level); err == nil {
			axes, _ := image.axes(level, len(n.Shape)) // without them, all sizes are shown
			if l, err := newLayout(n.Shape, axes, &pick.Choice{}); err == nil {
				size = raster.FormatSizes(l.form.Sizes)
			}
		}
		lines = append(lines, fmt.Sprintf("level %d is %s", level, size))
	}
	return strings.Join(lines, ", ")
}

// tooLarge is the error for an image that does not fit in memory.
type tooLarge struct{ error }

func (s *store) readArray(n *node, axes []axis, choice *pick.Choice) (*raster.Raster, error) {
	a, err := s.array(n)
	if err != nil {
		return nil, err
	}
	l, err := newLayout(a.shape, axes, choice)
	if err != nil {
		return nil, err
	}
	r := &l.form
	if r.Type = a.element.Stored; a.element.Parts == 2 {
		r.Shape, r.Kind = append(r.Shape, 2), cmp.Or(r.Kind, "complex")
	}
	size, err := raster.ByteSize(r.Type, slices.Concat(r.Shape, r.Sizes))
	if err == nil {
		r.Data, err = memory.Make[byte](size)
	}
	if err != nil {
		return nil, tooLarge{err}
	}
	if err := s.readChunks(a, l.window(r.Data, a.element.Size())); err != nil {
		return nil, err
	}
	if r, err = a.element.Values(r); err != nil {
		return nil, tooLarge{err}
	}
	return r, nil
}
