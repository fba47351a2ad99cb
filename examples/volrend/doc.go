// Package volrend draws isosurfaces. All of it but this file is generated from
// volrend.diderot.
package volrend

//go:generate go tool diderot gen volrend.diderot
