package tiff

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// forImageJ returns the description of a hyperstack.
func (p *Plan) forImageJ() string {
	var text strings.Builder
	fmt.Fprintf(&text, "ImageJ=1.11a\nimages=%d\nchannels=%d\nslices=%d\n", p.slices*p.pagesInSlice, p.pagesInSlice, p.slices)
	if p.pagesInSlice > 1 {
		text.WriteString("hyperstack=true\nmode=grayscale\n")
	}
	fmt.Fprintf(&text, "unit=%s\nspacing=%v\n", cmp.Or(p.unit.String(), "pixel"), p.spacings[2])
	for axis, letter := range "xyz" { // ImageJ's origin is the index at which the position is 0
		if p.origin[axis] != 0 {
			fmt.Fprintf(&text, "%corigin=%v\n", letter, -p.origin[axis]/p.spacings[axis])
		}
	}
	return text.String()
}

// inOME returns the description as OME-XML, which has no origin.
func (p *Plan) inOME() string {
	unit := map[raster.Unit]string{0: "pixel", raster.Micrometre: "&#181;m", raster.Angstrom: "&#197;", raster.ParseUnit("inch"): "in"}[p.unit]
	var sizes, channels strings.Builder
	for axis, letter := range "XYZ" {
		fmt.Fprintf(&sizes, ` Size%c="%d" PhysicalSize%[1]c="%[3]v" PhysicalSize%[1]cUnit="%[4]s"`,
			letter, [...]int{p.width, p.height, p.slices}[axis], p.spacings[axis], cmp.Or(unit, p.unit.String()))
	}
	for channel := range p.pagesInSlice {
		fmt.Fprintf(&channels, `<Channel ID="Channel:0:%d" SamplesPerPixel="%d"/>`, channel, p.channels)
	}
	return fmt.Sprintf(`<?xml version="1.0" encoding="UTF-8"?><OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06"><Image ID="Image:0">`+
		`<Pixels ID="Pixels:0" DimensionOrder="XYCZT" Type="%s" BigEndian="%t" Interleaved="%t" SizeC="%d" SizeT="1"%s>%s<TiffData IFD="0" PlaneCount="%d"/></Pixels></Image></OME>`,
		cmp.Or(map[raster.Type]string{raster.Float32: "float", raster.Float64: "double"}[p.samples], p.samples.String()),
		raster.IsHostOrder(binary.BigEndian), p.channels > 1, p.pagesInSlice*p.channels, &sizes, &channels, p.slices*p.pagesInSlice)
}
