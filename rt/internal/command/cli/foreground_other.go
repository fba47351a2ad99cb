//go:build !unix

package cli

import "os"

func inBackground(*os.File) bool { return false }
