//go:build !unix

package raster

import (
	"errors"
	"os"
)

func mapPages(*os.File, int64, int) ([]byte, error) { return nil, errors.ErrUnsupported }

func unmapPages([]byte) {}
