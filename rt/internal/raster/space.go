package raster

import (
	"fmt"
	"strings"
)

// The anatomical frames. Each name gives the directions in which x, y and z grow.
const (
	RAS = "right-anterior-superior"
	LAS = "left-anterior-superior"
	LPS = "left-posterior-superior"
)

// ParseSpace returns the anatomical frame with this name, which may be spelled
// in full or by its initials, in any letter case.
func ParseSpace(name string) (string, error) {
	switch strings.ToLower(name) {
	case "ras", RAS:
		return RAS, nil
	case "las", LAS:
		return LAS, nil
	case "lps", LPS:
		return LPS, nil
	}
	return "", fmt.Errorf("unknown space %q; use RAS, LAS or LPS", name)
}

// Anatomical reports whether o's frame is RAS, LAS or LPS.
func (o Orientation) Anatomical() bool {
	return o.Space == RAS || o.Space == LAS || o.Space == LPS
}
