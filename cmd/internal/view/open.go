package view

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/rt/engine/scan"
)

// openIfImage returns the image at a path, or nil if that is for the compiler to read. A file
// that is neither gets the error of the one that it resembles.
func openIfImage(path string) (*scan.Scan, error) {
	info, err := os.Stat(scan.Path(path))
	isThere := err == nil // if not, it may be a program that comes with the compiler
	if !isThere || !info.IsDir() && (!info.Mode().IsRegular() || strings.EqualFold(filepath.Ext(path), ".diderot")) {
		return nil, nil
	}
	image, err := scan.Open(path)
	if err != nil && resemblesSource(path) {
		return nil, nil
	}
	return image, err
}

// sourceLine matches lines that nearly every program has, and that no header or table starts with.
var sourceLine = regexp.MustCompile(`(?m)^\W*(#version\s|//|/\*|(const|function|import|input|output|strand)\s+[\w"])|;\s*(input|output|strand)\s+\w`)

func resemblesSource(path string) bool {
	src, err := compile.Read(path)
	isHeader := strings.HasPrefix(src.Text, "NRRD") || strings.Contains(src.Text, "\nNDims")
	return err == nil && !isHeader && !strings.ContainsRune(src.Text, 0) && sourceLine.MatchString(src.Text)
}
