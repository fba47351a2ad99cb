package main

import (
	"cmp"
	"context"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// For any of Apple's cores, LLVM 19 has only its model of the A7, with two load units and three
// vector units. Neoverse V2 is more like an M1.
var cores = []string{"neoverse-n1", "neoverse-v2", "apple-m1"}

var (
	loads           = regexp.MustCompile(`^ld`)
	multiplications = regexp.MustCompile(`^(fn?(mul|madd|msub)|fml[as]|[su]?(mul|ml[as]|madd|msub))`)

	totalCycles = regexp.MustCompile(`Total Cycles: +(\d+)`)
	throughput  = regexp.MustCompile(`Block RThroughput: +([\d.]+)`)
)

func only(kind *regexp.Regexp, listing []string) []string {
	return slices.DeleteFunc(slices.Clone(listing), func(line string) bool { return !kind.MatchString(line) })
}

// findLLVM looks for a tool under Debian's name for it, and then under its own.
func findLLVM(tool string) (string, error) {
	if path, err := exec.LookPath(tool + "-19"); err == nil {
		return path, nil
	}
	return exec.LookPath(tool)
}

func llvm(ctx context.Context, tool string, input []string, args ...string) (string, error) {
	path, err := findLLVM(tool)
	if err != nil {
		return "", err
	}
	var stderr strings.Builder
	cmd := exec.CommandContext(ctx, path, args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(strings.Join(input, "\n")+"\n"), &stderr
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%.2000s", cmd, err, &stderr)
	}
	return string(output), nil
}

// disassemble uses LLVM, so that llvm-mca can read the result.
func disassemble(ctx context.Context, code []instruction) (listing []string, err error) {
	var input []string
	for _, i := range code {
		input = append(input, fmt.Sprint(byte(i), byte(i>>8), byte(i>>16), byte(i>>24)))
	}
	output, err := llvm(ctx, "llvm-mc", input, "-disassemble", "-triple=aarch64", "-mcpu="+cores[0])
	if err != nil {
		return nil, err
	}
	for line := range strings.Lines(output) {
		line, _, _ = strings.Cut(line, "//")
		if words := strings.Fields(line); len(words) > 0 && words[0] != ".text" {
			listing = append(listing, strings.Join(words, " "))
		}
	}
	if len(listing) != len(code) {
		return nil, fmt.Errorf("llvm-mc read %d instructions of %d", len(listing), len(code))
	}
	return listing, nil
}

// An estimate is the cycles of a pass through some code, if it ran again and again with its data in
// the first cache. Beside that are the least cycles that a core's units need for all of it, and for two parts.
type estimate struct{ cycles, all, loads, multiplications float64 }

// model returns an estimate for each of the cores.
func model(ctx context.Context, listing []string) ([]estimate, error) {
	estimates := make([]estimate, len(cores))
	for n, core := range cores {
		e := &estimates[n]
		var errs [3]error
		e.cycles, e.all, errs[0] = simulate(ctx, core, listing)
		_, e.loads, errs[1] = simulate(ctx, core, only(loads, listing))
		_, e.multiplications, errs[2] = simulate(ctx, core, only(multiplications, listing))
		if err := cmp.Or(errs[:]...); err != nil {
			return nil, err
		}
	}
	return estimates, nil
}

func simulate(ctx context.Context, core string, listing []string) (cycles, bound float64, err error) {
	if len(listing) == 0 {
		return 0, 0, nil
	}
	passes := max(20, 10000/len(listing)) // enough to hide the filling of the pipeline
	output, err := llvm(ctx, "llvm-mca", listing, "-mtriple=aarch64", "-mcpu="+core, "-iterations="+strconv.Itoa(passes), "-all-views=false", "-summary-view")
	if err != nil {
		return 0, 0, err
	}
	all, least := totalCycles.FindStringSubmatch(output), throughput.FindStringSubmatch(output)
	if all == nil || least == nil {
		return 0, 0, fmt.Errorf("llvm-mca printed no cycles:\n%.2000s", output)
	}
	_, err = fmt.Sscan(all[1]+" "+least[1], &cycles, &bound)
	return cycles / float64(passes), bound, err
}
