package output

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/godiderot/diderot/rt/internal/format/cloud"
	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/atomicfile"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A Cloud is a file of points or lines, which some outputs of the same strands share.
type Cloud struct {
	path    string
	members []*member // the first has the positions
	options save.Options
}

// A member is one output of a Cloud, and the Stream that holds it until all are there.
type member struct {
	Form
	*atomicfile.Spool
	cloud   *Cloud
	strands int
	lengths []int
}

// CloudOf returns the file that some outputs have been given, or nil if it is none of points or
// lines. One of them must have the positions.
func CloudOf(path string, forms ...Form) (*Cloud, error) {
	positions, err := Positions(path, forms)
	if positions == nil {
		return nil, err
	}
	if t := positions.Type; t != nil && !t.IsFloat() {
		return nil, fmt.Errorf("cannot write %s: the positions, %s, must be float32 or float64, and not %s", path, positions.Name, t)
	}
	c := &Cloud{path: path}
	c.members = []*member{{Form: *positions, cloud: c}}
	if err := save.SuitsCloud(path, c.outline()); err != nil {
		return nil, err
	}
	for _, f := range forms {
		if f.Name == positions.Name {
			continue
		}
		if err := c.Add(f); err != nil {
			return nil, err
		}
	}
	return c, nil
}

func (f Form) values() cloud.Values {
	return cloud.Values{Name: f.Name, Stored: raster.Stored{Raster: f.Grid}}
}

// Positions returns the name of the output that has them.
func (c *Cloud) Positions() string { return c.members[0].Name }

// Add puts another output into the file, or returns why that cannot hold it.
func (c *Cloud) Add(f Form) error {
	if f.Dynamic && !c.members[0].Dynamic {
		return fmt.Errorf("cannot write %s: each strand is one point there, which cannot have the sequence %s", c.path, f.Name)
	}
	c.members = append(c.members, &member{Form: f, cloud: c})
	err := save.SuitsCloud(c.path, c.outline())
	if err != nil {
		c.members = c.members[:len(c.members)-1]
	}
	return err
}

// Warn tells of what could put the positions in a wrong place.
func (c *Cloud) Warn(warn func(message string)) {
	if save.HoldsTracts(c.path) && c.members[0].World.Space == "" {
		warn(fmt.Sprintf("warning: no image names the frame that %s is in, so %s takes it to be RAS; --space RAS, LAS or LPS says which it is", c.Positions(), c.path))
	}
}

// outline returns the cloud with no samples.
func (c *Cloud) outline() *cloud.Cloud {
	lead := c.members[0]
	outline := &cloud.Cloud{IsLines: lead.Dynamic, Lengths: lead.lengths, World: lead.World, Range: c.options.Range}
	for _, m := range c.members {
		v := cloud.Values{Name: m.Name, OfLines: lead.Dynamic && !m.Dynamic}
		v.Raster = &raster.Raster{Type: *cmp.Or(m.Type, &m.Grid.Type), Shape: m.Grid.Shape, Kind: m.Grid.Kind, PictureBits: m.Grid.PictureBits}
		outline.Values = append(outline.Values, v)
	}
	outline.Positions, outline.Values = outline.Values[0], outline.Values[1:]
	return outline
}

func (c *Cloud) member(name string) *member {
	return c.members[slices.IndexFunc(c.members, func(m *member) bool { return m.Name == name })]
}

// Begin returns the Stream for the output with this name. Only the Keep of the [Cloud.Positions]
// writes the file, and it must follow all writes to the others.
func (c *Cloud) Begin(name string, options save.Options, room int) Stream {
	m := c.member(name)
	if c.options, m.Spool = options, options.Spool(c.path, min(room, sequencesRoom)); m.Type != nil && *m.Type != m.Grid.Type {
		return &rounder{Stream: m, form: m.Form, path: c.path}
	}
	return m
}

func (m *member) Count(strands int, lengths []int) (err error) {
	if m.lengths, err = memory.Grow(m.lengths, len(lengths)); err == nil {
		m.strands, m.lengths = m.strands+strands, append(m.lengths, lengths...)
	}
	return err
}

// whole returns the cloud with its samples, or why the file cannot hold them.
func (c *Cloud) whole() (whole *cloud.Cloud, err error) {
	whole, lead := c.outline(), c.members[0]
	for i, m := range c.members {
		v := &whole.Positions
		if i > 0 {
			v = &whole.Values[i-1]
		}
		v.Sizes = []int{int(m.Size()) / v.VoxelBytes()}
		if v.Stored, err = save.Spooled(v.Raster, m.Spool); err != nil {
			return nil, err
		}
		if m.strands != lead.strands {
			return nil, fmt.Errorf("cannot write %s: %s is of %d strands, but %s of %d", c.path, lead.Name, lead.strands, m.Name, m.strands)
		}
		for strand, length := range m.lengths {
			if length != lead.lengths[strand] {
				return nil, fmt.Errorf("cannot write %s: strand %d has %d points in %s, but %d values in %s; give that output a file of its own",
					c.path, strand, lead.lengths[strand], lead.Name, length, m.Name)
			}
		}
	}
	return whole, nil
}

// check returns an error unless the file can hold all that has been written to its members.
func (c *Cloud) check() error {
	whole, err := c.whole()
	if err != nil {
		return err
	}
	return save.SuitsCloud(c.path, whole)
}

// moveOut takes a sequence out of the file if it turns out not to have a value for each point. It
// returns the Stream that then has it for another path, or else nil.
func (c *Cloud) moveOut(name, path string) (Stream, error) {
	m := c.member(name)
	if !m.Dynamic || slices.Equal(m.lengths, c.members[0].lengths) {
		return nil, nil
	}
	c.members = slices.DeleteFunc(c.members, func(other *member) bool { return other == m })
	defer m.Discard()
	rounded, _ := m.asWritten(path, c.options) // as the samples in the spool are
	out, err := rounded.Begin(path, c.options, sequencesRoom)
	if err != nil {
		return nil, err
	}
	samples, err := m.Reader()
	if err == nil {
		_, err = io.Copy(out, samples)
	}
	return out, cmp.Or(err, out.Count(m.strands, m.lengths))
}

func (m *member) Keep() error {
	if m != m.cloud.members[0] {
		return nil
	}
	whole, err := m.cloud.whole()
	if err != nil {
		return err
	}
	return save.Cloud(m.cloud.path, whole, m.cloud.options)
}
