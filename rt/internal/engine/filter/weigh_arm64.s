//go:build gc && !purego

#include "go_asm.h"
#include "textflag.h"

#define SOURCE transfer_ahead+lookahead_source
#define TARGET transfer_ahead+lookahead_target

// AHEAD_ROW moves AT to a stream's next row.
#define AHEAD_ROW(STREAM, AT) \
	MOVD (STREAM+stream_first)(R0), AT  \
	MOVD (STREAM+stream_pitch)(R0), R12 \
	ADD  AT, R12                        \
	MOVD R12, (STREAM+stream_first)(R0)

// These move AT along a stream, and prefetch once for each four vectors, which are a cache line.
#define AHEAD4(AT, STRIDE, HINT)  PRFM (AT), HINT; ADD STRIDE<<2, AT
#define AHEAD8(AT, STRIDE, HINT)  AHEAD4(AT, STRIDE, HINT); AHEAD4(AT, STRIDE, HINT)
#define AHEAD16(AT, STRIDE, HINT) AHEAD8(AT, STRIDE, HINT); AHEAD8(AT, STRIDE, HINT)

// AHEAD does EACH for the streams that ask for something.
#define AHEAD(EACH, second, done) \
	CBZ R10, second           \
	EACH(R14, R10, PLDL2KEEP) \
second:                       \
	CBZ R11, done             \
	EACH(R15, R11, PSTL2KEEP) \
done:

// The sums are V0 to V15. Their samples pass through V16 to V23, eight vectors at a time.
#define LOAD2(AT) FLDPQ AT(R12), (F16, F17)
#define LOAD4(AT) LOAD2(AT); FLDPQ (AT+32)(R12), (F18, F19)
#define LOAD8(AT) LOAD4(AT); FLDPQ (AT+64)(R12), (F20, F21); FLDPQ (AT+96)(R12), (F22, F23)

#define STORE2 FSTPQ (F0, F1), (R12)
#define STORE4 STORE2; FSTPQ (F2, F3), 32(R12)
#define STORE8 STORE4; FSTPQ (F4, F5), 64(R12); FSTPQ (F6, F7), 96(R12)

#define STORE16 \
	STORE8                     \
	FSTPQ (F8, F9), 128(R12)   \
	FSTPQ (F10, F11), 160(R12) \
	FSTPQ (F12, F13), 192(R12) \
	FSTPQ (F14, F15), 224(R12)

// SUM makes N vectors, from byte R9 of the row on. The first tap starts the sums, and the others
// are added to them. WEIGHT loads the next weight into the first lane of V24.
#define SUM(N, LOAD, MUL, FMA, STORE, tap, done) \
	ADD  R9, R4, R12 \
	MOVD R1, R13     \
	WEIGHT           \
	LOAD(0)          \
	MUL              \
	CMP  R2, R13     \
	BEQ  done        \
tap:                 \
	ADD  R3, R12     \
	WEIGHT           \
	LOAD(0)          \
	FMA              \
	CMP  R2, R13     \
	BNE  tap         \
done:                \
	ADD  R9, R5, R12 \
	STORE            \
	ADD  $(N*16), R9

// PLACE goes to otherwise unless more than LEFT vectors remain of a row that has room for N.
// It moves R9 back if N vectors would go past the end.
#define PLACE(N, LEFT, otherwise) \
	ADD  $(LEFT*16), R9, R12 \
	CMP  R7, R12             \
	BGE  otherwise           \
	SUBS $(N*16), R7, R12    \
	BLT  otherwise           \
	CMP  R12, R9             \
	CSEL GT, R12, R9, R9

// WEIGH sums the rows of the transfer in R0, with R2 weights at R1 and a step of R3 bytes.
// A real has 1<<SHIFT bytes, and R7 is the width in bytes. It takes sixteen vectors at once if it
// can, which keeps four multipliers busy that each need four cycles.
#define WEIGH(SHIFT) \
	MOVD transfer_from(R0), R4                           \
	MOVD transfer_to(R0), R5                             \
	MOVD transfer_rows(R0), R6                           \
	MOVD transfer_width(R0), R7                          \
	LSL  $SHIFT, R7                                      \
	ADD  R2<<SHIFT, R1, R2                               \
	MOVD (SOURCE+stream_stride)(R0), R10                 \
	MOVD (TARGET+stream_stride)(R0), R11                 \
row:                                                     \
	AHEAD_ROW(SOURCE, R14)                               \
	AHEAD_ROW(TARGET, R15)                               \
	MOVD ZR, R9                                          \
sixteen:                                                 \
	PLACE(16, 12, eight)                                 \
	AHEAD(AHEAD16, second16, start16)                    \
	SUM(16, LOAD8, MUL16, FMA16, STORE16, tap16, done16) \
	B    sixteen                                         \
eight:                                                   \
	PLACE(8, 6, four)                                    \
	AHEAD(AHEAD8, second8, start8)                       \
	SUM(8, LOAD8, MUL8, FMA8, STORE8, tap8, done8)       \
	B    eight                                           \
four:                                                    \
	PLACE(4, 2, two)                                     \
	AHEAD(AHEAD4, second4, start4)                       \
	SUM(4, LOAD4, MUL4, FMA4, STORE4, tap4, done4)       \
	B    four                                            \
two:                                                     \
	PLACE(2, 0, next)                                    \
	SUM(2, LOAD2, MUL2, FMA2, STORE2, tap2, done2)       \
	B    two                                             \
next:                                                    \
	MOVD transfer_fromPitch(R0), R12                     \
	MOVD transfer_toPitch(R0), R13                       \
	ADD  R12, R4                                         \
	ADD  R13, R5                                         \
	SUBS $1, R6                                          \
	BNE  row                                             \
	RET

#define WEIGHT FMOVS.P 4(R13), F24

#define MUL2 \
	WORD $0x4f989200 \ // fmul v0.4s, v16.4s, v24.s[0]
	WORD $0x4f989221   // fmul v1.4s, v17.4s, v24.s[0]

#define MUL4 \
	MUL2             \
	WORD $0x4f989242 \ // fmul v2.4s, v18.4s, v24.s[0]
	WORD $0x4f989263   // fmul v3.4s, v19.4s, v24.s[0]

#define MUL8 \
	MUL4             \
	WORD $0x4f989284 \ // fmul v4.4s, v20.4s, v24.s[0]
	WORD $0x4f9892a5 \ // fmul v5.4s, v21.4s, v24.s[0]
	WORD $0x4f9892c6 \ // fmul v6.4s, v22.4s, v24.s[0]
	WORD $0x4f9892e7   // fmul v7.4s, v23.4s, v24.s[0]

#define MUL16 \
	MUL8             \
	LOAD8(128)       \
	WORD $0x4f989208 \ // fmul v8.4s, v16.4s, v24.s[0]
	WORD $0x4f989229 \ // fmul v9.4s, v17.4s, v24.s[0]
	WORD $0x4f98924a \ // fmul v10.4s, v18.4s, v24.s[0]
	WORD $0x4f98926b \ // fmul v11.4s, v19.4s, v24.s[0]
	WORD $0x4f98928c \ // fmul v12.4s, v20.4s, v24.s[0]
	WORD $0x4f9892ad \ // fmul v13.4s, v21.4s, v24.s[0]
	WORD $0x4f9892ce \ // fmul v14.4s, v22.4s, v24.s[0]
	WORD $0x4f9892ef   // fmul v15.4s, v23.4s, v24.s[0]

#define FMA2 \
	WORD $0x4f981200 \ // fmla v0.4s, v16.4s, v24.s[0]
	WORD $0x4f981221   // fmla v1.4s, v17.4s, v24.s[0]

#define FMA4 \
	FMA2             \
	WORD $0x4f981242 \ // fmla v2.4s, v18.4s, v24.s[0]
	WORD $0x4f981263   // fmla v3.4s, v19.4s, v24.s[0]

#define FMA8 \
	FMA4             \
	WORD $0x4f981284 \ // fmla v4.4s, v20.4s, v24.s[0]
	WORD $0x4f9812a5 \ // fmla v5.4s, v21.4s, v24.s[0]
	WORD $0x4f9812c6 \ // fmla v6.4s, v22.4s, v24.s[0]
	WORD $0x4f9812e7   // fmla v7.4s, v23.4s, v24.s[0]

#define FMA16 \
	FMA8             \
	LOAD8(128)       \
	WORD $0x4f981208 \ // fmla v8.4s, v16.4s, v24.s[0]
	WORD $0x4f981229 \ // fmla v9.4s, v17.4s, v24.s[0]
	WORD $0x4f98124a \ // fmla v10.4s, v18.4s, v24.s[0]
	WORD $0x4f98126b \ // fmla v11.4s, v19.4s, v24.s[0]
	WORD $0x4f98128c \ // fmla v12.4s, v20.4s, v24.s[0]
	WORD $0x4f9812ad \ // fmla v13.4s, v21.4s, v24.s[0]
	WORD $0x4f9812ce \ // fmla v14.4s, v22.4s, v24.s[0]
	WORD $0x4f9812ef   // fmla v15.4s, v23.4s, v24.s[0]

// func weigh32NEON(t *transfer, weights unsafe.Pointer, taps, step int)
TEXT ·weigh32NEON(SB), NOSPLIT, $0-32
	MOVD t+0(FP), R0
	MOVD weights+8(FP), R1
	MOVD taps+16(FP), R2
	MOVD step+24(FP), R3
	WEIGH(2)

#undef WEIGHT
#undef MUL2
#undef MUL4
#undef MUL8
#undef MUL16
#undef FMA2
#undef FMA4
#undef FMA8
#undef FMA16

#define WEIGHT FMOVD.P 8(R13), F24

#define MUL2 \
	WORD $0x4fd89200 \ // fmul v0.2d, v16.2d, v24.d[0]
	WORD $0x4fd89221   // fmul v1.2d, v17.2d, v24.d[0]

#define MUL4 \
	MUL2             \
	WORD $0x4fd89242 \ // fmul v2.2d, v18.2d, v24.d[0]
	WORD $0x4fd89263   // fmul v3.2d, v19.2d, v24.d[0]

#define MUL8 \
	MUL4             \
	WORD $0x4fd89284 \ // fmul v4.2d, v20.2d, v24.d[0]
	WORD $0x4fd892a5 \ // fmul v5.2d, v21.2d, v24.d[0]
	WORD $0x4fd892c6 \ // fmul v6.2d, v22.2d, v24.d[0]
	WORD $0x4fd892e7   // fmul v7.2d, v23.2d, v24.d[0]

#define MUL16 \
	MUL8             \
	LOAD8(128)       \
	WORD $0x4fd89208 \ // fmul v8.2d, v16.2d, v24.d[0]
	WORD $0x4fd89229 \ // fmul v9.2d, v17.2d, v24.d[0]
	WORD $0x4fd8924a \ // fmul v10.2d, v18.2d, v24.d[0]
	WORD $0x4fd8926b \ // fmul v11.2d, v19.2d, v24.d[0]
	WORD $0x4fd8928c \ // fmul v12.2d, v20.2d, v24.d[0]
	WORD $0x4fd892ad \ // fmul v13.2d, v21.2d, v24.d[0]
	WORD $0x4fd892ce \ // fmul v14.2d, v22.2d, v24.d[0]
	WORD $0x4fd892ef   // fmul v15.2d, v23.2d, v24.d[0]

#define FMA2 \
	WORD $0x4fd81200 \ // fmla v0.2d, v16.2d, v24.d[0]
	WORD $0x4fd81221   // fmla v1.2d, v17.2d, v24.d[0]

#define FMA4 \
	FMA2             \
	WORD $0x4fd81242 \ // fmla v2.2d, v18.2d, v24.d[0]
	WORD $0x4fd81263   // fmla v3.2d, v19.2d, v24.d[0]

#define FMA8 \
	FMA4             \
	WORD $0x4fd81284 \ // fmla v4.2d, v20.2d, v24.d[0]
	WORD $0x4fd812a5 \ // fmla v5.2d, v21.2d, v24.d[0]
	WORD $0x4fd812c6 \ // fmla v6.2d, v22.2d, v24.d[0]
	WORD $0x4fd812e7   // fmla v7.2d, v23.2d, v24.d[0]

#define FMA16 \
	FMA8             \
	LOAD8(128)       \
	WORD $0x4fd81208 \ // fmla v8.2d, v16.2d, v24.d[0]
	WORD $0x4fd81229 \ // fmla v9.2d, v17.2d, v24.d[0]
	WORD $0x4fd8124a \ // fmla v10.2d, v18.2d, v24.d[0]
	WORD $0x4fd8126b \ // fmla v11.2d, v19.2d, v24.d[0]
	WORD $0x4fd8128c \ // fmla v12.2d, v20.2d, v24.d[0]
	WORD $0x4fd812ad \ // fmla v13.2d, v21.2d, v24.d[0]
	WORD $0x4fd812ce \ // fmla v14.2d, v22.2d, v24.d[0]
	WORD $0x4fd812ef   // fmla v15.2d, v23.2d, v24.d[0]

// func weigh64NEON(t *transfer, weights unsafe.Pointer, taps, step int)
TEXT ·weigh64NEON(SB), NOSPLIT, $0-32
	MOVD t+0(FP), R0
	MOVD weights+8(FP), R1
	MOVD taps+16(FP), R2
	MOVD step+24(FP), R3
	WEIGH(3)
