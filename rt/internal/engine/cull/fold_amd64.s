//go:build gc && !purego

#include "go_asm.h"
#include "textflag.h"

// FOLD goes along the rows a vector at a time, and the last vector overlaps the one before it.
// It keeps the least samples in Y0 and the greatest in Y1. Y2 gets all ones, which is a NaN,
// where there is a NaN.
#define FOLD(TAKE, LOAD) \
	MOVQ       folding_fromLo(AX), SI \
	MOVQ       folding_fromHi(AX), DI \
	MOVQ       folding_toLo(AX), R10  \
	MOVQ       folding_toHi(AX), R11  \
	MOVQ       folding_stride(AX), R8 \
	MOVQ       folding_ahead(AX), R12 \
	ADDQ       SI, R12                \
	MOVQ       folding_length(AX), R9 \
	SUBQ       $32, R9                \
	XORL       CX, CX                 \
vector:                               \
	MOVQ       CX, DX                 \
	MOVQ       folding_rows(AX), BX   \
	LOAD(Y0, Y1)                      \
	VPXOR      Y2, Y2, Y2             \
row:                                  \
	LOAD(Y3, Y4)                      \
	PREFETCHT0 (R12)(DX*1)            \
	TAKE                              \
	ADDQ       R8, DX                 \
	DECQ       BX                     \
	JNE        row                    \
	VPOR       Y2, Y0, Y0             \
	VPOR       Y2, Y1, Y1             \
	VMOVDQU    Y0, (R10)(CX*1)        \
	VMOVDQU    Y1, (R11)(CX*1)        \
	CMPQ       CX, R9                 \
	JEQ        done                   \
	ADDQ       $32, CX                \
	CMPQ       CX, R9                 \
	CMOVQGT    R9, CX                 \
	JMP        vector                 \
done:                                 \
	VZEROUPPER                        \
	RET

#define BOTH(LO, HI)    VMOVDQU (SI)(DX*1), LO; VMOVDQU (DI)(DX*1), HI
#define MINUS32(LO, HI) BOTH(LO, HI); VSUBPS HI, LO, LO; VMOVDQU LO, HI
#define MINUS64(LO, HI) BOTH(LO, HI); VSUBPD HI, LO, LO; VMOVDQU LO, HI

#define UINT8   VPMINUB Y3, Y0, Y0; VPMAXUB Y4, Y1, Y1
#define INT16   VPMINSW Y3, Y0, Y0; VPMAXSW Y4, Y1, Y1
#define UINT16  VPMINUW Y3, Y0, Y0; VPMAXUW Y4, Y1, Y1
#define FLOAT32 VMINPS Y3, Y0, Y0; VMAXPS Y4, Y1, Y1; VCMPPS $3, Y3, Y3, Y3; VORPS Y3, Y2, Y2
#define FLOAT64 VMINPD Y3, Y0, Y0; VMAXPD Y4, Y1, Y1; VCMPPD $3, Y3, Y3, Y3; VORPD Y3, Y2, Y2

// func foldUint8(f *folding)
TEXT ·foldUint8(SB), NOSPLIT, $0-8
	MOVQ f+0(FP), AX
	FOLD(UINT8, BOTH)

// func foldInt16(f *folding)
TEXT ·foldInt16(SB), NOSPLIT, $0-8
	MOVQ f+0(FP), AX
	FOLD(INT16, BOTH)

// func foldUint16(f *folding)
TEXT ·foldUint16(SB), NOSPLIT, $0-8
	MOVQ f+0(FP), AX
	FOLD(UINT16, BOTH)

// func foldFloat32(f *folding)
TEXT ·foldFloat32(SB), NOSPLIT, $0-8
	MOVQ f+0(FP), AX
	FOLD(FLOAT32, BOTH)

// func foldFloat64(f *folding)
TEXT ·foldFloat64(SB), NOSPLIT, $0-8
	MOVQ f+0(FP), AX
	FOLD(FLOAT64, BOTH)

// func foldDifferences32(f *folding)
TEXT ·foldDifferences32(SB), NOSPLIT, $0-8
	MOVQ f+0(FP), AX
	FOLD(FLOAT32, MINUS32)

// func foldDifferences64(f *folding)
TEXT ·foldDifferences64(SB), NOSPLIT, $0-8
	MOVQ f+0(FP), AX
	FOLD(FLOAT64, MINUS64)
