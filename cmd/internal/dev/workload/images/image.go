package images

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// An image is a grid of samples with orthogonal axes in world space.
type image struct {
	size       []int
	origin     vec
	axes       [3]vec // from one sample to the next
	components int    // values per sample
	kind       string // NRRD kind of the component axis
	sampleType string
	values     []float64
}

// newImage returns a zero scalar image whose corner samples lie at ±half.
func newImage(size []int, half vec) *image {
	m := &image{size: size, components: 1, sampleType: "float", origin: half.mul(-1)}
	count := 1
	for a, n := range size {
		m.axes[a][a] = 2 * half[a] / float64(n-1)
		count *= n
	}
	m.values = make([]float64, count)
	return m
}

// of gives each sample n components.
func (m *image) of(n int, kind string) *image {
	m.components, m.kind, m.values = n, kind, make([]float64, n*len(m.values))
	return m
}

// tilted rotates the grid about the world's origin.
func (m *image) tilted(axis vec, angle float64) *image {
	m.origin = m.origin.turn(axis.unit(), angle)
	for a := range m.axes {
		m.axes[a] = m.axes[a].turn(axis.unit(), angle)
	}
	return m
}

// spacing is the distance between samples along the first axis.
func (m *image) spacing() float64 { return m.axes[0].norm() }

// near visits the samples in a box that holds the ball of the given radius.
func (m *image) near(centre vec, radius float64, visit func(p vec, v []float64)) {
	var lo, hi [3]int
	n := [3]int{1, 1, 1}
	for a, size := range m.size {
		h := m.axes[a].norm()
		at := centre.sub(m.origin).dot(m.axes[a]) / (h * h)
		lo[a], hi[a], n[a] = max(0, int(at-radius/h)), min(size-1, int(at+radius/h)+1), size
	}
	for k := lo[2]; k <= hi[2]; k++ {
		for j := lo[1]; j <= hi[1]; j++ {
			row := m.origin.add(m.axes[2].mul(float64(k))).add(m.axes[1].mul(float64(j)))
			for i := lo[0]; i <= hi[0]; i++ {
				at := m.components * (i + n[0]*(j+n[1]*k))
				visit(row.add(m.axes[0].mul(float64(i))), m.values[at:at+m.components])
			}
		}
	}
}

// each visits every sample in storage order.
func (m *image) each(visit func(p vec, v []float64)) *image {
	m.near(vec{}, 100, visit)
	return m
}

// nrrd encodes the image with an attached header.
func (m *image) nrrd() []byte {
	dim := len(m.size)
	tuple := func(v vec) string {
		words := make([]string, dim)
		for a := range words {
			words[a] = strconv.FormatFloat(v[a], 'g', 9, 64)
		}
		return "(" + strings.Join(words, ",") + ")"
	}
	var sizes, kinds, directions []string
	if m.components > 1 {
		sizes, kinds, directions = []string{strconv.Itoa(m.components)}, []string{m.kind}, []string{"none"}
	}
	for a, n := range m.size {
		sizes = append(sizes, strconv.Itoa(n))
		kinds = append(kinds, "space")
		directions = append(directions, tuple(m.axes[a]))
	}
	out := fmt.Appendf(nil, "NRRD0004\ntype: %s\ndimension: %d\nspace dimension: %d\nsizes: %s\n"+
		"space directions: %s\nkinds: %s\nendian: little\nencoding: raw\nspace origin: %s\n\n",
		m.sampleType, len(sizes), dim, strings.Join(sizes, " "),
		strings.Join(directions, " "), strings.Join(kinds, " "), tuple(m.origin))
	for _, v := range m.values {
		switch m.sampleType {
		case "unsigned char":
			out = append(out, uint8(math.Round(v)))
		case "short":
			out = binary.LittleEndian.AppendUint16(out, uint16(int16(math.Round(v))))
		case "float":
			out = binary.LittleEndian.AppendUint32(out, math.Float32bits(float32(v)))
		default:
			panic("unknown type of sample: " + m.sampleType)
		}
	}
	return out
}
