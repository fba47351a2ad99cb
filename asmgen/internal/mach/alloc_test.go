package mach_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"

	"github.com/godiderot/diderot/asmgen/internal/mach"
)

func machine(vectors, vectorBytes int) mach.Machine {
	return mach.Machine{
		VectorBytes: vectorBytes,
		Vectors:     vectors,
		Spills:      operand.Mem{Base: spillsBase, Disp: 128},
		Kept:        operand.Mem{Base: keptBase, Disp: 256},
	}
}

// TestRandomPrograms checks that allocation does not change what a program stores.
func TestRandomPrograms(t *testing.T) {
	// An instruction has up to four variables, so four registers are the fewest that serve.
	machines := []mach.Machine{machine(4, 32), machine(5, 64), machine(7, 32), machine(16, 32), machine(32, 64)}
	opcodes := map[string]bool{}
	var spilled, kept bool
	for seed := range uint64(1500) {
		program := randomProgram(rand.New(rand.NewPCG(seed, 0)))
		p, f := processor{Machine: machines[seed%uint64(len(machines))]}, ir.NewFunction("f")
		if err := allocateAndCompare(program, &p, f); err != nil {
			t.Fatalf("seed %d, with %d vector registers: %v\n\nbefore allocation:\n%s\nafter:\n%s",
				seed, p.Vectors, err, listing(program, "\t"), assembly(f))
		}
		spilled, kept = spilled || p.spillsBytes > 0, kept || p.keptBytes > 0
		for _, i := range f.Instructions() {
			opcodes[i.Opcode] = true
		}
	}
	if !spilled || !kept {
		t.Errorf("some program uses Spills: %v; some uses Kept: %v; want both", spilled, kept)
	}
	for _, op := range []string{"FMA132.aix", "FMA213.aix", "FMA231.aix", "GATHER", "VMOVUPS", "KMOVW"} {
		if !opcodes[op] {
			t.Errorf("no program has %s", op)
		}
	}
}

// allocateAndCompare turns a panic into an error, so that the seed is printed for it too.
func allocateAndCompare(program []statement, p *processor, f *ir.Function) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	p.spillsBytes, p.keptBytes = translate(program).Allocate(p.Machine, f)
	p.run(f.Nodes)
	if want := evaluate(program); !slices.Equal(p.stored, want) {
		return fmt.Errorf("the code stores\n%x, want\n%x", p.stored, want)
	}
	return nil
}

func assembly(f *ir.Function) string {
	var b strings.Builder
	for _, node := range f.Nodes {
		switch node := node.(type) {
		case ir.Label:
			fmt.Fprintf(&b, "%s:\n", node)
		case *ir.Instruction:
			b.WriteString("\t" + node.Opcode)
			for _, op := range node.Operands {
				b.WriteString(" " + op.Asm())
			}
			b.WriteString("\n")
		}
	}
	return b.String()
}

// TestEconomy checks the promises that affect only speed, which no stored value shows.
func TestEconomy(t *testing.T) {
	a, b, c := variable{id: 1}, variable{id: 2}, variable{id: 3}
	set := func(v variable) statement { return statement{action: mix, vars: []variable{v}, uses: []use{out}} }
	show := func(v variable) statement { return statement{action: store, vars: []variable{v}, uses: []use{in}} }
	for _, test := range []struct {
		name    string
		program []statement
		want    string
	}{
		{
			"unused results are dropped",
			[]statement{set(a), set(b), {action: copyTo, vars: []variable{b, c}}, show(a)},
			"MIX.o Y0; STORE.i Y0",
		},
		{
			"a copy of a last use is free",
			[]statement{set(a), {action: copyTo, vars: []variable{a, b}}, show(b)},
			"MIX.o Y0; STORE.i Y0",
		},
		{
			"the variable needed last is evicted",
			[]statement{set(a), set(b), set(c), show(c), show(a), show(b)},
			"MIX.o Y0; MIX.o Y1; VMOVUPS Y1 128(SI); MIX.o Y1; STORE.i Y1; STORE.i Y0; VMOVUPS 128(SI) Y0; STORE.i Y0",
		},
		{
			"Reserve spills before the loop",
			[]statement{set(a), {action: reserve, n: 2}, {action: loop, n: 2, body: []statement{set(b), show(b)}}, show(a)},
			"MIX.o Y0; VMOVUPS Y0 128(SI); COUNT $0x03 $0x02; loop1:; MIX.o Y0; STORE.i Y0; AGAIN $0x03; JUMPIF loop1; " +
				"VMOVUPS 128(SI) Y0; STORE.i Y0",
		},
	} {
		f := ir.NewFunction("f")
		translate(test.program).Allocate(machine(2, 32), f)
		if got := strings.NewReplacer("\t", "", "\n", "; ").Replace(strings.TrimSpace(assembly(f))); got != test.want {
			t.Errorf("%s:\n got %s\nwant %s", test.name, got, test.want)
		}
	}
}
