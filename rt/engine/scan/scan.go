// Package scan lets diderot view reach the part of the runtime that shows an image with no
// program. It is not a stable API.
package scan

import (
	"github.com/godiderot/diderot/rt/internal/command/preview/scan"
	"github.com/godiderot/diderot/rt/internal/command/preview/survey"
	"github.com/godiderot/diderot/rt/internal/format/load"
)

type (
	// A Scan is an image that is ready to be shown.
	Scan = scan.Scan
	// A Description is what the page lays out a Scan by.
	Description = scan.Description
	// A Channel is what is shown of each voxel.
	Channel = survey.Channel
)

// Open reads the image in a file or a folder.
func Open(path string) (*Scan, error) { return scan.Open(path) }

// Path returns the file or the folder in the name of an image, without what that picks.
func Path(name string) string { return load.Path(name) }
