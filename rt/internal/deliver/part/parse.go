package part

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/deliver/output"
	"github.com/godiderot/diderot/rt/internal/format/nifti"
	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A parser holds the facts of a header, and the error for the first one that is invalid.
type parser struct {
	values        map[string]string
	inputs, files []fact
	err           error
}

func (p *parser) add(f fact) {
	switch p.values[f.key] = f.value; {
	case strings.HasPrefix(f.key, inputKey):
		p.inputs = append(p.inputs, f)
	case strings.HasPrefix(f.key, fileKey):
		p.files = append(p.files, f)
	}
}

func (p *parser) need(ok bool, key string) {
	if !ok && p.err == nil {
		p.err = fmt.Errorf("the part is damaged: its header gives %.40q for %q", p.values[key], prefix+key)
	}
}

func numbers[T int | float64](p *parser, key string, parse func(string) (T, error)) (list []T) {
	for word := range strings.FieldsSeq(p.values[key]) {
		n, err := parse(word)
		p.need(err == nil && raster.Finite(float64(n)), key)
		list = append(list, n)
	}
	return list
}

func (p *parser) reals(key string) []float64 {
	return numbers(p, key, func(word string) (float64, error) { return strconv.ParseFloat(word, 64) })
}

func (p *parser) count(key string) int {
	n, err := strconv.Atoi(p.values[key])
	p.need(err == nil && n >= 0, key)
	return n
}

func (p *parser) sampleType(key string) raster.Type {
	t, err := raster.ParseType(p.values[key])
	p.need(err == nil, key)
	return t
}

// sizes returns a list of positive sizes, whose product must not exceed the limit.
func (p *parser) sizes(key string, limit int) []int {
	sizes := numbers(p, key, strconv.Atoi)
	for _, size := range sizes {
		p.need(size >= 1 && size <= limit, key)
		limit /= max(size, 1)
	}
	return sizes
}

func (p *parser) parse(h *header) error {
	switch v, ok := p.values["version"]; {
	case !ok:
		return errNoPart
	case v != version:
		return fmt.Errorf("the part has the version %.20q, and this diderot reads only %s; use a newer one", v, version)
	case p.values["byte order"] != byteOrder():
		return fmt.Errorf("the part's byte order is %.20q, so it must be merged on such a machine", p.values["byte order"])
	}
	given := slices.Concat(p.inputs, []fact{{limitKey, p.values[limitKey]}, {spaceKey, p.values[spaceKey]}})
	*h = header{
		origin: origin{p.values["program"], given, p.files},
		Form:   output.Form{Name: p.values["output"], Grid: p.grid(), Dynamic: p.values["sequences"] == "true", World: p.world()},
		Shard:  Shard{p.count("part"), p.count("number of parts")},
		path:   abi.ISA(p.values["path"]), strands: p.count("strands"), values: p.count("values"),
	}
	_, h.hasWorld = p.values["world frame"]
	if p.values[typeKey] != "" {
		h.Type = new(p.sampleType(typeKey))
	}
	if span := p.reals("range"); span != nil {
		if p.need(len(span) == 2 && save.CheckRange([2]float64(span)) == nil, "range"); p.err == nil {
			h.span = (*[2]float64)(span)
		}
	}
	if p.need(h.Shard.Check() == nil, "part"); p.err != nil {
		return p.err
	}
	from, to := h.Span(int64(h.Grid.Voxels()))
	p.need(int64(h.strands) == to-from || h.Grid.List && int64(h.strands) < to-from, "strands")
	p.need(h.values == h.strands || h.Dynamic && h.values <= program.MaxStrands, "values")
	return p.err
}

func (p *parser) grid() *raster.Raster {
	const maxWidth = 1 << 24
	g := &raster.Raster{Shape: p.sizes("shape", maxWidth), Kind: p.values["kind"], Sizes: p.sizes("sizes", program.MaxStrands), List: p.values["collection"] == "true"}
	p.need(len(g.Sizes) == 1 || len(g.Sizes) > 1 && !g.List, "sizes")
	p.need(g.Kind == "" || g.Kind == "list", "kind")
	g.Type = p.sampleType("sample type")
	if labels := numbers(p, "labels", strconv.Atoi); len(labels) == 2 {
		g.Unit, g.Labels = nifti.UnitOf(int64(labels[0])), &raster.Labels{Form: int64(labels[1]), LPSVectors: p.values["vectors in LPS"] == "true"}
		if thickness := p.reals("thickness"); len(thickness) == 1 {
			g.Labels.Thickness = thickness[0]
		}
	}
	g.Unit = cmp.Or(raster.ParseUnit(p.values["unit"]), g.Unit)
	g.PictureBits = map[string]int{"8": 8, "16": 16}[p.values["picture bits"]]
	g.Space = p.values["frame"]
	p.place(g, "")
	return g
}

// place sets a grid's origin and directions from the keys that start with this.
func (p *parser) place(g *raster.Raster, start string) {
	if g.Origin = p.reals(start + "origin"); g.Origin != nil {
		g.Directions = slices.Collect(slices.Chunk(p.reals(start+"directions"), len(g.Origin)))
		p.need(g.Directions != nil && g.ValidateOrientation() == nil, start+"directions")
	}
}

// world returns what the part knows of its run's world. One that does not name the frame may
// still have it from --space.
func (p *parser) world() raster.World {
	w := raster.World{Unit: raster.ParseUnit(p.values["world unit"])}
	w.Space, _ = raster.ParseSpace(cmp.Or(p.values["world frame"], p.values[spaceKey])) // it is "" if there is none
	if sizes := p.sizes("scan sizes", math.MaxInt); sizes != nil {
		w.Scan = &raster.Raster{Sizes: sizes}
		p.place(w.Scan, "scan ")
	}
	return w
}
