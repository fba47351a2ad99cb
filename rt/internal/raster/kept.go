package raster

import (
	"context"
	"sync"
)

// conversions caches the samples of one raster, converted to other types.
type conversions struct {
	mutex sync.Mutex
	of    []byte
	from  Type
	data  map[Type][]byte
}

// KeepConversions makes [Raster.ConvertOnce] cache its results. The caller promises that r's
// samples will never change.
func (r *Raster) KeepConversions() {
	r.kept = &conversions{of: r.Data, from: r.Type, data: map[Type][]byte{}}
}

// ConvertedBytes returns the size of the conversions that r keeps.
func (r *Raster) ConvertedBytes() (n int) {
	if r.kept == nil {
		return 0
	}
	r.kept.mutex.Lock()
	defer r.kept.mutex.Unlock()
	for _, data := range r.kept.data {
		n += len(data)
	}
	return n
}

// ConvertOnce is [Raster.Convert], but after [Raster.KeepConversions] all calls share
// one result, also those on other views of the same samples.
func (r *Raster) ConvertOnce(ctx context.Context, to Type) (*Raster, error) {
	k := r.kept
	if to == r.Type || k == nil || k.from != r.Type || len(k.of) != len(r.Data) || len(r.Data) == 0 || &k.of[0] != &r.Data[0] {
		return r.Convert(ctx, to)
	}
	k.mutex.Lock()
	defer k.mutex.Unlock()
	if k.data[to] == nil {
		converted, err := r.Convert(ctx, to)
		if err != nil {
			return nil, err
		}
		k.data[to] = converted.Data
	}
	return r.with(to, k.data[to]), nil
}
