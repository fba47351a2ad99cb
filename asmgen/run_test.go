package asmgen_test

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"golang.org/x/sys/cpu"

	"github.com/godiderot/diderot/gogen"
	"github.com/godiderot/diderot/internal/armtest"
	"github.com/godiderot/diderot/internal/testprogram"
	"github.com/godiderot/diderot/lower"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// operands is the state that a strand starts its step with.
type operands struct {
	a, b float64
	m, n int64
}

func indicator(holds bool) float64 { return choose(holds, 1.0, 0) }

func choose[T float64 | int64](holds bool, x, y T) T {
	if holds {
		return x
	}
	return y
}

var negativeZero, signalling = math.Copysign(0, -1), math.Float64frombits(0x7ff4 << 48) // a conversion to float32 quiets that NaN

// statements each set the real y. The operands are small and dyadic, so all but a quotient and a root are exact.
var statements = []struct {
	source string
	want   func(o operands) float64
}{
	{"y = a + b;", func(o operands) float64 { return o.a + o.b }},
	{"y = a - b;", func(o operands) float64 { return o.a - o.b }},
	{"y = a / b;", func(o operands) float64 { return o.a / o.b }},
	{"y = -a;", func(o operands) float64 { return -o.a }},
	{"y = |a|;", func(o operands) float64 { return math.Abs(o.a) }},
	{"y = a*b + a;", func(o operands) float64 { return o.a*o.b + o.a }},
	{"y = a*a - b;", func(o operands) float64 { return o.a*o.a - o.b }},
	{"y = a - b*b;", func(o operands) float64 { return o.a - o.b*o.b }},
	{"y = min(a, b);", func(o operands) float64 { return choose(o.b < o.a, o.b, o.a) }},
	{"y = max(a, b);", func(o operands) float64 { return choose(o.a < o.b, o.b, o.a) }},
	// NEON has other instructions for these, if one operand is a constant.
	{"y = min(1, a);", func(o operands) float64 { return choose(o.a < 1, o.a, 1) }},
	{"y = min(a, 1);", func(o operands) float64 { return choose(1 < o.a, 1, o.a) }},
	{"y = max(1, a*b);", func(o operands) float64 { return choose(1 < o.a*o.b, o.a*o.b, 1) }},
	{"y = min(0, a*b);", func(o operands) float64 { return choose(o.a*o.b < 0, o.a*o.b, 0) }},
	{"y = min(a*b, 0);", func(o operands) float64 { return choose(0 < o.a*o.b, 0, o.a*o.b) }},
	{"y = max(0, a*b);", func(o operands) float64 { return choose(0 < o.a*o.b, o.a*o.b, 0) }},
	{"y = max(a*b, 0);", func(o operands) float64 { return choose(o.a*o.b < 0, 0, o.a*o.b) }},
	{"y = min(-0.0, a*b);", func(o operands) float64 { return choose(o.a*o.b < 0, o.a*o.b, negativeZero) }},
	{"y = max(a*b, -0.0);", func(o operands) float64 { return choose(o.a*o.b < 0, negativeZero, o.a*o.b) }},
	{"y = sqrt(a);", func(o operands) float64 { return math.Sqrt(o.a) }},
	{"y = floor(a);", func(o operands) float64 { return math.Floor(o.a) }},
	{"y = ceil(a);", func(o operands) float64 { return math.Ceil(o.a) }},
	{"y = trunc(a);", func(o operands) float64 { return math.Trunc(o.a) }},
	{"y = round(a);", func(o operands) float64 { return math.Round(o.a) }},
	{"y = 1 if a < b else 0;", func(o operands) float64 { return indicator(o.a < o.b) }},
	{"y = 1 if a <= b else 0;", func(o operands) float64 { return indicator(o.a <= o.b) }},
	{"y = 1 if a != b else 0;", func(o operands) float64 { return indicator(o.a != o.b) }},
	{"y = 1 if (a < 0) == (m < 0) else 0;", func(o operands) float64 { return indicator((o.a < 0) == (o.m < 0)) }},
	{"y = 1 if a > 0 && !(b > 0) || m == n else 0;", func(o operands) float64 { return indicator(o.a > 0 && !(o.b > 0) || o.m == o.n) }},
	{"y = 1 if m <= n else 0;", func(o operands) float64 { return indicator(o.m <= o.n) }},
	{"y = real(m + n*m - -n);", func(o operands) float64 { return float64(o.m + o.n*o.m + o.n) }},
	{"y = real(min(m, n) - 2*max(m, n) + |m|);", func(o operands) float64 { return float64(min(o.m, o.n) - 2*max(o.m, o.n) + max(o.m, -o.m)) }},
	{"y = real(m / (2*n + 1));", func(o operands) float64 { return float64(o.m / (2*o.n + 1)) }},
	{"y = real(m % (2*n + 1));", func(o operands) float64 { return float64(o.m % (2*o.n + 1)) }},
	{"if (m > 0) { if (n > 0) y = sqrt(|b|); else y = b/4; } else y = 7;", func(o operands) float64 {
		return choose(o.m > 0, choose(o.n > 0, math.Sqrt(math.Abs(o.b)), o.b/4), 7)
	}},
	{"real p = 1; real q = 2; foreach (int j in m..n) { real old = p; p = q; q = old + j; } y = p - 3*q;", func(o operands) float64 {
		p, q := 1.0, 2.0
		for j := o.m; j <= o.n; j++ {
			p, q = q, p+float64(j)
		}
		return p - 3*q
	}},
	{"real p = 1; real q = 2; foreach (int j in m..n) { real old = p; p = q + j; q = old; } y = p - 3*q;", func(o operands) float64 {
		p, q := 1.0, 2.0
		for j := o.m; j <= o.n; j++ {
			p, q = q+float64(j), p
		}
		return p - 3*q
	}},
}

// A strand with m = 6 stabilizes once it has done them all, and one with m = -6 bails.
func statementsProgram() string {
	var state, body strings.Builder
	for n, s := range statements {
		fmt.Fprintf(&state, "output real y%d = 0;\n", n)
		fmt.Fprintf(&body, "{ real y = 0; %s y%d = y; }\n", s.source, n)
	}
	return "strand S(int k) { real a = k; real b = k; int m = k; int n = k;\n" + state.String() +
		"update {\n" + body.String() + "if (m == 6) stabilize; if (m == -6) print({m, n} @ (0..n)); } } initially [ S(k) | k in 0..9 ];"
}

// This runs the routines alone, so a failure is the back end's and not the runtime's.
func TestRoutinesCompute(t *testing.T) {
	for _, arch := range abi.Archs {
		t.Run(string(arch), func(t *testing.T) {
			switch {
			case string(arch) == runtime.GOARCH:
				testRoutines(t, arch)
			case arch == abi.ARM64 && armtest.Emulator() != "":
				testRoutines(t, arch, armtest.Emulator())
			default:
				t.Skip("not run: this machine is no", arch, "and has no emulator for it")
			}
		})
	}
}

func testRoutines(t *testing.T, arch abi.Arch, emulator ...string) {
	dir, table := t.TempDir(), ""
	driver, err := os.ReadFile("testdata/driver.go")
	if err != nil {
		t.Fatal(err)
	}
	files := map[string][]byte{"go.mod": []byte("module driver\n"), "driver.go": driver, "routines.go": []byte("package main\n")}
	var steps []step
	for _, options := range []lower.Options{{}, {Double: true}, {LongInt: true}, {Double: true, LongInt: true}} {
		p, stem := testprogram.Lower(t, statementsProgram(), options), fmt.Sprint("mix", len(steps))
		config := p.Config()
		config.Names = gogen.NewNames(stem, "", nil)
		generated := p.GenerateFor(t, arch, config)
		files[stem+".s"] = generated.Assembly
		for _, isa := range arch.ISAs() {
			name := config.Names.Routine(0, ir.Update, isa)
			files["routines.go"] = fmt.Appendf(files["routines.go"], "func %s(call *uint64)\n", name)
			table += fmt.Sprintf("%q: %[1]s,", name)
			steps = append(steps, step{Program: p.Program, needs: generated.Needs[0], isa: isa, routine: name})
		}
	}
	files["routines.go"] = fmt.Appendf(files["routines.go"], "var routines = map[string]func(*uint64){%s}\n", table)
	for name, data := range files {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	build := exec.CommandContext(t.Context(), "go", "build", "-C", dir, "-o", "driver.exe")
	build.Env = append(build.Environ(), "GOARCH="+string(arch))
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	for _, s := range steps {
		t.Run(fmt.Sprintf("%s,double=%t,long=%t", s.isa, s.Double, s.LongInt), func(t *testing.T) {
			if arch == abi.AMD64 && !cpu.X86.HasAVX2 || s.isa == abi.AVX512 && !cpu.X86.HasAVX512DQ {
				t.Skip("this CPU lacks", s.isa)
			}
			s.test(t, append(emulator, filepath.Join(dir, "driver.exe")))
		})
	}
}

// A step is one call of a routine. Its memory is the Call, the uniforms and then the blocks.
type step struct {
	*ir.Program
	needs   abi.Needs
	isa     abi.ISA
	routine string

	memory []byte
	blocks int // where they start
}

const strands = 512

// lane returns the bytes that a strand has of a slot.
func (s *step) lane(strand, slot int) []byte {
	size := 4
	if s.IsWide() {
		size = 8
	}
	lanes := abi.SlotBytes / size
	return s.memory[s.blocks+(strand/lanes*s.Layout().Slots+slot)*abi.SlotBytes+strand%lanes*size:][:size]
}

func (s *step) slot(name string) int {
	return s.State[slices.IndexFunc(s.State, func(v *ir.Variable) bool { return v.Name == name })].Slot
}

// fill writes a number all over some bytes, as a wide lane holds a 32-bit one twice.
func fill[T int32 | int64 | uint32 | uint64 | float32 | float64](dst []byte, x T) {
	one, _ := binary.Append(nil, binary.LittleEndian, x) // it has a fixed size
	copy(dst, bytes.Repeat(one, len(dst)/len(one)))
}

func (s *step) set(strand int, status abi.Status, o operands) {
	fill(s.lane(strand, abi.StatusSlot), uint32(status))
	for name, x := range map[string]float64{"a": o.a, "b": o.b} {
		if fill(s.lane(strand, s.slot(name)), float32(x)); s.Double {
			fill(s.lane(strand, s.slot(name)), x)
		}
	}
	for name, n := range map[string]int64{"m": o.m, "n": o.n} {
		if fill(s.lane(strand, s.slot(name)), int32(n)); s.LongInt {
			fill(s.lane(strand, s.slot(name)), n)
		}
	}
}

func (s *step) real(strand int, name string) float64 {
	lane := s.lane(strand, s.slot(name))
	if s.Double {
		return math.Float64frombits(binary.LittleEndian.Uint64(lane))
	}
	return float64(math.Float32frombits(binary.LittleEndian.Uint32(lane)))
}

func (s *step) test(t *testing.T, driver []string) {
	uniforms := (s.needs.CallBytes + abi.SlotBytes - 1) / abi.SlotBytes * abi.SlotBytes
	s.blocks = uniforms + len(s.needs.Constants)*abi.SlotBytes
	size := s.blocks + strands*s.Layout().Slots*4
	if s.IsWide() {
		size += size - s.blocks
	}
	s.memory = make([]byte, size)
	for n, bits := range s.needs.Constants {
		fill(s.memory[uniforms+abi.Table{}.Constant(n)*abi.SlotBytes:][:abi.SlotBytes], bits)
	}
	random, given := rand.New(rand.NewPCG(1, 2)), make([]operands, strands)
	reals := []float64{-2.5, -1, -0.25, 0, 0.5, 1, 1.5, 3.75, math.Inf(1), math.NaN(), signalling}
	for i := range given {
		given[i] = operands{reals[random.IntN(len(reals))], reals[random.IntN(len(reals))], random.Int64N(13) - 6, random.Int64N(13) - 6}
		s.set(i, []abi.Status{abi.Stable, abi.Active, abi.Active, abi.Active, abi.Active}[i%5], given[i])
	}
	call := s.run(t, driver, uniforms)

	left, failed := uint64(0), map[int]bool{}
	for i, o := range given {
		status, stores := abi.Active, true
		switch {
		case i%5 == 0:
			status, stores = abi.Stable, false
		case o.m == 6:
			status, left = abi.Stable, left+1
		case o.m == -6:
			status, stores = abi.Redo, false
		}
		if got := abi.Status(binary.LittleEndian.Uint32(s.lane(i, abi.StatusSlot))); got != status {
			t.Fatalf("strand %d with %+v is %s, want %s", i, o, got, status)
		}
		for n, statement := range statements {
			got, want := s.real(i, fmt.Sprint("y", n)), choose(stores, statement.want(o), 0)
			if !s.Double {
				want = float64(float32(want))
			}
			if math.Float64bits(got) != math.Float64bits(want) && (!math.IsNaN(got) || !math.IsNaN(want)) && !failed[n] {
				failed[n] = true
				t.Errorf("%s with %+v gives %v, want %v", statement.source, o, got, want)
			}
		}
	}
	if call.Left != left || call.Redo == 0 {
		t.Errorf("the call says that %d strands left, want %d, and has Redo = %d", call.Left, left, call.Redo)
	}
}

// run has the driver call the routine, and returns the Call as that leaves it.
func (s *step) run(t *testing.T, driver []string, uniforms int) (call abi.Call) {
	request := struct {
		Routine  string
		Memory   []uint64
		Pointers map[int]uint64
	}{s.routine, make([]uint64, len(s.memory)/8), map[int]uint64{
		int(unsafe.Offsetof(call.Uniforms) / 8): uint64(uniforms),
		int(unsafe.Offsetof(call.Blocks) / 8):   uint64(s.blocks),
		int(unsafe.Offsetof(call.End) / 8):      uint64(len(s.memory)),
	}}
	var in, out bytes.Buffer
	cmd := exec.CommandContext(t.Context(), driver[0], driver[1:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = &in, &out, t.Output()
	_, errIn := binary.Decode(s.memory, binary.LittleEndian, request.Memory)
	err := errors.Join(errIn, gob.NewEncoder(&in).Encode(request), cmd.Run(), gob.NewDecoder(&out).Decode(&request.Memory))
	_, errOut := binary.Encode(s.memory, binary.LittleEndian, request.Memory)
	_, errCall := binary.Decode(s.memory, binary.LittleEndian, &call)
	if err := errors.Join(err, errOut, errCall); err != nil {
		t.Fatal(err)
	}
	return call
}
