// Package raster holds images as the runtime sees them: typed samples on an
// oriented grid. It knows no file format.
//
// Packages under rt cross the public API with two functions:
//
//	r := raster.Of(img)             // *rt.Image to *Raster
//	img := raster.Wrap[rt.Image](r) // *Raster to *rt.Image
//
// A Raster is not changed once it is built. Methods that give another view of
// it return a new Raster, which shares the samples where it can.
//
// Data may be a read-only mapping of a file, which ends when no Raster that
// shares it is reachable. Whoever holds a slice of Data must keep the Raster
// alive too, with [runtime.KeepAlive].
package raster
