//go:build gc && !purego

#include "go_asm.h"
#include "textflag.h"

// FOLD keeps the least samples in X0 and the greatest in X1. The last vector of a
// row overlaps the one before it.
#define FOLD(TAKE) \
	MOVQ    box_first(AX), SI  \
	MOVQ    box_width(AX), R8  \
	SUBQ    $16, R8            \
	MOVQ    box_planes(AX), R9 \
	VMOVDQU (SI), X0           \
	VMOVDQU X0, X1             \
	VPXOR   X2, X2, X2         \
plane:                             \
	MOVQ    SI, DI             \
	MOVQ    box_rows(AX), R10  \
row:                               \
	MOVQ    R8, CX             \
vector:                            \
	VMOVDQU (DI)(CX*1), X3     \
	TAKE                       \
	SUBQ    $16, CX            \
	JGT     vector             \
	VMOVDQU (DI), X3           \
	TAKE                       \
	ADDQ    box_row(AX), DI    \
	DECQ    R10                \
	JNE     row                \
	ADDQ    box_plane(AX), SI  \
	DECQ    R9                 \
	JNE     plane              \
	VPOR    X0, X2, X2         \
	VMOVDQU X0, (BX)           \
	VMOVDQU X1, 16(BX)         \
	VMOVDQU X2, 32(BX)         \
	RET

#define UINT8  VPMINUB X3, X0, X0; VPMAXUB X3, X1, X1
#define INT16  VPMINSW X3, X0, X0; VPMAXSW X3, X1, X1
#define UINT16 VPMINUW X3, X0, X0; VPMAXUW X3, X1, X1

// X2 gets all ones, which is a NaN, where there is a NaN.
#define FLOAT32 VMINPS X3, X0, X0; VMAXPS X3, X1, X1; VCMPPS $3, X3, X3, X3; VORPS X3, X2, X2

// func foldUint8(b *box, out *folded)
TEXT ·foldUint8(SB), NOSPLIT, $0-16
	MOVQ b+0(FP), AX
	MOVQ out+8(FP), BX
	FOLD(UINT8)

// func foldInt16(b *box, out *folded)
TEXT ·foldInt16(SB), NOSPLIT, $0-16
	MOVQ b+0(FP), AX
	MOVQ out+8(FP), BX
	FOLD(INT16)

// func foldUint16(b *box, out *folded)
TEXT ·foldUint16(SB), NOSPLIT, $0-16
	MOVQ b+0(FP), AX
	MOVQ out+8(FP), BX
	FOLD(UINT16)

// func foldFloat32(b *box, out *folded)
TEXT ·foldFloat32(SB), NOSPLIT, $0-16
	MOVQ b+0(FP), AX
	MOVQ out+8(FP), BX
	FOLD(FLOAT32)
