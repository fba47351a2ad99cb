//go:build gc && !purego

#include "go_asm.h"
#include "textflag.h"

#define SOURCE transfer_ahead+lookahead_source
#define TARGET transfer_ahead+lookahead_target

// AHEAD moves AT along a stream, by one stride for each of the vectors that EACH lists.
#define AHEAD(EACH, STREAM, AT, done) \
	MOVQ  (STREAM+stream_stride)(AX), R13 \
	TESTQ R13, R13                        \
	JEQ   done                            \
	MOVQ  AT, R12                         \
	EACH(FETCH)                           \
	MOVQ  R12, AT                         \
done:

// AHEAD_ROW moves AT to a stream's next row.
#define AHEAD_ROW(STREAM, AT) \
	MOVQ (STREAM+stream_first)(AX), AT  \
	MOVQ (STREAM+stream_pitch)(AX), R12 \
	ADDQ R12, (STREAM+stream_first)(AX)

// SUM makes the vectors that EACH lists, from byte CX of the row on. The first tap starts the
// sums, and the others are added to them.
#define SUM(EACH, SIZE, SPREAD, MUL, FMA, second, start, tap, done) \
	AHEAD(EACH, SOURCE, R14, second) \
	AHEAD(EACH, TARGET, R15, start)  \
	LEAQ    (SI)(CX*1), R12          \
	MOVQ    BX, R13                  \
	SPREAD  (R13), WEIGHT            \
	EACH(MUL)                        \
	JMP     done                     \
	PCALIGN $32                      \
tap:                                 \
	ADDQ    R11, R12                 \
	SPREAD  (R13), WEIGHT            \
	EACH(FMA)                        \
done:                                \
	ADDQ    $SIZE, R13               \
	CMPQ    R13, R10                 \
	JNE     tap                      \
	LEAQ    (DI)(CX*1), R12          \
	EACH(STORE)

#define ONE(DO)   DO(0, V0)
#define FOUR(DO)  DO(0, V0); DO(1, V1); DO(2, V2); DO(3, V3)
#define EIGHT(DO) FOUR(DO); DO(4, V4); DO(5, V5); DO(6, V6); DO(7, V7)

#define MUL32(i, V) VMULPS (i*BYTES)(R12), WEIGHT, V
#define MUL64(i, V) VMULPD (i*BYTES)(R12), WEIGHT, V
#define FMA32(i, V) VFMADD231PS (i*BYTES)(R12), WEIGHT, V
#define FMA64(i, V) VFMADD231PD (i*BYTES)(R12), WEIGHT, V
#define STORE(i, V) VMOVUPS V, (i*BYTES)(R12)
#define FETCH(i, V) PREFETCHT1 (R12); ADDQ R13, R12

// PLACE goes to otherwise unless more than LEFT vectors remain of a row that has room for N.
// It moves CX back if N vectors would go past the end.
#define PLACE(N, LEFT, otherwise) \
	LEAQ    (LEFT*BYTES)(CX), DX \
	CMPQ    DX, R9               \
	JGE     otherwise            \
	MOVQ    R9, DX               \
	SUBQ    $(N*BYTES), DX       \
	JLT     otherwise            \
	CMPQ    CX, DX               \
	CMOVQGT DX, CX

// WEIGH sums the rows of the transfer in AX, with R10 weights at BX and a step of R11 bytes.
// It takes eight vectors at once if it can, which keeps two multipliers busy. One alone takes
// as long as four. R9 is the width in bytes.
#define WEIGH(SIZE, SPREAD, MUL, FMA) \
	MOVQ    transfer_from(AX), SI                                    \
	MOVQ    transfer_to(AX), DI                                      \
	MOVQ    transfer_rows(AX), R8                                    \
	MOVQ    transfer_width(AX), R9                                   \
	IMULQ   $SIZE, R9                                                \
	LEAQ    (BX)(R10*SIZE), R10                                      \
row:                                                                 \
	AHEAD_ROW(SOURCE, R14)                                           \
	AHEAD_ROW(TARGET, R15)                                           \
	XORL    CX, CX                                                   \
eight:                                                               \
	PLACE(8, 4, four)                                                \
	SUM(EIGHT, SIZE, SPREAD, MUL, FMA, second8, start8, tap8, done8) \
	ADDQ    $(8*BYTES), CX                                           \
	JMP     eight                                                    \
four:                                                                \
	PLACE(4, 1, one)                                                 \
	SUM(FOUR, SIZE, SPREAD, MUL, FMA, second4, start4, tap4, done4)  \
	ADDQ    $(4*BYTES), CX                                           \
	JMP     four                                                     \
one:                                                                 \
	PLACE(1, 0, next)                                                \
	SUM(ONE, SIZE, SPREAD, MUL, FMA, second1, start1, tap1, done1)   \
	ADDQ    $BYTES, CX                                               \
	JMP     one                                                      \
next:                                                                \
	ADDQ    transfer_fromPitch(AX), SI                               \
	ADDQ    transfer_toPitch(AX), DI                                 \
	DECQ    R8                                                       \
	JNE     row                                                      \
	VZEROUPPER                                                       \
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
