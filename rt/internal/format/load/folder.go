package load

import (
	"io/fs"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/format/pick"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// readFolder reads the image that a folder holds.
func (s FileSystem) readFolder(name string, choice *pick.Choice) (*raster.Raster, error) {
	return s.readStudy(name, choice)
}

func (s FileSystem) folder(name string) payload.Folder {
	open := s.opener(name + "/")
	return payload.Folder{
		Open: func(file string) (fs.File, error) {
			s.use(s.Join(name+"/", file))
			return open(file)
		},
		List: func(folder string) ([]string, error) {
			return s.List(s.Join(name+"/", strings.TrimSuffix(folder, "/")))
		},
	}
}
