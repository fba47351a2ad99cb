// Command beam draws a volume in an Apache Beam pipeline: one large picture in parts,
// and the frames of a turn around it.
//
//	go -C examples/beam run .
//
// That runs on Prism, within this process. Beam's own flags choose another runner.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	beamlog "github.com/apache/beam/sdks/v2/go/pkg/beam/log"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/beamx"

	"github.com/godiderot/diderot/examples/internal/volumes"
	"github.com/godiderot/diderot/examples/volrend"
	diderot "github.com/godiderot/diderot/rt/beam"
	"github.com/godiderot/diderot/rt/formats"
)

var renderer = diderot.Register(volrend.Run)

func init() { register.DoFn1x2[int, diderot.Job, error](&scene{}) }

// A scene is what the pictures show. As a DoFn, it makes the job for a frame.
type scene struct {
	Volume, Folder string
	Level          *float32 // nil lets the program choose
	Frames         int
}

func (s *scene) job(file string, size int32, turn float64) (diderot.Job, error) {
	in := volrend.DefaultInputs()
	in.Volume, in.Level, in.Width, in.Height = diderot.File(s.Volume), s.Level, size, size
	sin, cos := math.Sincos(2 * math.Pi * turn)
	in.Direction = &[3]float32{float32(sin), float32(-cos), 0.6}
	return renderer.Job(in, diderot.Settings{Outputs: map[string]string{"rgb": s.Folder + "/" + file}})
}

func (s *scene) ProcessElement(frame int) (diderot.Job, error) {
	return s.job(fmt.Sprintf("frame-%03d.png", frame), 320, float64(frame)/float64(s.Frames))
}

func (s *scene) draw(ctx context.Context, size int32, parts int) error {
	pipeline, root := beam.NewPipelineWithRoot()
	poster, err := s.job("poster.png", size, 0)
	if err != nil {
		return err
	}
	if _, err := renderer.Split(root, parts, beam.Create(root, poster)); err != nil {
		return err
	}
	var frames []int
	for i := range s.Frames {
		frames = append(frames, i)
	}
	if _, err := renderer.Each(root, beam.ParDo(root, s, beam.CreateList(root, frames))); err != nil {
		return err
	}
	return beamx.Run(ctx, pipeline)
}

// useKnot gives the scene a volume of its own.
func (s *scene) useKnot() error {
	if strings.Contains(s.Folder, "://") {
		return fmt.Errorf("name a volume that the workers can read with --volume, since %s is not on this machine", s.Folder)
	}
	knot, err := volumes.Knot()
	if err == nil {
		err = os.MkdirAll(s.Folder, 0o777)
	}
	if s.Volume = filepath.Join(s.Folder, "knot.nrrd"); err != nil {
		return err
	}
	return formats.Save(s.Volume, knot)
}

func main() {
	var s scene
	flag.StringVar(&s.Volume, "volume", "", "the image to draw (default: a knot)")
	flag.StringVar(&s.Folder, "out", "pictures", "the folder for the pictures")
	flag.Func("level", "the value on the surface (default: chosen from the image)", func(text string) error {
		level, err := strconv.ParseFloat(text, 32)
		s.Level = new(float32(level))
		return err
	})
	flag.IntVar(&s.Frames, "frames", 12, "the pictures in a turn")
	size := flag.Int("size", 2048, "the poster's width and height")
	parts := flag.Int("parts", 16, "the parts that it is drawn in")
	flag.StringVar(&beamlog.LogLevel, "log", "warn", "what Beam reports: debug, info, warn or error")
	flag.Parse()
	beam.Init() // on a worker, this does not return
	var err error
	if flag.NArg() > 0 || s.Folder == "" || s.Frames < 0 || *size < 1 || *size > math.MaxInt32 {
		err = errors.New("give only flags: a folder for --out, --frames from 0 up, and --size from 1 up")
	} else if s.Volume == "" {
		err = s.useKnot()
	}
	if err == nil {
		err = s.draw(context.Background(), int32(*size), *parts)
	}
	if err != nil {
		log.New(os.Stderr, "", 0).Fatal(err)
	}
	if folder, err := filepath.Abs(s.Folder); err == nil && !strings.Contains(s.Folder, "://") {
		s.Folder = folder
	}
	fmt.Printf("wrote poster.png and %d frames to %s\n", s.Frames, s.Folder)
}
