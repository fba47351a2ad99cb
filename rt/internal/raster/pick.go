package raster

import (
	"fmt"
	"runtime/debug"

	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// CheckPick returns an error unless an image that has count volumes, channels or levels has the
// one with this index.
func CheckPick(what string, index, count int) error {
	switch {
	case index >= 0 && index < count:
		return nil
	case count == 1:
		return fmt.Errorf("there is no %s %d, since the image has only %[1]s 0", what, index)
	}
	return fmt.Errorf("there is no %s %d, since the image has the %[1]ss 0 to %[3]d", what, index, count-1)
}

// Volume returns one volume of a series. If r's file does not say what its components are, the
// volumes are their first axis, or else the last of more than three grid axes.
func (r *Raster) Volume(index int) (*Raster, error) {
	out, count, run := *r, 1, r.Components()
	switch last := len(r.Sizes) - 1; {
	case r.Volumes > 0:
		count, run = r.Volumes, run/r.Volumes
		for len(out.Shape) > 0 && product(out.Shape) > run {
			out.Shape = out.Shape[1:]
		}
	case len(r.Shape) > 0 && (r.Kind == "" || r.Kind == "list"):
		count, run, out.Shape = r.Shape[0], product(r.Shape[1:]), r.Shape[1:]
	case last >= 3:
		count, run = r.Sizes[last], r.Len()/max(1, r.Sizes[last])
		out.dropAxis(last)
	}
	if err := CheckPick("volume", index, count); err != nil && count == 1 && r.Components() > 1 {
		return nil, r.errorf("%w; its %d components are channels", err, r.Components())
	} else if err != nil {
		return nil, r.errorf("%w", err)
	}
	if out.Volumes = 1; count > 1 {
		out.Kind = r.VolumeKind
	}
	return out.everyNth(index, count, run)
}

// Channel returns one of the components of each volume, counted row by row. If r's file does not
// say which axes are the grid, the channels are the first of three or more.
func (r *Raster) Channel(index int) (*Raster, error) {
	if r.Loose && len(r.Shape) == 0 && len(r.Sizes) >= 3 {
		r = r.regroup(1)
	}
	out, count := *r, r.Components()/max(1, r.Volumes)
	if err := CheckPick("channel", index, count); err != nil {
		return nil, r.errorf("%w", err)
	}
	for len(out.Shape) > 0 && product(out.Shape) > max(1, r.Volumes) {
		out.Shape = out.Shape[:len(out.Shape)-1]
	}
	if count > 1 { // what is left of a voxel has no direction
		out.Kind, out.VolumeKind, out.StoredIn, out.Displacements = "", "", "", false
		if out.Undirected = len(out.Shape) > 0; out.Undirected {
			out.Kind = "list"
		}
	}
	return out.everyNth(index, count, 1)
}

// everyNth takes r's samples in runs of this length, and keeps one of every count runs.
func (r *Raster) everyNth(index, count, run int) (_ *Raster, err error) {
	if count == 1 {
		return r, nil
	}
	data, err := memory.Make[byte](len(r.Data) / count)
	if err != nil {
		return nil, r.errorf("%w", err)
	}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer CatchFault(&err)
	if size := run * r.Type.Size(); run > 1 {
		for at := 0; at < len(data); at += size {
			copy(data[at:at+size], r.Data[at*count+index*size:])
		}
	} else if len(data) > 0 {
		r.gather(data, index, []stride{{r.Len() / count, count}})
	}
	return r.with(r.Type, data), nil
}
