//go:build !amd64 || !gc || purego

package main

func widest() vectors { return noVectors }
