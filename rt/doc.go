// Package rt is what a Go program needs beside a package that diderot has
// generated: images to pass in, and options for a run.
//
//	scan, err := rt.LoadImage("head.nrrd")
//	…
//	in := volrend.DefaultInputs()
//	in.Scan = scan
//	out, err := volrend.Run(ctx, in, rt.Workers(4))
//
// A run uses AVX-512, AVX2 or NEON where the CPU has it, and portable Go elsewhere. The
// environment variable DIDEROT_ISA, set to go, avx2, avx512 or neon, overrides that.
package rt
