package mach_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/godiderot/diderot/asmgen/internal/mach"
)

func machine(vectors, generals, vectorBytes int) mach.Machine {
	return mach.Machine{
		VectorBytes: vectorBytes,
		Registers:   [...]int{mach.Vector: vectors, mach.Mask: 7, mach.General: generals},
		Spills:      mach.Mem{Base: spillsBase, Disp: 128},
		Kept:        mach.Mem{Base: keptBase, Disp: 256},
	}
}

// TestRandomPrograms checks that allocation does not change what a program stores.
func TestRandomPrograms(t *testing.T) {
	// An instruction has up to four variables, so four registers are the fewest that serve.
	machines := []mach.Machine{machine(4, 4, 32), machine(5, 10, 64), machine(7, 5, 16), machine(16, 10, 32), machine(32, 22, 16)}
	opcodes := map[string]bool{}
	var spilled, kept bool
	for seed := range uint64(1500) {
		program := randomProgram(rand.New(rand.NewPCG(seed, 0)))
		p := processor{Machine: machines[seed%uint64(len(machines))]}
		if err := allocateAndCompare(program, &p); err != nil {
			t.Fatalf("seed %d, with the registers %v: %v\n\nbefore allocation:\n%s\nafter:\n%s",
				seed, p.Registers, err, listing(program, "\t"), strings.Join(assembly(p.code), "\n"))
		}
		spilled, kept = spilled || p.spillsBytes > 0, kept || p.keptBytes > 0
		for _, i := range p.code {
			opcodes[i.Op.String()] = true
		}
	}
	if !spilled || !kept {
		t.Errorf("some program uses Spills: %v; some uses Kept: %v; want both", spilled, kept)
	}
	for _, op := range []string{"FMA132.aix", "FMA213.aix", "FMA231.aix", "GATHER", "SPLIT.iooo", "JOIN.iiio", "move"} {
		if !opcodes[op] {
			t.Errorf("no program has %s", op)
		}
	}
}

// allocateAndCompare turns a panic into an error, so that the seed is printed for it too.
func allocateAndCompare(program []statement, p *processor) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	p.code, p.spillsBytes, p.keptBytes = translate(program).Allocate(p.Machine)
	p.run()
	if want := evaluate(program); !slices.Equal(p.stored, want) {
		return fmt.Errorf("the code stores\n%x, want\n%x", p.stored, want)
	}
	return nil
}

func assembly(code []mach.Instruction) (lines []string) {
	for _, i := range code {
		line := i.Op.String()
		for _, op := range i.Operands {
			switch op := op.(type) {
			case mach.Register:
				line += fmt.Sprintf(" %c%d", classLetters[op.Class], op.Number)
			case mach.Address:
				line += fmt.Sprintf(" %d(%c%d)", op.Disp, classLetters[op.Base.Class], op.Base.Number)
			case mach.Immediate, mach.Label, mach.Remark:
				line += fmt.Sprint(" ", op)
			}
		}
		lines = append(lines, line)
	}
	return lines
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
			"MIX.o v0; STORE.i v0",
		},
		{
			"a copy of a last use is free",
			[]statement{set(a), {action: copyTo, vars: []variable{a, b}}, show(b)},
			"MIX.o v0; STORE.i v0",
		},
		{
			"the variable needed last is evicted",
			[]statement{set(a), set(b), set(c), show(c), show(a), show(b)},
			"MIX.o v0; MIX.o v1; move v1 128(d0); MIX.o v1; STORE.i v1; STORE.i v0; move 128(d0) v0; STORE.i v0",
		},
		{
			"Reserve spills before the loop",
			[]statement{set(a), {action: reserve, n: 2}, {action: loop, n: 2, body: []statement{set(b), show(b)}}, show(a)},
			"MIX.o v0; move v0 128(d0); COUNT 3 2; mark loop1; MIX.o v0; STORE.i v0; AGAIN 3; JUMPIF loop1; " +
				"move 128(d0) v0; STORE.i v0",
		},
		{
			"the form that overwrites a last use is taken",
			[]statement{set(a), set(b), {action: fuse, vars: []variable{a, b, b, c}, n: 1}, show(c), show(b)},
			"MIX.o v0; MIX.o v1; FMA213.aix v1 v1 v0; STORE.i v0; STORE.i v1",
		},
	} {
		code, _, _ := translate(test.program).Allocate(machine(2, 2, 32))
		if got := strings.Join(assembly(code), "; "); got != test.want {
			t.Errorf("%s:\n got %s\nwant %s", test.name, got, test.want)
		}
	}
}
