package payload

import "errors"

// A Folder holds the files of one image. Names within it have slashes, and one goroutine at a
// time may call its functions.
type Folder struct {
	// Path ends with the names of the folder and of those around it, each followed by a slash.
	Path string

	// Open opens a plain file, which then counts as read: a run will not write over it.
	Open Opener

	// List returns the entries of a folder within this one, in order of name, or for "" those
	// of this one. A folder's name ends with a slash, both here and in the result.
	List func(folder string) ([]string, error)
}

// ErrNoImage is what the reader of a folder returns if that has no file of its format.
var ErrNoImage = errors.New("the folder has no DICOM slices, no numbered TIFF, PNG, JPEG or PNM slices, and is not Zarr; name an image, or the folder that holds one")
