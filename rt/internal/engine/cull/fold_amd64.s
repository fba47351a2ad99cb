//go:build gc && !purego

#include "go_asm.h"
#include "textflag.h"

// FOLD goes along the rows a vector at a time, and the last vector overlaps the one before it.
// It keeps the least samples in Y0 and the greatest in Y1. Y2 gets all ones, which is a NaN,
// where there is a NaN.
#define FOLD(TAKE) \
	MOVQ    folding_fromLo(AX), SI  \
	MOVQ    folding_fromHi(AX), DI  \
	MOVQ    folding_toLo(AX), R10   \
	MOVQ    folding_toHi(AX), R11   \
	MOVQ    folding_stride(AX), R8  \
	MOVQ    folding_length(AX), R9  \
	MOVQ    folding_ahead(AX), R12  \
	ADDQ    SI, R12                 \
	SUBQ    $32, R9                 \
	XORL    CX, CX                  \
vector:                             \
	MOVQ    CX, DX                  \
	MOVQ    folding_rows(AX), BX    \
	VMOVDQU (SI)(DX*1), Y0          \
	VMOVDQU (DI)(DX*1), Y1          \
	VPXOR   Y2, Y2, Y2              \
row:                                \
	VMOVDQU (SI)(DX*1), Y3          \
	PREFETCHT0 (R12)(DX*1)          \
	TAKE((DI)(DX*1))                \
	ADDQ    R8, DX                  \
	DECQ    BX                      \
	JNE     row                     \
	VPOR    Y2, Y0, Y0              \
	VPOR    Y2, Y1, Y1              \
	VMOVDQU Y0, (R10)(CX*1)         \
	VMOVDQU Y1, (R11)(CX*1)         \
	CMPQ    CX, R9                  \
	JEQ     done                    \
	ADDQ    $32, CX                 \
	CMPQ    CX, R9                  \
	CMOVQGT R9, CX                  \
	JMP     vector                  \
done:                               \
	VZEROUPPER                      \
	RET

#define UINT8(HI)   VPMINUB Y3, Y0, Y0; VPMAXUB HI, Y1, Y1
#define INT16(HI)   VPMINSW Y3, Y0, Y0; VPMAXSW HI, Y1, Y1
#define UINT16(HI)  VPMINUW Y3, Y0, Y0; VPMAXUW HI, Y1, Y1
#define FLOAT32(HI) VMINPS Y3, Y0, Y0; VMAXPS HI, Y1, Y1; VCMPPS $3, Y3, Y3, Y3; VORPS Y3, Y2, Y2
#define FLOAT64(HI) VMINPD Y3, Y0, Y0; VMAXPD HI, Y1, Y1; VCMPPD $3, Y3, Y3, Y3; VORPD Y3, Y2, Y2

// func foldUint8(f *folding)
TEXT ·foldUint8(SB), NOSPLIT, $0-8
	MOVQ f+0(FP), AX
	FOLD(UINT8)

// func foldInt16(f *folding)
TEXT ·foldInt16(SB), NOSPLIT, $0-8
	MOVQ f+0(FP), AX
	FOLD(INT16)

// func foldUint16(f *folding)
TEXT ·foldUint16(SB), NOSPLIT, $0-8
	MOVQ f+0(FP), AX
	FOLD(UINT16)

// func foldFloat32(f *folding)
TEXT ·foldFloat32(SB), NOSPLIT, $0-8
	MOVQ f+0(FP), AX
	FOLD(FLOAT32)

// func foldFloat64(f *folding)
TEXT ·foldFloat64(SB), NOSPLIT, $0-8
	MOVQ f+0(FP), AX
	FOLD(FLOAT64)
