package zarr

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// maxDepth limits how many folders apart an image and its group may be.
const maxDepth = 4

// image returns n if it is an array or has levels, and otherwise the one such node within it.
func (s *store) image(n *node) (*node, error) {
	for range maxDepth {
		switch ome := n.Attributes.ome(); {
		case n.isArray() || len(ome.Multiscales) > 0:
			return n, nil
		case len(ome.Plate.value.Wells) > 0:
			return nil, fmt.Errorf("this is a plate of %d wells; name one image in it, such as its folder %s",
				len(ome.Plate.value.Wells), raster.Printable(n.folder+below(ome.Plate.value.Wells[0].Path)+"0"))
		}
		members, err := s.members(n)
		if err != nil {
			return nil, err
		}
		if len(members) != 1 {
			return nil, errMembers(members)
		}
		n = members[0]
	}
	return nil, errMembers(nil)
}

// mostNamed is the number of a group's members that a message shows.
const mostNamed = 8

// members returns the first nodes in a group, without those that only annotate an image.
func (s *store) members(group *node) (members []*node, err error) {
	entries, err := s.list(group.folder)
	if err != nil {
		return nil, err
	}
	folders := slices.Clone(entries)
	for _, image := range group.Attributes.ome().Well.value.Images {
		folders = append(folders, below(image.Path))
	}
	slices.Sort(folders)
	for _, folder := range slices.Compact(folders) {
		if !strings.HasSuffix(folder, "/") || folder == "/" || folder == "OME/" || len(members) > mostNamed {
			continue
		}
		member, err := s.node(group.folder + folder)
		if err != nil {
			return nil, err
		}
		if member != nil {
			members = append(members, member)
		}
	}
	return members, nil
}

func errMembers(members []*node) error {
	if len(members) == 0 {
		return errors.New("this Zarr group holds no image; name the folder of an array or of an OME-Zarr image")
	}
	var names []string
	for _, member := range members {
		names = append(names, raster.Printable(strings.TrimSuffix(member.folder, "/")))
	}
	if len(names) > mostNamed {
		names[mostNamed] = "..."
	}
	return fmt.Errorf("this Zarr group holds several images; name one of its folders: %s", strings.Join(names, ", "))
}

// owner returns the image that has the store's own folder as a level, or nil.
func (s *store) owner() (*multiscale, int, error) {
	for up := 1; up < maxDepth; up++ {
		group, err := s.node(strings.Repeat("../", up))
		if group == nil { // the folders around an array need not be Zarr's, or readable
			break
		}
		if err != nil {
			return nil, 0, err
		}
		for _, m := range group.Attributes.ome().Multiscales {
			isHere := func(d dataset) bool {
				return strings.Count(d.folder(), "/") == up && strings.HasSuffix(s.Path, "/"+d.folder())
			}
			if level := slices.IndexFunc(m.Datasets, isHere); level >= 0 {
				return &m, level, nil
			}
		}
	}
	return nil, 0, nil
}
