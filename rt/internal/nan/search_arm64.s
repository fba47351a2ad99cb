//go:build gc && !purego

#include "textflag.h"

// A sum of squares is a NaN only if one of the numbers is, since its infinities have one sign.
// SEARCH leaves such a sum in the low half of V0.
#define SEARCH(T) \
	VEOR V0.B16, V0.B16, V0.B16; \
	VEOR V1.B16, V1.B16, V1.B16; \
	VEOR V2.B16, V2.B16, V2.B16; \
	VEOR V3.B16, V3.B16, V3.B16; \
round: \
	VLD1.P 64(R0), [V4.T, V5.T, V6.T, V7.T]; \
	VLD1.P 64(R0), [V16.T, V17.T, V18.T, V19.T]; \
	VFMLA V4.T, V4.T, V0.T; \
	VFMLA V5.T, V5.T, V1.T; \
	VFMLA V6.T, V6.T, V2.T; \
	VFMLA V7.T, V7.T, V3.T; \
	VFMLA V16.T, V16.T, V0.T; \
	VFMLA V17.T, V17.T, V1.T; \
	VFMLA V18.T, V18.T, V2.T; \
	VFMLA V19.T, V19.T, V3.T; \
	SUBS $128, R1; \
	BGT round; \
	VFMLA V1.T, V1.T, V0.T; \
	VFMLA V3.T, V3.T, V2.T; \
	VFMLA V2.T, V2.T, V0.T; \
	VEXT $8, V0.B16, V0.B16, V1.B16; \
	VFMLA V1.T, V1.T, V0.T

// func search32(reals unsafe.Pointer, bytes int) bool
TEXT ·search32(SB), NOSPLIT, $0-17
	MOVD reals+0(FP), R0
	MOVD bytes+8(FP), R1
	SEARCH(S4)
	VEXT $4, V0.B16, V0.B16, V1.B16
	FCMPS F1, F0
	CSET VS, R0
	MOVB R0, ret+16(FP)
	RET

// func search64(reals unsafe.Pointer, bytes int) bool
TEXT ·search64(SB), NOSPLIT, $0-17
	MOVD reals+0(FP), R0
	MOVD bytes+8(FP), R1
	SEARCH(D2)
	FCMPD F0, F0
	CSET VS, R0
	MOVB R0, ret+16(FP)
	RET
