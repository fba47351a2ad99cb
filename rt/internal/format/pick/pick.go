// Package pick reads the end of a name such as scan.nii#volume=3, which picks a part of what a
// file or a folder holds.
package pick

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// A Choice is what a name picks. A reader that follows a field clears it, and [Choice.Apply]
// sees to the others.
type Choice struct {
	Series                 string // of a DICOM study, or ""
	Level, Volume, Channel *int   // from 0, or nil
}

// Cut returns a name without its choice, and the text of that. The text is "" if there is none.
func Cut(name string) (path, choice string) {
	if i := strings.LastIndex(name, "#"); i > 0 && strings.Contains(name[i:], "=") && !strings.ContainsAny(name[i:], `/\`) {
		return name[:i], name[i+1:]
	}
	return name, ""
}

// Parse reads a text such as "level=2,channel=0".
func Parse(text string) (c Choice, err error) {
	numbers := map[string]**int{"level": &c.Level, "volume": &c.Volume, "channel": &c.Channel}
	for item := range strings.SplitSeq(text, ",") {
		key, value, _ := strings.Cut(item, "=")
		switch field := numbers[key]; {
		case key != "series" && field == nil:
			return c, fmt.Errorf("%q picks nothing; after # write series=, level=, volume= or channel=, with commas between them", item)
		case value == "":
			return c, fmt.Errorf("%s has no value", key)
		case key == "series" && c.Series != "" || field != nil && *field != nil:
			return c, fmt.Errorf("%s is given twice", key)
		case key == "series":
			c.Series = value
		default:
			n, err := strconv.Atoi(value)
			if err != nil || n < 0 {
				return c, fmt.Errorf("the %s %q is not a whole number from 0 up", key, value)
			}
			*field = &n
		}
	}
	return c, nil
}

// Apply returns the part of r that is left to pick.
func (c Choice) Apply(r *raster.Raster) (_ *raster.Raster, err error) {
	switch {
	case c.Series != "":
		return nil, errors.New("only a folder of DICOM files has a series to pick")
	case c.Level != nil:
		return nil, errors.New("only OME-Zarr has a level to pick")
	}
	if c.Volume != nil {
		r, err = r.Volume(*c.Volume)
	}
	if c.Channel != nil && err == nil {
		r, err = r.Channel(*c.Channel)
	}
	return r, err
}
