//go:build gc && !purego

#include "textflag.h"

// RECUR runs a recursion forward and back over CX bytes at SI, whose rows lie DX bytes apart.
// BX has the factors for a row itself and for its neighbour. The rows have no gaps, so each
// direction is one loop, in which SI is the earlier row and DI the later one.
#define RECUR(SIZE, SPREAD, MUL, FMA, BYTES, V, OWN, OTHER) \
	SPREAD  (BX), OWN                  \
	SPREAD  SIZE(BX), OTHER            \
	LEAQ    (SI)(DX*1), DI             \
	SUBQ    DX, CX                     \
	XORL    AX, AX                     \
	PCALIGN $32                        \
forward:                               \
	MUL     (DI)(AX*1), OWN, V         \
	FMA     (SI)(AX*1), OTHER, V       \
	VMOVUPS V, (DI)(AX*1)              \
	ADDQ    $BYTES, AX                 \
	CMPQ    AX, CX                     \
	JLT     forward                    \
	PCALIGN $32                        \
back:                                  \
	MUL     -BYTES(SI)(AX*1), OWN, V   \
	FMA     -BYTES(DI)(AX*1), OTHER, V \
	VMOVUPS V, -BYTES(SI)(AX*1)        \
	SUBQ    $BYTES, AX                 \
	JGT     back                       \
	VZEROUPPER                         \
	RET

// func recur32AVX2(data, factors unsafe.Pointer, bytes, pitch int)
TEXT ·recur32AVX2(SB), NOSPLIT, $0-32
	MOVQ data+0(FP), SI
	MOVQ factors+8(FP), BX
	MOVQ bytes+16(FP), CX
	MOVQ pitch+24(FP), DX
	RECUR(4, VBROADCASTSS, VMULPS, VFMADD231PS, 32, Y0, Y1, Y2)

// func recur64AVX2(data, factors unsafe.Pointer, bytes, pitch int)
TEXT ·recur64AVX2(SB), NOSPLIT, $0-32
	MOVQ data+0(FP), SI
	MOVQ factors+8(FP), BX
	MOVQ bytes+16(FP), CX
	MOVQ pitch+24(FP), DX
	RECUR(8, VBROADCASTSD, VMULPD, VFMADD231PD, 32, Y0, Y1, Y2)

// func recur32AVX512(data, factors unsafe.Pointer, bytes, pitch int)
TEXT ·recur32AVX512(SB), NOSPLIT, $0-32
	MOVQ data+0(FP), SI
	MOVQ factors+8(FP), BX
	MOVQ bytes+16(FP), CX
	MOVQ pitch+24(FP), DX
	RECUR(4, VBROADCASTSS, VMULPS, VFMADD231PS, 64, Z0, Z1, Z2)

// func recur64AVX512(data, factors unsafe.Pointer, bytes, pitch int)
TEXT ·recur64AVX512(SB), NOSPLIT, $0-32
	MOVQ data+0(FP), SI
	MOVQ factors+8(FP), BX
	MOVQ bytes+16(FP), CX
	MOVQ pitch+24(FP), DX
	RECUR(8, VBROADCASTSD, VMULPD, VFMADD231PD, 64, Z0, Z1, Z2)
