// Package samples has the programs of the tests.
package samples

//go:generate go -C ../../../.. tool diderot gen --name Trails rt/beam/internal/samples/trails.diderot
//go:generate go -C ../../../.. tool diderot gen --name Births rt/beam/internal/samples/births.diderot
