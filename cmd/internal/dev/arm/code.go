package main

import (
	"debug/elf"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strings"
)

type instruction uint32

// leaves reports whether the next instruction never follows at once: it is b, bl, br, blr or ret.
func (i instruction) leaves() bool { return i&0x7c000000 == 0x14000000 || i&0xfe000000 == 0xd6000000 }

// jump returns how many instructions a branch goes forward, or 0 for anything else.
func (i instruction) jump() int {
	switch {
	case i&0xfc000000 == 0x14000000: // b
		return int(int32(i<<6) >> 6)
	case i&0xff000000 == 0x54000000, i&0x7e000000 == 0x34000000: // b.cond, cbz and cbnz
		return int(int32(i<<8) >> 13)
	case i&0x7e000000 == 0x36000000: // tbz and tbnz
		return int(int32(i<<13) >> 18)
	}
	return 0
}

// A passage is consecutive instructions of a function, and how many of them were executed.
type passage struct {
	function string
	first    address
	code     []instruction
	executed float64
}

func (s passage) at(n int) address { return s.first + address(n*instructionBytes) }

func (s passage) isLoop() bool {
	last := len(s.code) - 1
	return last > 0 && s.code[last].jump() == -last
}

// functionsOf returns each function of an executable that has run, as one passage.
func functionsOf(executable string, c counts) (functions []passage, err error) {
	file, err := elf.Open(executable)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	section := file.Section(".text")
	if section == nil {
		return nil, fmt.Errorf("%s has no code", executable)
	}
	text, errText := section.Data()
	symbols, errSymbols := file.Symbols()
	if err := errors.Join(errText, errSymbols); err != nil {
		return nil, err
	}
	for _, symbol := range symbols {
		if elf.ST_TYPE(symbol.Info) != elf.STT_FUNC {
			continue
		}
		f := passage{function: strings.TrimSuffix(symbol.Name, ".abi0"), first: address(symbol.Value)}
		for n := range int(symbol.Size) / instructionBytes {
			f.code = append(f.code, instruction(binary.LittleEndian.Uint32(text[uint64(f.at(n))-section.Addr:])))
			f.executed += c[f.at(n)]
		}
		if f.executed > 0 {
			functions = append(functions, f)
		}
	}
	return functions, nil
}

// split cuts a function where the count changes. A branch that is seldom taken, as to a bail,
// does not end a passage, so that the usual way through a loop is modelled as a whole.
func (s passage) split(c counts) (pieces []passage) {
	const seldom = 0.02
	for n := 0; n < len(s.code); {
		piece, start, runs := passage{function: s.function, first: s.at(n)}, n, c[s.at(n)]
		for ended := false; !ended; {
			piece.executed += c[s.at(n)]
			n++
			piece.code = s.code[start:n]
			ended = n == len(s.code) || s.code[n-1].leaves() || piece.isLoop() || math.Abs(c[s.at(n)]-runs) > seldom*runs
		}
		if piece.executed > 0 {
			pieces = append(pieces, piece)
		}
	}
	return pieces
}
