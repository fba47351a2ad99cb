package tiff

import (
	"errors"
	"fmt"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// neighbours reads the files that an OME description names, each once, and keeps them mapped.
type neighbours struct {
	src   *payload.Source
	files map[string]*neighbour
}

type neighbour struct {
	contents    *raster.Raster
	directories []directory // nil unless it is a TIFF
}

func (n *neighbours) read(name string) (*neighbour, error) {
	if n.files[name] != nil {
		return n.files[name], nil
	}
	read, err := n.load(name)
	if err != nil {
		return nil, fmt.Errorf("the OME description names the file %s: %w", raster.Printable(name), err)
	}
	if n.files == nil {
		n.files = map[string]*neighbour{}
	}
	n.files[name] = read
	return read, nil
}

func (n *neighbours) load(name string) (*neighbour, error) {
	if n.src.Beside == nil {
		return nil, errors.New("a stream has no files beside it")
	}
	f, err := n.src.Beside(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // it was only read
	read := &neighbour{}
	if read.contents, err = payload.NewSource(f).Rest(); err != nil {
		return nil, err
	}
	if data := read.contents.Data; len(data) >= 4 && (string(data[:2]) == "II" || string(data[:2]) == "MM") {
		read.directories, err = directories(data)
	}
	return read, err
}

// holding returns the bytes of a TIFF that has been read.
func (n *neighbours) holding(f *file) *raster.Raster {
	for _, read := range n.files {
		if read.directories != nil && read.directories[0].file == f {
			return read.contents
		}
	}
	return nil
}
