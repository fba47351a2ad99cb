package tiff

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// An ome is what matters here of an OME-XML document.
type ome struct {
	UUID       string   `xml:",attr"`
	Images     []pixels `xml:"Image>Pixels"`
	BinaryOnly struct {
		MetadataFile string `xml:",attr"`
	}
}

type pixels struct {
	DimensionOrder                                          string  `xml:",attr"`
	SizeC, SizeZ, SizeT                                     uint32  `xml:",attr"`
	PhysicalSizeX, PhysicalSizeY, PhysicalSizeZ             float64 `xml:",attr"`
	PhysicalSizeXUnit, PhysicalSizeYUnit, PhysicalSizeZUnit string  `xml:",attr"`
	TiffData                                                []tiffData
}

// A tiffData says which pages hold some consecutive planes.
type tiffData struct {
	IFD, PlaneCount        *uint32 `xml:",attr"`
	FirstC, FirstZ, FirstT uint32  `xml:",attr"`
	UUID                   struct {
		FileName string `xml:",attr"`
		Value    string `xml:",chardata"`
	}
}

var omeRoot = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`<(\w+:)?OME[\s>]`) })

func isOME(text []byte) bool {
	return bytes.HasPrefix(bytes.TrimLeft(text, "\ufeff \t\r\n"), []byte("<")) && omeRoot().Match(text)
}

func parseOME(text string) (document ome, err error) {
	decoder := xml.NewDecoder(strings.NewReader(strings.ToValidUTF8(text, "?")))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // the attributes that are read here are ASCII in any charset
	if err := decoder.Decode(&document); err != nil {
		return document, fmt.Errorf("the OME description cannot be read: %w", err)
	}
	return document, nil
}

// withCompanion returns the document, or the one in the file that it points to.
func (document ome) withCompanion(others *neighbours) (ome, error) {
	if document.BinaryOnly.MetadataFile == "" {
		return document, nil
	}
	companion, err := others.read(document.BinaryOnly.MetadataFile)
	if err != nil {
		return document, err
	}
	var text string
	if companion.directories == nil {
		text = string(companion.contents.Data)
	} else {
		text, _ = companion.directories[0].described(isOME)
	}
	full, err := parseOME(text)
	full.UUID = document.UUID
	return full, err
}

func (s *stack) fromOME(text string, all []directory, others *neighbours) error {
	document, err := parseOME(text)
	if err == nil {
		document, err = document.withCompanion(others)
	}
	if err != nil {
		return err
	}
	isHere := document.fileTest(others.src.Name)
	images := slices.DeleteFunc(slices.Clone(document.Images), func(p pixels) bool { return len(p.TiffData) > 0 && !slices.ContainsFunc(p.TiffData, isHere) })
	switch {
	case len(images) == 0:
		return errors.New("the OME description has no image in this file; if the file was renamed, give it its old name")
	case len(images) > 1:
		return fmt.Errorf("the OME description has %d images; save the one to read in a file of its own", len(images))
	}
	p := images[0]
	samples := max(1, s.planes[0].number(samplesPerPixel, 1))
	sizes := map[rune]float64{'C': float64(p.SizeC) / float64(samples), 'Z': float64(p.SizeZ), 'T': float64(p.SizeT)}
	if err := cmp.Or(s.setAxes(p.DimensionOrder, sizes), s.setOMESpacings(p)); err != nil || len(p.TiffData) == 0 {
		return err
	}
	return s.findPlanes(p, func(data tiffData) ([]directory, error) {
		if isHere(data) {
			return all, nil
		}
		file, err := others.read(data.UUID.FileName)
		if err != nil {
			return nil, err
		}
		return file.directories, nil
	})
}

// fileTest returns a test of whether some planes are in the file that is being read, which has
// this name. Files get renamed, so the test also passes if the document names only one file,
// or if the UUID matches.
func (document ome) fileTest(name string) func(tiffData) bool {
	names := map[string]bool{}
	for _, p := range document.Images {
		for _, data := range p.TiffData {
			names[data.UUID.FileName] = true
		}
	}
	return func(data tiffData) bool {
		uuid := strings.TrimSpace(data.UUID.Value)
		return len(names) == 1 || uuid == "" && data.UUID.FileName == "" || uuid != "" && uuid == document.UUID || data.UUID.FileName == name
	}
}

func (s *stack) setOMESpacings(p pixels) error {
	if p.PhysicalSizeX == 0 && p.PhysicalSizeY == 0 && p.PhysicalSizeZ == 0 {
		return nil
	}
	units := []string{p.PhysicalSizeXUnit, p.PhysicalSizeYUnit, p.PhysicalSizeZUnit}
	for axis, size := range []float64{p.PhysicalSizeX, p.PhysicalSizeY, p.PhysicalSizeZ} {
		if s.spacings[axis], units[axis] = cmp.Or(size, 1), cmp.Or(units[axis], "µm"); size == 0 {
			units[axis] = units[0]
		}
	}
	return s.toUnitOfX(units...)
}

// findPlanes puts the pages in the order of the axes.
func (s *stack) findPlanes(p pixels, pagesOf func(tiffData) ([]directory, error)) error {
	order, strides, total := strings.TrimPrefix(strings.ToUpper(p.DimensionOrder), "XY"), map[rune]int64{}, int64(1)
	for i, letter := range order {
		if strides[letter], total = total, total*int64(s.axes[i].size); total > maxPages {
			return fmt.Errorf("the OME description has more planes than the limit of %d", maxPages)
		}
	}
	planes, placed := make([]directory, total), int64(0)
	for _, data := range p.TiffData {
		pages, err := pagesOf(data)
		if err != nil {
			return err
		}
		first := int64(data.FirstC)*strides['C'] + int64(data.FirstZ)*strides['Z'] + int64(data.FirstT)*strides['T']
		page, count := int64(0), min(int64(len(pages)), total-first)
		if data.IFD != nil {
			page, count = int64(*data.IFD), 1
		}
		if data.PlaneCount != nil {
			count = int64(*data.PlaneCount)
		}
		switch placed += count; {
		case page+count > int64(len(pages)):
			return fmt.Errorf("the OME description calls for %d pages, but %s has %d", page+count, raster.Printable(cmp.Or(data.UUID.FileName, "the file")), len(pages))
		case count < 0 || first+count > total || placed > 2*total:
			return fmt.Errorf("the OME description lists planes that its image of %d does not have", total)
		}
		copy(planes[first:], pages[page:][:count])
	}
	if at := slices.IndexFunc(planes, func(d directory) bool { return d.file == nil }); at >= 0 {
		return fmt.Errorf("the OME description has no page for plane %d of %d; the acquisition may have been cut short", at+1, total)
	}
	s.planes = planes
	return nil
}
