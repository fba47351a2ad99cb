//go:build !linux

package raster

type sparing struct{}

// ReadSparingly leaves it to the system what it reads around the pages that are touched.
func (r *Raster) ReadSparingly() (stop func()) { return func() {} }
