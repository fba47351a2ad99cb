//go:build !gc || purego

package isa

const hasAssembly = false
