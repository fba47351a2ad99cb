package raster

// Handle is the underlying type of rt.Image. Its field is out of reach of
// anyone who cannot import this package.
type Handle struct{ r *Raster }

type handle interface{ ~struct{ r *Raster } }

// Of returns the raster of an *rt.Image, or nil if img is nil. The zero Image
// has a raster with no axes, which fits no type.
func Of[I handle](img *I) *Raster {
	if img == nil {
		return nil
	}
	if r := Handle(*img).r; r != nil {
		return r
	}
	return &Raster{}
}

// Wrap returns r as an *rt.Image.
func Wrap[I handle](r *Raster) *I {
	img := I(Handle{r})
	return &img
}
