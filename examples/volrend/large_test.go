//go:build unix

package volrend

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/godiderot/diderot/rt"
)

const blobEdge = 64

// blob returns a cube of voxels with an ellipsoid in it, and zeros around that.
func blob(radius float64) (voxels []byte) {
	for i := range blobEdge * blobEdge * blobEdge {
		x, y, z := float64(i%blobEdge)-32, float64(i/blobEdge%blobEdge)-32, float64(i/blobEdge/blobEdge)-32
		voxels = append(voxels, byte(min(255, max(0, 128+30*(radius-math.Sqrt(x*x+1.5*y*y+2*z*z))))))
	}
	return voxels
}

func TestAVolumeOver8GiB(t *testing.T) {
	const edge = 2100
	if math.MaxInt == math.MaxInt32 {
		t.Skip("not run: addresses have 32 bits")
	}
	// The blobs start before byte 2³², after it, and after byte 2³³.
	blobs := []struct {
		corner int64
		voxels []byte
	}{{100, blob(14)}, {1100, blob(19)}, {edge - blobEdge, blob(24)}}
	path, header := filepath.Join(t.TempDir(), "large.nrrd"), fmt.Sprintf("NRRD0004\ntype: uchar\ndimension: 3\nsizes: %d %[1]d %[1]d\nencoding: raw\n\n", edge)
	f, err := os.Create(path)
	if err == nil {
		_, err = f.WriteString(header)
	}
	for _, b := range blobs {
		for row := int64(0); row < blobEdge*blobEdge && err == nil; row++ {
			_, err = f.WriteAt(b.voxels[row*blobEdge:][:blobEdge], int64(len(header))+((b.corner+row/blobEdge)*edge+b.corner+row%blobEdge)*edge+b.corner)
		}
	}
	large, loadErr := rt.LoadImage(path)
	if err := errors.Join(err, f.Close(), loadErr); err != nil {
		t.Fatal(err)
	}
	draw := func(t *testing.T, volume *rt.Image, corner int64) [][3]float32 {
		in, c := DefaultInputs(), float32(corner+32)
		in.Volume, in.Level, in.Width, in.Height, in.At, in.Eye = volume, new(float32(128)), 64, 64, &[3]float32{c, c, c}, &[3]float32{c + 85, c - 117, c + 80}
		in.Direction = in.Eye // with the whole camera given, the run need not search the volume for its object
		out, err := Run(t.Context(), in, rt.Strict())
		if err != nil && strings.Contains(err.Error(), "this CPU lacks") {
			t.Skip(err)
		}
		if err != nil {
			t.Fatal(err)
		}
		return out.Rgb
	}
	for _, isa := range []string{"go", "avx2", "avx512", "neon"} {
		t.Run(isa, func(t *testing.T) {
			t.Setenv("DIDEROT_ISA", isa)
			for _, b := range blobs {
				alone, _ := rt.NewImage(b.voxels, []int{blobEdge, blobEdge, blobEdge}) // the sizes are right
				got, want := draw(t, large, b.corner), draw(t, alone, 0)
				if len(slices.DeleteFunc(slices.Clone(want), func(rgb [3]float32) bool { return rgb[0] < rgb[2] })) < len(want)/16 {
					t.Fatal("the blob is out of sight")
				}
				// A position near 2,000 is rounded to 1/8,000 of a voxel, so a ray may graze the blob in only one.
				wrong := 0
				for i := range want {
					if !(math.Abs(float64(got[i][0]-want[i][0])) < 5e-3) {
						wrong++
					}
				}
				if wrong > 2 {
					t.Errorf("at %d, %d pixels are not those of the blob alone", b.corner, wrong)
				}
			}
		})
	}
	var memory runtime.MemStats
	if runtime.ReadMemStats(&memory); memory.HeapSys > 200e6 {
		t.Errorf("the heap has reached %d bytes", memory.HeapSys)
	}
}
