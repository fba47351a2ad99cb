package asmgen_test

import (
	"bytes"
	"go/types"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/passes/asmdecl"

	"github.com/godiderot/diderot/internal/testprogram"
	"github.com/godiderot/diderot/lower"
	"github.com/godiderot/diderot/rt/abi"
)

// vet returns what go vet would say of the assembly, against its declarations.
func vet(t *testing.T, files testprogram.Files) (findings []string) {
	t.Helper()
	checked, err := files.TypeCheck()
	if err != nil {
		t.Fatal(err)
	}
	_, err = asmdecl.Analyzer.Run(&analysis.Pass{
		Fset: checked.Fset, Files: checked.Trees, Pkg: checked.Package, TypesInfo: checked.Info, TypesSizes: types.SizesFor("gc", "amd64"),
		OtherFiles: []string{"test_amd64.s"},
		ReadFile:   func(string) ([]byte, error) { return files.Assembly, nil },
		Report:     func(d analysis.Diagnostic) { findings = append(findings, d.Message) },
	})
	if err != nil {
		t.Fatal(err)
	}
	return findings
}

var (
	// A bare number is allowed only in a LEAQ that steps to the next block.
	bareOffset = regexp.MustCompile(`(?m)^\t(?:[^L/]|L[^E]).* -?\d*\((SI|DX|DI|R15)\).*`)
	definition = regexp.MustCompile(`(?m)^#define (\w+)`)
)

func TestAssemblyFitsItsDeclarations(t *testing.T) {
	for _, p := range testprogram.Conformance(t, "..") {
		files := p.Generate(t, p.Config())
		if files.Assembly == nil {
			continue
		}
		if findings := vet(t, files); findings != nil {
			t.Errorf("%s: %q", p.Name, findings)
		}
		if defined, declared := bytes.Count(files.Assembly, []byte("\nTEXT ")), bytes.Count(files.Declarations, []byte("//go:noescape")); defined != declared {
			t.Errorf("%s: %d routines are defined, and %d declared", p.Name, defined, declared)
		}
		if line := bareOffset.Find(files.Assembly); line != nil {
			t.Errorf("%s: an offset has no name: %s", p.Name, line)
		}
	}
}

const cubicProbe = `input image(3)[] scan; field#2(3)[] F = bspln3 ⊛ scan;
strand S(int k) {
    vec3 x' = [k, 1, 2]; vec3 xα = x'; vec3 xβ = x'; output real y = 0;
    update {
        y = F(x' + xα + xβ); /* \ */ // #define
    }
}
initially [ S(k) | k in 0..9 ];`

func TestVetFindsAWrongDeclaration(t *testing.T) {
	p := testprogram.Lower(t, cubicProbe, lower.Options{})
	files := p.Generate(t, p.Config())
	files.Assembly = bytes.Replace(files.Assembly, []byte("call+0(FP)"), []byte("call+8(FP)"), 1)
	if findings := vet(t, files); len(findings) != 1 {
		t.Errorf("got %q, want one finding", findings)
	}
}

func TestAssemblyNamesThings(t *testing.T) {
	p := testprogram.Lower(t, cubicProbe, lower.Options{})
	assembly := string(p.Generate(t, p.Config()).Assembly)
	for _, want := range []string{"strand_y(SI)", "global_scan_Scale_0_1(DX)", "image_scan_rowBytes(DX)", "real_0p5(DX)", "\t// line 5: y = F(x' + xα + xβ); /* \\ */\n"} {
		if !strings.Contains(assembly, want) {
			t.Errorf("the assembly lacks %q", want)
		}
	}
	defined := map[string]bool{}
	for _, m := range definition.FindAllStringSubmatch(assembly, -1) {
		if defined[m[1]] {
			t.Errorf("%s is defined twice", m[1])
		}
		defined[m[1]] = true
	}
}

// The loop over groups is where a probe spends its time. For 4×4×4 voxels it must load 16 rows for
// each lane of a group, weight each once, and spill nothing.
func TestProbeLoopIsTight(t *testing.T) {
	p := testprogram.Lower(t, cubicProbe, lower.Options{})
	loops := regexp.MustCompile(`(?s)// float32 samples\n.*?\nloop\d+:\n(.*?)JNE +loop`).FindAllSubmatch(p.Generate(t, p.Config()).Assembly, -1)
	if len(loops) != len(abi.VectorISAs) {
		t.Fatalf("found %d loops", len(loops))
	}
	for n, isa := range abi.VectorISAs {
		count := func(pattern string) int { return len(regexp.MustCompile(pattern).FindAll(loops[n][1], -1)) }
		lanes := isa.VectorBytes() / 16
		if loads := count(`V\w+ .*\(R(8|9|10|11)\)`); loads != 16*lanes {
			t.Errorf("%s: %d loads of rows, want %d", isa, loads, 16*lanes)
		}
		if products := count(`VMUL|VFMADD`); products != 16+4 {
			t.Errorf("%s: %d products, want 20", isa, products)
		}
		if stores := count(`(?m)VMOVUPS +[YZ]\d+, .*\)$`); stores != 1 {
			t.Errorf("%s: %d stores, want only that of the sum", isa, stores)
		}
	}
}
