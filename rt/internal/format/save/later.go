package save

import (
	"io"

	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/atomicfile"
)

// Later returns a Stream that writes the file only once it has all the samples. It holds up to
// room bytes of them in memory, and more in a temporary file. The sizes of r may change until
// then. If r already has its data, nothing need be written to the Stream.
func Later(path string, r *raster.Raster, options Options, room int) Stream {
	s := &spooled{Spool: options.Spool(path, room), outline: r, frames: FramesOf(path)}
	s.file = pending{path: path, options: options, encode: func(w io.Writer) error {
		stored, err := Spooled(s.outline, s.Spool)
		if err != nil {
			return err
		}
		return Encode(w, path, stored, options)
	}}
	return s
}

// Spooled returns a raster like outline whose samples are in a spool, unless outline has its own.
func Spooled(outline *raster.Raster, spool *atomicfile.Spool) (s raster.Stored, err error) {
	s.Raster = new(*outline)
	if data, ok := spool.Bytes(); !ok {
		s.From, err = spool.Reader()
	} else if s.Data == nil {
		s.Data = data
	}
	return s, err
}

type spooled struct {
	*atomicfile.Spool
	outline *raster.Raster
	file    pending
	frames  *Frames // if not nil, they take the file's place. They are too many to wait as drafts
}

func (s *spooled) Complete() error {
	if s.frames != nil {
		return nil
	}
	err := s.file.Complete()
	if s.file.draft != nil {
		s.Spool.Discard()
	}
	return err
}

func (s *spooled) Keep() error {
	if s.frames == nil {
		return s.file.Keep()
	}
	stored, err := Spooled(s.outline, s.Spool)
	if err != nil {
		return err
	}
	return s.frames.write(s.file.path, stored, s.file.options)
}

func (s *spooled) Discard() {
	s.Spool.Discard()
	s.file.Discard()
}

// A pending is a file that encode writes in one go. Its methods are those of a [Stream].
type pending struct {
	path    string
	options Options
	encode  func(io.Writer) error
	draft   *atomicfile.Draft // stays nil for a device or a pipe
}

func (p *pending) Complete() (err error) {
	if p.draft, err = p.options.Begin(p.path, 0); p.draft == nil {
		return err
	}
	return p.encode(p.draft)
}

func (p *pending) Keep() error {
	if p.draft == nil {
		return p.options.Write(p.path, p.encode)
	}
	return p.draft.End(nil)
}

func (p *pending) Discard() {
	if p.draft != nil {
		p.draft.Discard()
	}
}
