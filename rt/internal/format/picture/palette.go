package picture

import (
	"cmp"
	"image/color"
	"slices"
)

// A census counts the pixels of each colour.
type census struct {
	components int
	counts     []uint32 // by the colour's code; most of its pages are never touched
	seen       []code
	hasClear   bool
}

// A code is a colour's red, green and blue, in a byte each.
type code uint32

func (c code) level(channel int) uint8 { return uint8(c >> (8 * channel)) }

func newCensus(components int) *census {
	return &census{components: components, counts: make([]uint32, 1<<24)}
}

// pixel returns the colour that some levels start with. A GIF's pixel is either opaque or clear.
func (c *census) pixel(levels []byte) (_ code, isClear bool) {
	if isClear = c.components%2 == 0 && levels[c.components-1] < 128; c.components <= 2 {
		return code(levels[0]) * 0x010101, isClear
	}
	return code(levels[0]) | code(levels[1])<<8 | code(levels[2])<<16, isClear
}

func (c *census) add(levels []byte) {
	for ; len(levels) > 0; levels = levels[c.components:] {
		colour, isClear := c.pixel(levels)
		if isClear {
			c.hasClear = true
			continue
		}
		if c.counts[colour] == 0 {
			c.seen = append(c.seen, colour)
		}
		c.counts[colour] = max(c.counts[colour], c.counts[colour]+1) // it must not wrap
	}
}

// A cluster is the colours that one entry of a palette stands for.
type cluster struct {
	members []code
	mean    [3]float64
	widest  int     // the channel in which they differ most
	misfit  float64 // the sum over their pixels of that channel's squared distance from the mean
}

func (c *census) cluster(members []code) cluster {
	k, pixels, squares := cluster{members: members}, 0.0, [3]float64{}
	for _, colour := range members {
		n := float64(c.counts[colour])
		pixels += n
		for i := range k.mean {
			x := float64(colour.level(i))
			k.mean[i], squares[i] = k.mean[i]+float64(n*x), squares[i]+float64(n*x*x)
		}
	}
	for i, sum := range k.mean {
		k.mean[i] = sum / pixels
		if misfit := squares[i] - float64(sum*k.mean[i]); len(members) > 1 && misfit > k.misfit {
			k.widest, k.misfit = i, misfit
		}
	}
	return k
}

// split cuts a cluster in two at its mean.
func (c *census) split(k cluster) (low, high cluster) {
	n := 0
	for i, colour := range k.members {
		if float64(colour.level(k.widest)) < k.mean[k.widest] {
			k.members[n], k.members[i] = colour, k.members[n]
			n++
		}
	}
	n = max(1, min(n, len(k.members)-1)) // rounding may have put the mean at an end
	return c.cluster(k.members[:n]), c.cluster(k.members[n:])
}

// A palette has at most 256 colours, of which the last is clear if any pixel is.
type palette struct {
	*census // whose counts have become each colour's index
	colours color.Palette
}

// palette splits the cluster that fits worst until there are enough. If there are no more colours
// than entries, each is therefore exact.
func (c *census) palette() palette {
	var clusters []cluster
	if c.seen != nil {
		clusters = []cluster{c.cluster(c.seen)}
	}
	room := 256
	if c.hasClear {
		room--
	}
	for len(clusters) < min(room, len(c.seen)) {
		slices.SortFunc(clusters, func(a, b cluster) int { return cmp.Or(cmp.Compare(b.misfit, a.misfit), len(b.members)-len(a.members)) })
		low, high := c.split(clusters[0])
		clusters = append(clusters[1:], low, high)
	}
	p := palette{census: c}
	for index, k := range clusters {
		p.colours = append(p.colours, color.RGBA{uint8(k.mean[0] + 0.5), uint8(k.mean[1] + 0.5), uint8(k.mean[2] + 0.5), 255})
		for _, colour := range k.members {
			c.counts[colour] = uint32(index)
		}
	}
	if c.hasClear {
		p.colours = append(p.colours, color.RGBA{})
	}
	return p
}

func (p palette) appendIndices(indices, levels []byte) []byte {
	for ; len(levels) > 0; levels = levels[p.components:] {
		index := len(p.colours) - 1
		if colour, isClear := p.pixel(levels); !isClear {
			index = int(p.counts[colour])
		}
		indices = append(indices, uint8(index))
	}
	return indices
}
