package asmgen

import (
	"fmt"
	"maps"
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/godiderot/diderot/asmgen/internal/mach"
)

// These registers keep their meaning while a group is summed.
var (
	groupReg    = reg.RCX // eight times the group's number
	pointerRegs = []reg.Register{reg.R8, reg.R9, reg.R10, reg.R11}
	threeRows   = reg.R12
	fiveRows    = reg.R13
)

// lanesInGroup returns how many chunks a vector holds.
func (p *probe) lanesInGroup() int { return p.reals() / p.chunk }

func (p *probe) sumAt(sum, chunk, group int) operand.Mem {
	return p.sums.Offset(((sum*p.chunks()+chunk)*p.chunk + group) * slotBytes)
}

// worthSkipping is the loads in a group from which one with no active lane is skipped.
const worthSkipping = 32

// sumGroups sums each group's voxels along y and z, into p.sums.
func (p *probe) sumGroups(t sampleType) {
	if p.Dim() > 1 && p.Taps() > 2 {
		p.scalar("LEAQ", operand.Mem{Base: rowBytesReg, Index: rowBytesReg, Scale: 2}, threeRows)
	}
	if p.Dim() > 1 && p.Taps() > 4 {
		p.scalar("LEAQ", operand.Mem{Base: rowBytesReg, Index: rowBytesReg, Scale: 4}, fiveRows)
	}
	if p.lines()*len(p.needs)*p.lanesInGroup() < worthSkipping {
		p.scalar("XORQ", groupReg, groupReg)
		p.Loop("JCS", func() {
			p.sumGroup(t)
			p.scalar("ADDQ", imm(8), groupReg)
			p.scalar("CMPQ", groupReg, imm(8*p.chunk))
		})
		return
	}
	p.bitsOf(p.active, pendingReg.As32())
	for half := p.reals() / 2; half >= p.chunk; half /= 2 {
		p.scalar("MOVQ", pendingReg, reg.RAX)
		p.scalar("SHRQ", operand.U8(half), reg.RAX)
		p.scalar("ORQ", reg.RAX, pendingReg)
	}
	p.scalar("ANDQ", imm(1<<p.chunk-1), pendingReg)
	p.Loop("JNE", func() {
		p.scalar("TZCNTQ", pendingReg, groupReg)
		p.scalar("SHLQ", operand.U8(3), groupReg)
		p.sumGroup(t)
		p.scalar("BLSRQ", pendingReg, pendingReg)
	})
}

func (p *probe) sumGroup(t sampleType) {
	weight := p.spreader()
	alongY := map[int]*mach.Var{} // the weights along y, which every plane and chunk needs
	for _, chunk := range slices.Sorted(maps.Keys(p.needs)) {
		for lane := range p.lanesInGroup() {
			p.scalar("MOVQ", p.addresses.Offset(8*lane*p.chunk).Idx(groupReg, 1), pointerRegs[lane])
		}
		totals := make([]*mach.Var, len(p.Sums))
		for z := range p.tapsAlong(2) {
			for lane := range min(z, 1) * p.lanesInGroup() {
				p.scalar("ADDQ", p.planeBytes, pointerRegs[lane])
			}
			planes := make([]*mach.Var, p.Orders) // those that no sum needs are dropped later
			for y := range p.tapsAlong(1) {
				row := p.loadChunks(t, y, p.chunkStart(chunk)*t.bytes)
				for order := range planes {
					if p.Dim() == 1 {
						planes[order] = row
						continue
					}
					n := p.Weight(1, order, y)
					if alongY[n] == nil {
						alongY[n] = weight(n)
					}
					planes[order] = p.accumulate(planes[order], row, alongY[n])
				}
			}
			p.addPlane(totals, planes, p.needs[chunk], func(order int) *mach.Var { return weight(p.Weight(2, order, z)) })
		}
		for _, sum := range p.needs[chunk] {
			p.store(p.sumAt(sum, chunk, 0).Idx(groupReg, slotBytes/8), totals[sum])
		}
	}
}

func (p *probe) tapsAlong(axis int) int {
	if axis < p.Dim() {
		return p.Taps()
	}
	return 1
}

// addPlane adds the sums along y of one plane, by their orders, to the totals.
func (p *probe) addPlane(totals, planes []*mach.Var, needed []int, weight func(order int) *mach.Var) {
	weights := make([]*mach.Var, p.Orders)
	for _, sum := range needed {
		dy, dz := p.Sums[sum][0], p.Sums[sum][1]
		if p.Dim() < 3 {
			totals[sum] = planes[dy]
			continue
		}
		if weights[dz] == nil {
			weights[dz] = weight(dz)
		}
		totals[sum] = p.accumulate(totals[sum], planes[dy], weights[dz])
	}
}

// spreader returns a function that gives an operand of the probe with each lane of
// the present group spread over its chunk.
func (p *probe) spreader() func(operand int) *mach.Var {
	if p.Dim() == 1 {
		return nil
	}
	words := p.realBytes / 4
	var picks []uint32
	for group := range p.chunk {
		for word := range slotBytes / 4 {
			picks = append(picks, uint32((word/words/p.chunk*p.chunk+group)*words+word%words))
		}
	}
	p.scalar("LEAQ", p.table(fmt.Sprint("spread", p.chunk), picks), reg.RAX)
	index := p.vector("VMOVUPS", mach.Fixed(operand.Mem{Base: reg.RAX, Index: groupReg, Scale: slotBytes / 8}))
	return func(n int) *mach.Var { return p.vector("VPERMPS", mach.Any(p.value(p.args[n])), mach.In(index)) }
}

// loadChunks returns a chunk of row y for each lane of the group, as reals.
func (p *probe) loadChunks(t sampleType, y, offset int) *mach.Var {
	at := func(lane int) operand.Mem {
		m := operand.Mem{Base: pointerRegs[lane], Disp: offset}
		switch y {
		case 1, 2, 4:
			return m.Idx(rowBytesReg, uint8(y))
		case 3:
			return m.Idx(threeRows, 1)
		case 5:
			return m.Idx(fiveRows, 1)
		}
		return m
	}
	rawBytes := p.reals() * t.bytes
	raw := mach.Fixed(at(0))
	if p.lanesInGroup() > 1 || p.loaded() < p.chunk {
		pieces := p.joinPieces(at, p.loaded()*t.bytes, p.chunk*t.bytes, rawBytes)
		if t.bytes == p.realBytes {
			return pieces
		}
		raw = mach.In(pieces).Low(rawBytes)
	}
	switch {
	case t.bytes == p.realBytes:
		return p.vector("VMOVUPS", raw)
	case t.widen == "":
		return p.vector("VCVTPS2PD", raw)
	}
	ints := mach.NewVar(mach.Vector)
	p.Emit(t.widen, raw, mach.Out(ints).Low(4*p.reals()))
	return p.vector(p.packed("VCVTDQ2"), mach.In(ints).Low(4*p.reals()))
}

var broadcasts = map[int]string{2: "VPBROADCASTW", 4: "VPBROADCASTD", 8: "VPBROADCASTQ"}

// joinPieces loads some bytes for each lane of the group, stride bytes apart in a
// vector of total bytes.
func (p *probe) joinPieces(at func(lane int) operand.Mem, piece, stride, total int) *mach.Var {
	load := func(lane int) *mach.Var {
		v := mach.NewVar(mach.Vector)
		if op := broadcasts[piece]; op != "" {
			p.Emit(op, mach.Fixed(at(lane)), mach.Out(v).Low(total))
		} else {
			p.Emit("VMOVUPS", mach.Fixed(at(lane)), mach.Out(v).Low(piece))
		}
		return v
	}
	joined := load(0)
	for lane := 1; lane < p.lanesInGroup(); lane++ {
		// The lane's place in the vector, as a bit for each element of some size.
		place := func(element int) int { return (1<<(stride/element) - 1) << (lane * stride / element) }
		switch next := mach.NewVar(mach.Vector); {
		case piece >= 16:
			op := either(p.target, "VINSERTF128", map[int]string{16: "VINSERTF32X4", 32: "VINSERTF64X4"}[piece])
			p.Emit(op, mach.Imm(lane*stride/piece), mach.Fixed(at(lane)), mach.In(joined).Low(total), mach.Out(next).Low(total))
			joined = next
		case p.isAVX512():
			p.Emit(broadcasts[piece], mach.Fixed(at(lane)), mach.In(p.maskOf(uint64(place(piece)))), mach.InOut(joined).Low(total))
		default:
			p.Emit("VPBLENDD", mach.Imm(place(4)), mach.In(load(lane)).Low(total), mach.In(joined).Low(total), mach.Out(next).Low(total))
			joined = next
		}
	}
	return joined
}
