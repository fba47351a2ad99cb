package tiff

import (
	"errors"
	"fmt"
	"runtime"

	"github.com/godiderot/diderot/rt/internal/format/dtype"
	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/format/pick"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// Read returns the picture or the stack in src, which starts with TIFF's four bytes.
// It leaves choice for the caller to apply.
func Read(src *payload.Source, choice *pick.Choice) (*raster.Raster, error) {
	return read(src, choice, 2)
}

// ReadVolume is like [Read], but gives even a single page a third axis, with its thickness.
func ReadVolume(src *payload.Source, choice *pick.Choice) (*raster.Raster, error) {
	return read(src, choice, 3)
}

func read(src *payload.Source, choice *pick.Choice, leastAxes int) (*raster.Raster, error) {
	file, err := src.Rest()
	if err != nil {
		return nil, err
	}
	defer runtime.KeepAlive(file)
	all, err := directories(file.Data)
	if err != nil {
		return nil, err
	}
	others := &neighbours{src: src}
	defer runtime.KeepAlive(others)
	s, err := describe(all, others)
	if err != nil {
		return nil, err
	}
	pages, err := readPages(s.planes)
	if err != nil {
		return nil, err
	}
	first := pages[0]
	if first.file != all[0].file {
		file = others.holding(first.file)
	}
	r, err := samples(file, pages, s.sizes(first.form), s.abridged)
	if err == nil && first.isHalf {
		r, err = dtype.Widen(r)
	}
	if err != nil {
		return nil, err
	}
	if r, err = s.arrange(r, first.form, choice); err != nil {
		return nil, err
	}
	if len(r.Sizes) < leastAxes {
		r.Sizes = append(r.Sizes, 1)
	}
	if len(r.Sizes) > len(s.spacings) {
		return nil, errors.New("the pages have several axes, and the description does not say which is z; save them as OME-TIFF or for ImageJ")
	}
	r.Orientation = raster.Spaced(s.origin[:], s.spacings[:len(r.Sizes)])
	r.Unit = s.unit
	if r, err = first.colour(r, s.imageJ); err != nil {
		return nil, err
	}
	if err := r.Validate(); err != nil {
		return nil, err
	}
	return r.Scaled(s.scale)
}

func readPages(all []directory) (pages []*page, err error) {
	for i, d := range all {
		p, err := d.page()
		if err == nil && i > 0 && p.form != pages[0].form {
			err = fmt.Errorf("it has %s, but page 1 has %s, so they are no stack", p.form, pages[0].form)
		}
		if err != nil && len(all) > 1 {
			err = fmt.Errorf("page %d: %w", i+1, err)
		}
		if err != nil {
			return nil, err
		}
		pages = append(pages, p)
	}
	return pages, nil
}

// samples returns the samples of all pages. They share the bytes of file if it stores them as
// a raster would.
func samples(file *raster.Raster, pages []*page, sizes []int, abridged bool) (*raster.Raster, error) {
	first := pages[0]
	total, err := raster.ByteSize(first.samples, sizes)
	if err != nil {
		return nil, err
	}
	start, inOrder := first.rawAt()
	for i, p := range pages {
		at, isRaw := p.rawAt()
		inOrder = inOrder && isRaw && p.file == first.file && at == start+uint64(i)*uint64(p.size())
	}
	// Past 4 GiB, ImageJ describes only the first page.
	if want := total / first.size(); want != len(pages) && (!abridged || !inOrder || len(pages) > 1) {
		return nil, fmt.Errorf("the description calls for %d pages, but the file has %d", want, len(pages))
	}
	if inOrder {
		if _, err := first.slice(start, uint64(total)); err != nil {
			return nil, raster.ErrShort(int64(uint64(len(file.Data))-min(start, uint64(len(file.Data)))), total)
		}
		return file.Slice(first.samples, int(start), total, first.order)
	}
	r := &raster.Raster{Type: first.samples}
	for i, p := range pages {
		if r.Data, err = p.decode(r.Data, total); err != nil {
			return nil, fmt.Errorf("page %d: %w", i+1, err)
		}
	}
	return r, nil
}

// colour sets the kind of r's components, and replaces the indices of a palette by their
// colours. In ImageJ a palette is only a way to show the values, so its files keep their
// values.
func (p *page) colour(r *raster.Raster, imageJ bool) (*raster.Raster, error) {
	switch {
	case p.isColour() && len(r.Shape) == 1 && p.channels == 3:
		r.Kind = "RGB-color"
	case p.isColour() && len(r.Shape) == 1 && p.channels == 4:
		r.Kind = "RGBA-color"
	case len(r.Shape) > 0:
		r.Kind = "list"
	}
	if p.photometric != palette || imageJ {
		return r, nil
	}
	if len(r.Shape) > 0 || p.bits > 16 || p.samples.IsSigned() || p.isHalf || p.count(colorMap) != 3<<p.bits {
		return nil, fmt.Errorf("a palette of %d numbers does not suit %s", p.count(colorMap), p.form)
	}
	colours, grey := make([][3]uint8, 1<<p.bits), true
	for i := range colours {
		for k := range colours[i] {
			colours[i][k] = uint8(p.at(colorMap, k<<p.bits+i) >> 8)
		}
		grey = grey && colours[i][0] == colours[i][1] && colours[i][1] == colours[i][2]
	}
	out := &raster.Raster{Type: raster.Uint8, Sizes: r.Sizes, Orientation: r.Orientation}
	if !grey {
		out.Shape, out.Kind = []int{3}, "RGB-color"
	}
	var err error
	if out.Data, err = memory.Grow[byte](nil, r.Len()*out.Components()); err != nil {
		return nil, err
	}
	for _, indices := range r.Floats() {
		for _, index := range indices {
			out.Data = append(out.Data, colours[int(index)][:out.Components()]...)
		}
	}
	return out, nil
}
