// Package volrend draws isosurfaces. Its code comes from volrend.diderot.
package volrend

//go:generate go tool diderot gen volrend.diderot
