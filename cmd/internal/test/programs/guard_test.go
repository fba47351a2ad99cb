//go:build linux || darwin

package programs

import (
	"fmt"
	"strings"
	"testing"

	"github.com/godiderot/diderot/cmd/internal/compile"
)

// guardedMain runs a program on images of every sample type, and of sizes around a
// kernel's width, that lie against pages which cannot be read. It prints the least and
// the greatest output. All samples are 7.
const guardedMain = `package program

import (
	"context"
	"fmt"
	"os"
	"slices"
	"syscall"
	"unsafe"

	"github.com/godiderot/diderot/rt"
)

var lo, hi = 7.0, 7.0

func try[T uint8 | int16 | uint16 | float32 | float64](sizes, shape []int) {
	n, page := 1, syscall.Getpagesize()
	for _, size := range slices.Concat(sizes, shape) {
		n *= size
	}
	bytes := n * int(unsafe.Sizeof(T(0)))
	room := (bytes + page - 1) / page * page
	pages, err := syscall.Mmap(-1, 0, room+2*page, 0, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	must(err)
	must(syscall.Mprotect(pages[page:][:room], syscall.PROT_READ|syscall.PROT_WRITE))
	for _, start := range []int{page, page + room - bytes} {
		samples := unsafe.Slice((*T)(unsafe.Pointer(&pages[start])), n)
		for i := range samples {
			samples[i] = 7
		}
		in := DefaultInputs()
		in.Img, err = rt.NewImage(samples, sizes, shape...)
		must(err)
		out, err := Run(context.Background(), in)
		must(err)
		lo, hi = min(lo, float64(slices.Min(out.V))), max(hi, float64(slices.Max(out.V)))
	}
}

func must(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func Main() {
	for _, size := range []int{1, 2, 3, 4, 5, 6, 7, 9, 17} {
		sizes, shape := slices.Repeat([]int{size}, DIM), []int{SHAPE}
		try[uint8](sizes, shape)
		try[int16](sizes, shape)
		try[uint16](sizes, shape)
		try[float32](sizes, shape)
		try[float64](sizes, shape)
	}
	fmt.Printf("%.2f %.2f", lo, hi)
}
`

// Each block of strands stays at one place, so that its lanes read in place if any can.
const roaming = `#version 2.0
input image(DIM)[SHAPE] img;
field#0(DIM)[SHAPE] F = KERNEL ⊛ BORDER(img);
real[] places = {-inf, -1e30, -0.5, 0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5, 8.5, 3e9, inf, nan};
strand S(real a, real b, real c) {
    output real v = 7;
    update {
        real size = |F(POSITION)|/sqrt(COMPONENTS);
        if (size > 1) v = size + 0*exp(size);
        stabilize;
    }
}
create_array { S(a, b, c) | c in places, b in places, a in places, lane in 0..15 }`

// These strands lie along the image's rows, which are then read in whole vectors.
var sweeping = strings.NewReplacer("S(a, b, c) | c in places, b in places, a in places, lane in 0..15", "S(i/2.0 - 3, 2*j - 1, 4*k - 1) | k in 0..5, j in 0..10, i in 0..47").Replace(roaming)

func TestProbesReadOnlyTheirImage(t *testing.T) {
	b := bundle{emulateEvery: 5}
	var programs []program
	for n, c := range []struct {
		dim           int
		shape, kernel string
	}{
		{1, "", "tent"}, {1, "3", "tent"}, {1, "", "bspln5"}, {2, "", "tent"}, {2, "3", "tent"}, {2, "3", "bspln5"}, {2, "5", "ctmr"},
		{3, "", "tent"}, {3, "", "bspln3"}, {3, "", "c4hexic"}, {3, "", "bspln5"}, {3, "3", "bspln3"}, {3, "3,3", "tent"},
	} {
		fill := strings.NewReplacer("DIM", fmt.Sprint(c.dim), "SHAPE", c.shape, "KERNEL", c.kernel, "BORDER", []string{"clamp", "mirror", "wrap"}[n%3],
			"POSITION", []string{1: "a", 2: "[a, b]", 3: "[a, b, c]"}[c.dim], "COMPONENTS", strings.TrimSuffix("1.0*"+strings.ReplaceAll(c.shape, ",", "*"), "*"))
		for _, source := range []string{roaming, sweeping}[:min(c.dim, 2-n%2)] {
			p := b.add(t, fill.Replace(source), precisions[(n+len(programs))%4]...)
			files := b.packages[p.name]
			files[len(files)-1] = compile.File{Name: "export.go", Data: []byte(fill.Replace(guardedMain))}
			programs = append(programs, p)
		}
	}
	b.build(t)
	eachISA(t, func(t *testing.T, isa string) {
		for n, p := range programs {
			if got := p.run(t, isa).stdout; got != "7.00 7.00" {
				t.Errorf("program %d gives values from %s, want only 7", n, got)
			}
		}
	})
}
