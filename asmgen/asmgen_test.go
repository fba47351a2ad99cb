package asmgen_test

import (
	"bytes"
	"fmt"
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
func vet(t *testing.T, arch abi.Arch, files testprogram.Files) (findings []string) {
	t.Helper()
	checked, err := files.TypeCheck()
	if err != nil {
		t.Fatal(err)
	}
	var withArguments []byte // the other lines would only take time
	for line := range bytes.Lines(files.Assembly) {
		if bytes.HasPrefix(line, []byte("TEXT")) || bytes.Contains(line, []byte("P)")) {
			withArguments = append(withArguments, line...)
		}
	}
	_, err = asmdecl.Analyzer.Run(&analysis.Pass{
		Fset: checked.Fset, Files: checked.Trees, Pkg: checked.Package, TypesInfo: checked.Info, TypesSizes: types.SizesFor("gc", string(arch)),
		OtherFiles: []string{"test_" + string(arch) + ".s"},
		ReadFile:   func(string) ([]byte, error) { return withArguments, nil },
		Report:     func(d analysis.Diagnostic) { findings = append(findings, d.Message) },
	})
	if err != nil {
		t.Fatal(err)
	}
	return findings
}

var (
	definition = regexp.MustCompile(`(?m)^#define (\w+)`)
	bareOffset = map[abi.Arch]*regexp.Regexp{
		abi.AMD64: regexp.MustCompile(` -?\d*\((SI|DX|DI|R15)\)`),
		abi.ARM64: regexp.MustCompile(` \$?-?\d*\(R[0-3]\)`),
	}
	// Go, or one of the systems that it runs on, keeps these for itself.
	reservedRegister = map[abi.Arch]*regexp.Regexp{
		abi.AMD64: regexp.MustCompile(`[ (](BP|SP)\b`),
		abi.ARM64: regexp.MustCompile(`[ (\[,]([Rxw](18|27|28|29|30|31)|g|RSP)\b`),
	}
)

func TestAssemblyKeepsGosRules(t *testing.T) {
	programs := testprogram.Conformance(t, "..")
	for _, arch := range abi.Archs {
		instructions := map[string]bool{} // each is checked once, though it comes up often
		for _, p := range programs {
			files := p.GenerateFor(t, arch, p.Config())
			if files.Assembly == nil {
				continue
			}
			for line := range strings.Lines(string(files.Assembly)) {
				instructions[line] = line[0] == '\t' && !strings.HasPrefix(line, "\t//")
			}
			if findings := vet(t, arch, files); findings != nil {
				t.Errorf("%s on %s: %q", p.Name, arch, findings)
			}
			if defined, declared := bytes.Count(files.Assembly, []byte("\nTEXT ")), bytes.Count(files.Declarations, []byte("//go:noescape")); defined != declared {
				t.Errorf("%s on %s: %d routines are defined, and %d declared", p.Name, arch, defined, declared)
			}
		}
		for line, isInstruction := range instructions {
			if isInstruction && bareOffset[arch].MatchString(line) {
				t.Fatalf("an offset has no name: %s", line)
			}
			if isInstruction && reservedRegister[arch].MatchString(line) {
				t.Fatalf("a register is reserved: %s", line)
			}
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
	if findings := vet(t, abi.AMD64, files); len(findings) != 1 {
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
	if len(loops) != len(abi.AMD64.ISAs()) {
		t.Fatalf("found %d loops", len(loops))
	}
	for n, isa := range abi.AMD64.ISAs() {
		count := func(pattern string) int { return len(regexp.MustCompile(pattern).FindAll(loops[n][1], -1)) }
		lanes := isa.VectorBytes() / 16
		if loads := count(`V(MOVUPS|INSERTF\w+) +(\$\d, )?\(\w+\)(\(\w+\*[124]\))?,`); loads != 16*lanes {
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

// With NEON each lane is written out. It multiplies by a lane of the weights, and so moves none.
func TestNEONProbeIsTight(t *testing.T) {
	p := testprogram.Lower(t, cubicProbe, lower.Options{})
	ofFloats := regexp.MustCompile(`(?s)// float32 samples\n(.*?)ld4`).FindSubmatch(p.GenerateFor(t, abi.ARM64, p.Config()).Assembly)
	if ofFloats == nil {
		t.Fatal("no structured load follows the sums")
	}
	lanes := regexp.MustCompile(`(?s)TBZ.*?\n(.*?)\n\nskip`).FindAllSubmatch(ofFloats[1], -1)
	if len(lanes) != 4 {
		t.Fatalf("found %d lanes", len(lanes))
	}
	for n, lane := range lanes {
		const loads, products, others = 16, 16 + 4, 1 + 3 + 1 // those read an address, step through the planes, and store the sum
		byLane := bytes.Count(lane[1], fmt.Appendf(nil, ".s[%d]", n))
		if all := bytes.Count(lane[1], []byte("\n")) + 1; byLane != products || all != loads+products+others {
			t.Errorf("lane %d has %d instructions, of which %d multiply by it:\n%s", n, all, byLane, lane[1])
		}
	}
}
