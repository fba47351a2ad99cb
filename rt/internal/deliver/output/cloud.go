package output

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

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

// Positions picks the output that has them, by its type and, of several, by its name. It returns
// nil if the file would hold no points or lines.
func Positions(path string, forms []Form) (*Form, error) {
	// VTK's legacy format has images too, and an array of several axes is one.
	isNoImage := func(f Form) bool {
		return f.Dynamic || f.Grid.List || len(f.Grid.Sizes) == 1 && f.values().CanBePositions()
	}
	if format, _ := save.Format(path); len(forms) == 0 || !save.HoldsClouds(path) || format == ".vtk" && !slices.ContainsFunc(forms, isNoImage) {
		return nil, nil
	}
	left := slices.DeleteFunc(slices.Clone(forms), func(f Form) bool { return !f.values().CanBePositions() })
	if len(left) == 0 {
		return nil, fmt.Errorf("cannot write %s: points need an output that is a vec2 or a vec3, and lines a sequence of those, but it has only %s", path, namesOf(forms))
	}
	for _, isLikelier := range []func(Form) bool{
		func(f Form) bool { return f.values().Role() == cloud.Data },
		func(f Form) bool { return f.Dynamic },
		func(f Form) bool {
			return slices.Contains(strings.Fields("p x pos position positions point points path tract line"), strings.ToLower(f.Name))
		},
	} {
		if slices.ContainsFunc(left, isLikelier) {
			left = slices.DeleteFunc(left, func(f Form) bool { return !isLikelier(f) })
		}
	}
	if len(left) > 1 {
		return nil, fmt.Errorf("cannot write %s: each of %s could have the positions; call that output pos, or name the file for it alone, as in -o-%s %[1]s", path, namesOf(left), left[0].Name)
	}
	return &left[0], nil
}

func namesOf(forms []Form) string {
	var names []string
	for _, f := range forms {
		names = append(names, f.Name)
	}
	return strings.Join(names, ", ")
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
	if format, _ := save.Format(c.path); (format == ".tck" || format == ".trk") && c.members[0].World.Space == "" {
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

// Begin returns the Stream for the output with this name. Only the Keep of the [Cloud.Positions]
// writes the file, and it must follow all writes to the others.
func (c *Cloud) Begin(name string, options save.Options, room int) Stream {
	m := c.members[slices.IndexFunc(c.members, func(m *member) bool { return m.Name == name })]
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

func (m *member) Keep() (err error) {
	c := m.cloud
	if m != c.members[0] {
		return nil
	}
	whole := c.outline()
	for i, other := range c.members {
		v := &whole.Positions
		if i > 0 {
			v = &whole.Values[i-1]
		}
		v.Sizes = []int{int(other.Size()) / v.VoxelBytes()}
		if v.Stored, err = save.Spooled(v.Raster, other.Spool); err != nil {
			return err
		}
		if other.strands != m.strands {
			return fmt.Errorf("cannot write %s: %s is of %d strands, but %s of %d", c.path, m.Name, m.strands, other.Name, other.strands)
		}
		for strand, length := range other.lengths {
			if length != m.lengths[strand] {
				return fmt.Errorf("cannot write %s: strand %d has %d points in %s, but %d values in %s; give that output a file of its own",
					c.path, strand, m.lengths[strand], m.Name, length, other.Name)
			}
		}
	}
	return save.Cloud(c.path, whole, c.options)
}
