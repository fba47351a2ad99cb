package save

import (
	"math"

	"github.com/godiderot/diderot/rt/internal/format/nrrd"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// BeginList is [Begin] for a list whose size may change until Complete. It also returns nil if
// the header could not be rewritten in place then.
func BeginList(path string, r *raster.Raster, options Options) (Stream, error) {
	if DataFile(path) != "" {
		return beginDetached(path, r, 0, options)
	}
	headerFor := func(count int) []byte {
		sized := *r
		sized.Sizes = []int{count}
		if f, err := choose(path, &sized, options); err == nil {
			return f.header
		}
		return nil // a shorter list may still suit the format
	}
	longest := headerFor(math.MaxInt)
	if _, zipped := Format(path); zipped || longest == nil || len(longest) != len(headerFor(nrrd.ShortListBytes/max(1, r.VoxelBytes())+1)) {
		return nil, nil
	}
	s, err := begin(path, format{}, 0, options)
	if s == nil {
		return nil, err
	}
	return &list{direct: s, final: func() (format, error) { return choose(path, r, options) }, placeholder: longest}, nil
}

// A list holds its samples while they are few, since its header may then be shorter.
type list struct {
	*direct
	final       func() (format, error)
	placeholder []byte // for the header; nil once the file has one
	held        []byte
}

func (l *list) Write(data []byte) (int, error) {
	if l.placeholder != nil && len(l.held)+len(data) <= nrrd.ShortListBytes {
		l.held = append(l.held, data...)
		return len(data), nil
	}
	l.start(l.placeholder)
	return l.direct.Write(data)
}

// start writes a header and what is held, unless that has been done.
func (l *list) start(header []byte) {
	if l.placeholder != nil {
		_, _ = l.direct.Write(header) // Complete returns the first error
		_, _ = l.direct.Write(l.held)
		l.placeholder, l.held = nil, nil
	}
}

func (l *list) Complete() error {
	f, err := l.final()
	if err != nil {
		return err
	}
	isShort := l.placeholder != nil
	l.start(f.header)
	if err := l.direct.Complete(); err != nil || isShort {
		return err
	}
	_, err = l.draft.WriteAt(f.header, 0)
	return err
}
