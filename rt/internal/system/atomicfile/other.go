//go:build !linux

package atomicfile

import (
	"errors"
	"os"
)

func reserve(*os.File, int64) error { return nil }

func openUnnamed(string) *os.File { return nil }

func link(*os.File, string) error { return errors.ErrUnsupported }
