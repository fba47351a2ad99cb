//go:build !linux

package main

import (
	"math"
	"os"
)

func pin(int) error { return nil }

func peakBytes(*os.ProcessState) float64 { return math.NaN() }
