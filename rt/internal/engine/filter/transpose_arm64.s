//go:build gc && !purego

#include "go_asm.h"
#include "textflag.h"

// TRANSPOSE does the two loops of the boxes in R0. BOX reads rows R3 bytes apart at R12, and
// writes rows R4 bytes apart at R13. It may move both.
#define TRANSPOSE(BOX) \
	MOVD boxes_from(R0), R1                \
	MOVD boxes_to(R0), R2                  \
	MOVD boxes_fromPitch(R0), R3           \
	MOVD boxes_toPitch(R0), R4             \
	MOVD (boxes_inner+loop_from)(R0), R5   \
	MOVD (boxes_inner+loop_to)(R0), R6     \
	MOVD (boxes_outer+loop_count)(R0), R7  \
outer:                                     \
	MOVD R1, R8                            \
	MOVD R2, R9                            \
	MOVD (boxes_inner+loop_count)(R0), R10 \
inner:                                     \
	MOVD R8, R12                           \
	MOVD R9, R13                           \
	BOX                                    \
	ADD  R5, R8                            \
	ADD  R6, R9                            \
	SUBS $1, R10                           \
	BNE  inner                             \
	MOVD (boxes_outer+loop_from)(R0), R12  \
	MOVD (boxes_outer+loop_to)(R0), R13    \
	ADD  R12, R1                           \
	ADD  R13, R2                           \
	SUBS $1, R7                            \
	BNE  outer                             \
	RET

// SQUARE32 transposes the next four rows into A, B, C and D.
#define SQUARE32(A, B, C, D) \
	VLD1.P (R12)(R3), [V16.S4]    \
	VLD1.P (R12)(R3), [V17.S4]    \
	VLD1.P (R12)(R3), [V18.S4]    \
	VLD1.P (R12)(R3), [V19.S4]    \
	VZIP1  V18.S4, V16.S4, V20.S4 \
	VZIP2  V18.S4, V16.S4, V21.S4 \
	VZIP1  V19.S4, V17.S4, V22.S4 \
	VZIP2  V19.S4, V17.S4, V23.S4 \
	VZIP1  V22.S4, V20.S4, A      \
	VZIP2  V22.S4, V20.S4, B      \
	VZIP1  V23.S4, V21.S4, C      \
	VZIP2  V23.S4, V21.S4, D

#define SQUARE64(A, B) \
	VLD1.P (R12)(R3), [V16.D2] \
	VLD1.P (R12)(R3), [V17.D2] \
	VZIP1  V17.D2, V16.D2, A   \
	VZIP2  V17.D2, V16.D2, B

// A box is two squares of 16 bytes, one above the other. They end up side by side.
#define BOX32 \
	SQUARE32(V0.S4, V2.S4, V4.S4, V6.S4) \
	SQUARE32(V1.S4, V3.S4, V5.S4, V7.S4) \
	VST1.P [V0.S4, V1.S4], (R13)(R4)     \
	VST1.P [V2.S4, V3.S4], (R13)(R4)     \
	VST1.P [V4.S4, V5.S4], (R13)(R4)     \
	VST1   [V6.S4, V7.S4], (R13)

#define BOX64 \
	SQUARE64(V0.D2, V2.D2)           \
	SQUARE64(V1.D2, V3.D2)           \
	VST1.P [V0.D2, V1.D2], (R13)(R4) \
	VST1   [V2.D2, V3.D2], (R13)

// func transpose32(b *boxes)
TEXT ·transpose32(SB), NOSPLIT, $0-8
	MOVD b+0(FP), R0
	TRANSPOSE(BOX32)

// func transpose64(b *boxes)
TEXT ·transpose64(SB), NOSPLIT, $0-8
	MOVD b+0(FP), R0
	TRANSPOSE(BOX64)
