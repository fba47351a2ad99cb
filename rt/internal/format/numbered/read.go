// Package numbered reads a folder of numbered pictures as the slices of a volume.
package numbered

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"reflect"
	"runtime"
	"slices"
	"sync"

	"github.com/godiderot/diderot/rt/internal/format/bitmap"
	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/format/pick"
	"github.com/godiderot/diderot/rt/internal/format/pnm"
	"github.com/godiderot/diderot/rt/internal/format/tiff"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A reading lets several goroutines open the files of a folder.
type reading struct {
	folder payload.Folder
	choice *pick.Choice
	mutex  sync.Mutex
	opened map[string]bool
}

// Read returns the volume in a folder. Its slices are in the order of their numbers.
func Read(folder payload.Folder, choice *pick.Choice) (*raster.Raster, error) {
	entries, err := folder.List("")
	if err != nil {
		return nil, err
	}
	r := &reading{folder: folder, choice: choice, opened: map[string]bool{}}
	set, err := numberedSet(entries)
	if files := omeFiles(entries); err != nil && files != nil { // those of one image need no numbers
		if whole, omeErr := r.first(files); omeErr != nil || r.hasOpened(files) {
			return whole, omeErr
		}
	}
	if err != nil {
		return nil, err
	}
	first, err := r.first(set)
	if err != nil || r.hasOpened(set) {
		return first, err
	}
	if err := checkSequence(set); err != nil {
		return nil, err
	}
	if first.Sizes[2] > 1 {
		return nil, fmt.Errorf("%s is a stack of %d slices itself, so name one file of the folder", set[0], first.Sizes[2])
	}
	return r.stack(first, set)
}

// first reads the first file of a set. If that is an OME-TIFF, it may bring in the others.
func (r *reading) first(set []name) (first *raster.Raster, err error) {
	err = payload.Job(func() (err error) {
		first, err = r.slice(set[0])
		return err
	}).Run()
	return first, err
}

func (r *reading) hasOpened(set []name) bool {
	return !slices.ContainsFunc(set, func(n name) bool { return !r.opened[n.file] })
}

func (r *reading) open(file string) (fs.File, error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.opened[file] = true
	return r.folder.Open(file)
}

// slice returns a picture with three axes.
func (r *reading) slice(n name) (*raster.Raster, error) {
	f, err := r.open(n.file)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // it was only read
	src := payload.NewSource(f)
	src.Name, src.Beside = n.file, r.open
	picture, err := r.decode(src)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", n, err)
	}
	if len(picture.Sizes) == 2 {
		picture.Sizes = append(picture.Sizes, 1)
		picture.Orientation = withThirdAxis(picture.Orientation)
	}
	return picture, picture.Validate()
}

func (r *reading) decode(src *payload.Source) (*raster.Raster, error) {
	switch start, _ := src.Peek(4096); {
	case payload.IsTIFF(start):
		return tiff.ReadVolume(src, r.choice)
	case bytes.HasPrefix(start, []byte(payload.PNGMagic)):
		return bitmap.PNG(src)
	case bytes.HasPrefix(start, []byte(payload.JPEGMagic)):
		return bitmap.JPEG(src)
	case payload.IsPNM(start):
		return pnm.Read(src)
	case payload.IsLFSPointer(start):
		return nil, payload.ErrLFSPointer
	}
	return nil, errors.New("this is not TIFF, PNG, JPEG or PNM, or is truncated")
}

// withThirdAxis keeps the place of a picture whose world is a plane.
func withThirdAxis(o raster.Orientation) raster.Orientation {
	if len(o.Origin) != 2 {
		return raster.Orientation{}
	}
	deep := raster.Spaced(o.Origin, []float64{1, 1, 1})
	copy(deep.Directions[0], o.Directions[0])
	copy(deep.Directions[1], o.Directions[1])
	deep.Unit = o.Unit
	return deep
}

func (r *reading) stack(first *raster.Raster, set []name) (*raster.Raster, error) {
	sizes := []int{first.Sizes[0], first.Sizes[1], len(set)}
	total, err := raster.ByteSize(first.Type, slices.Concat(first.Shape, sizes))
	if err != nil {
		return nil, err
	}
	data, err := memory.Make[byte](total)
	if err != nil {
		return nil, err
	}
	place := func(z int) (err error) {
		slice := first
		if z > 0 {
			if slice, err = r.slice(set[z]); err != nil {
				return err
			}
		}
		defer runtime.KeepAlive(slice)
		switch {
		case describe(slice) != describe(first):
			return fmt.Errorf("%s has %s, but %s has %s, so they are no stack", set[z], describe(slice), set[0], describe(first))
		case slice.Unit != first.Unit || !reflect.DeepEqual(slice.Placement().Directions[:2], first.Placement().Directions[:2]):
			return fmt.Errorf("the pixels of %s and %s differ in size, so they are no stack", set[0], set[z])
		}
		copy(data[z*len(slice.Data):], slice.Data)
		return nil
	}
	volume := first.WithSamples(first.Type, data)
	volume.Sizes = sizes
	return volume, payload.OnAllCores(func(yield func(payload.Job) bool) {
		for z := range set {
			if !yield(func() error { return place(z) }) {
				return
			}
		}
	})
}

func describe(r *raster.Raster) string {
	sizes := r.Sizes
	if sizes[2] == 1 {
		sizes = sizes[:2]
	}
	return fmt.Sprintf("%s pixels of %d %s", raster.FormatSizes(sizes), r.Components(), r.Type)
}
