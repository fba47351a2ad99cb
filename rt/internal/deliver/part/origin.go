package part

import (
	"fmt"
	"hash"
	"hash/crc32"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A fact is a line of a header.
type fact struct{ key, value string }

// An origin identifies the run that a part is from, so that parts of different runs are not
// merged.
type origin struct {
	program string
	given   []fact // the inputs and the options
	files   []fact // the path and time of each image that is too large for a full checksum
}

// A Fingerprint tells one image from another.
type Fingerprint struct{ contents, file string }

// A Fingerprinter returns the fingerprint of an image.
type Fingerprinter func(*raster.Raster) Fingerprint

// A mapped image of more than maxRead bytes would take too long to checksum. It is identified
// by its file's path and time, and by the checksum of a few evenly spaced spots.
const (
	maxRead   = 64 << 20
	spots     = 32
	spotBytes = 1 << 10
)

func newChecksum() hash.Hash32 { return crc32.New(crc32.MakeTable(crc32.Castagnoli)) }

// FingerprintOf returns the fingerprint of an image.
func FingerprintOf(r *raster.Raster) (f Fingerprint) {
	defer runtime.KeepAlive(r)
	sum := newChecksum() // which cannot fail
	_, _ = fmt.Fprintln(sum, r.Kind, r.Loose, r.Space, r.Origin, r.Directions, r.Unit)
	if path, modified := r.File(); path != "" && len(r.Data) > maxRead {
		if strings.Contains(r.Name, "://") { // the path is that of a worker's copy
			path = r.Name
		}
		f.file = fmt.Sprintf("%q of %s", path, modified.UTC().Format(time.RFC3339Nano))
		for spot := range spots {
			sum.Write(r.Data[(len(r.Data)-spotBytes)/(spots-1)*spot:][:spotBytes])
		}
	} else {
		sum.Write(r.Data)
	}
	f.contents = fmt.Sprintf("%s of %s %s with the checksum %08x", r.DiderotType(), raster.FormatSizes(r.Sizes), r.Type, sum.Sum32())
	return f
}

func originOf(p *program.Program, args []program.Argument, options program.Options, fingerprint Fingerprinter) (o origin, err error) {
	o.program = fmt.Sprintf("%q with the digest %s", p.Source, p.Digest)
	for i, in := range p.Inputs {
		arg := args[i]
		if !arg.Set && in.File != "" && !in.IsSpared(program.GivenIn(args)) {
			if arg.Raster, err = arg.Files.File(in.File); err != nil {
				return o, err
			}
		}
		if arg.Raster == nil {
			o.given = append(o.given, fact{inputKey + in.Name, brief(p, in, arg)})
			continue
		}
		f := fingerprint(arg.Raster)
		if o.given = append(o.given, fact{inputKey + in.Name, f.contents}); f.file != "" {
			o.files = append(o.files, fact{fileKey + in.Name, f.file})
		}
	}
	space := "that of each image"
	if options.Space != "" {
		space = raster.Initials(options.Space)
	}
	o.given = append(o.given, fact{limitKey, strconv.Itoa(options.Limit)}, fact{spaceKey, space})
	return o, nil
}

// brief returns a value as a short line.
func brief(p *program.Program, in abi.Input, arg program.Argument) string {
	const mostWords, mostBytes = 16, 200
	if !arg.Set && in.Formula != "" {
		return "its computed default"
	}
	text, n := fmt.Sprintf("%q", arg.Strings), len(arg.Words)+len(arg.Strings)
	if in.Type.Kind != abi.String {
		text = "[" + strings.Join(p.Format(in.Type.Kind, arg.Words[:min(n, mostWords)]), " ") + "]"
	}
	switch {
	case n > mostWords || len(text) > mostBytes:
		sum := newChecksum() // which cannot fail
		sum.Write([]byte(text))
		sum.Write(raster.Bytes(arg.Words))
		return fmt.Sprintf("%d values with the checksum %08x", n, sum.Sum32())
	case n == 1:
		return text[1 : len(text)-1]
	}
	return text
}
