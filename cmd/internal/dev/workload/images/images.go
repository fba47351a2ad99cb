// Package images makes the benchmarks' inputs. Every image is synthetic and the
// same on each run. The volumes cover about [-1,1]³ of world space at either size,
// so one camera suits both.
package images

import "fmt"

// A dataset is an image's samples per axis at both sizes, and its maker.
type dataset struct {
	full, tiny []int
	build      func(size []int) *image
}

var datasets = map[string]dataset{
	"ct.nrrd":        {[]int{256, 224, 192}, []int{44, 40, 40}, chest},
	"vessels.nrrd":   {[]int{128, 128, 128}, []int{32, 32, 32}, vessels},
	"dodeca.nrrd":    {[]int{128, 128, 128}, []int{28, 28, 28}, dodecahedron},
	"flow3.nrrd":     {[]int{96, 96, 96}, []int{22, 22, 22}, knottedVortex},
	"stress.nrrd":    {[]int{64, 64, 64}, []int{16, 16, 16}, pointLoads},
	"dti.nrrd":       {[]int{80, 80, 80}, []int{16, 16, 16}, fibres},
	"flow2.nrrd":     {[]int{768, 384}, []int{64, 32}, vortexStreet},
	"noise.nrrd":     {[]int{512, 512}, []int{48, 48}, noise},
	"curvature.nrrd": {[]int{64, 64}, []int{16, 16}, curvatureColours},
	"diverge.nrrd":   {[]int{256}, []int{33}, divergingColours},
	"heat.nrrd":      {[]int{256}, []int{33}, heatColours},
}

// NRRD returns the file of this name. Tests use the tiny size.
func NRRD(name string, tiny bool) ([]byte, error) {
	m, err := named(name, tiny)
	if err != nil {
		return nil, err
	}
	return m.nrrd(), nil
}

// InIndexSpace is like [NRRD], but voxel i is at i, as tools for plain arrays assume.
func InIndexSpace(name string, tiny bool) ([]byte, error) {
	m, err := named(name, tiny)
	if err != nil {
		return nil, err
	}
	m.origin, m.axes = vec{}, [3]vec{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	return m.nrrd(), nil
}

func named(name string, tiny bool) (*image, error) {
	d, ok := datasets[name]
	switch {
	case !ok:
		return nil, fmt.Errorf("there is no image named %s", name)
	case tiny:
		return d.build(d.tiny), nil
	}
	return d.build(d.full), nil
}
