//go:build gc && !purego

#include "go_asm.h"
#include "textflag.h"

// SUM makes the vectors that EACH lists, from byte CX of the row on. The first tap starts the
// sums, and the others are added to them.
#define SUM(EACH, SIZE, SPREAD, MUL, FMA, tap, done) \
	LEAQ    (SI)(CX*1), R12 \
	MOVQ    BX, R13         \
	SPREAD  (R13), WEIGHT   \
	EACH(MUL)               \
	JMP     done            \
	PCALIGN $32             \
tap:                        \
	ADDQ    R11, R12        \
	SPREAD  (R13), WEIGHT   \
	EACH(FMA)               \
done:                       \
	ADDQ    $SIZE, R13      \
	CMPQ    R13, R10        \
	JNE     tap             \
	LEAQ    (DI)(CX*1), R12 \
	EACH(STORE)

#define ONE(DO)   DO(0, V0)
#define FOUR(DO)  DO(0, V0); DO(1, V1); DO(2, V2); DO(3, V3)
#define EIGHT(DO) FOUR(DO); DO(4, V4); DO(5, V5); DO(6, V6); DO(7, V7)

#define MUL32(i, V) VMULPS (i*BYTES)(R12), WEIGHT, V
#define MUL64(i, V) VMULPD (i*BYTES)(R12), WEIGHT, V
#define FMA32(i, V) VFMADD231PS (i*BYTES)(R12), WEIGHT, V
#define FMA64(i, V) VFMADD231PD (i*BYTES)(R12), WEIGHT, V
#define STORE(i, V) VMOVUPS V, (i*BYTES)(R12)

// WEIGH sums the rows of the transfer in AX, with R10 weights at BX and a step of R11 bytes.
// It takes eight vectors at once while it can, which keeps two multipliers busy. R9 is the
// place of a row's last vector.
#define WEIGH(SIZE, SPREAD, MUL, FMA) \
	MOVQ    transfer_from(AX), SI                   \
	MOVQ    transfer_to(AX), DI                     \
	MOVQ    transfer_rows(AX), R8                   \
	MOVQ    transfer_width(AX), R9                  \
	LEAQ    -BYTES(R9*SIZE), R9                     \
	LEAQ    (BX)(R10*SIZE), R10                     \
row:                                                \
	XORL    CX, CX                                  \
eight:                                              \
	LEAQ    (7*BYTES)(CX), DX                       \
	CMPQ    DX, R9                                  \
	JGT     four                                    \
	SUM(EIGHT, SIZE, SPREAD, MUL, FMA, tap8, done8) \
	ADDQ    $(8*BYTES), CX                          \
	JMP     eight                                   \
four:                                               \
	LEAQ    (3*BYTES)(CX), DX                       \
	CMPQ    DX, R9                                  \
	JGT     one                                     \
	SUM(FOUR, SIZE, SPREAD, MUL, FMA, tap4, done4)  \
	ADDQ    $(4*BYTES), CX                          \
one:                                                \
	LEAQ    BYTES(R9), DX                           \
	CMPQ    CX, DX                                  \
	JEQ     next                                    \
	CMPQ    CX, R9                                  \
	CMOVQGT R9, CX                                  \
	SUM(ONE, SIZE, SPREAD, MUL, FMA, tap1, done1)   \
	ADDQ    $BYTES, CX                              \
	JMP     one                                     \
next:                                               \
	ADDQ    transfer_fromPitch(AX), SI              \
	ADDQ    transfer_toPitch(AX), DI                \
	DECQ    R8                                      \
	JNE     row                                     \
	VZEROUPPER                                      \
	RET

#define BYTES  32
#define WEIGHT Y8
#define V0     Y0
#define V1     Y1
#define V2     Y2
#define V3     Y3
#define V4     Y4
#define V5     Y5
#define V6     Y6
#define V7     Y7

// func weigh32AVX2(t *transfer, weights unsafe.Pointer, taps, step int)
TEXT ·weigh32AVX2(SB), NOSPLIT, $0-32
	MOVQ t+0(FP), AX
	MOVQ weights+8(FP), BX
	MOVQ taps+16(FP), R10
	MOVQ step+24(FP), R11
	WEIGH(4, VBROADCASTSS, MUL32, FMA32)

// func weigh64AVX2(t *transfer, weights unsafe.Pointer, taps, step int)
TEXT ·weigh64AVX2(SB), NOSPLIT, $0-32
	MOVQ t+0(FP), AX
	MOVQ weights+8(FP), BX
	MOVQ taps+16(FP), R10
	MOVQ step+24(FP), R11
	WEIGH(8, VBROADCASTSD, MUL64, FMA64)

#undef BYTES
#undef WEIGHT
#undef V0
#undef V1
#undef V2
#undef V3
#undef V4
#undef V5
#undef V6
#undef V7

#define BYTES  64
#define WEIGHT Z8
#define V0     Z0
#define V1     Z1
#define V2     Z2
#define V3     Z3
#define V4     Z4
#define V5     Z5
#define V6     Z6
#define V7     Z7

// func weigh32AVX512(t *transfer, weights unsafe.Pointer, taps, step int)
TEXT ·weigh32AVX512(SB), NOSPLIT, $0-32
	MOVQ t+0(FP), AX
	MOVQ weights+8(FP), BX
	MOVQ taps+16(FP), R10
	MOVQ step+24(FP), R11
	WEIGH(4, VBROADCASTSS, MUL32, FMA32)

// func weigh64AVX512(t *transfer, weights unsafe.Pointer, taps, step int)
TEXT ·weigh64AVX512(SB), NOSPLIT, $0-32
	MOVQ t+0(FP), AX
	MOVQ weights+8(FP), BX
	MOVQ taps+16(FP), R10
	MOVQ step+24(FP), R11
	WEIGH(8, VBROADCASTSD, MUL64, FMA64)
