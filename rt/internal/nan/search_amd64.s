//go:build gc && !purego

#include "textflag.h"

// A comparison for "unordered" gives all ones if either operand is a NaN. That is a NaN too, so a
// register that is compared with one vector after another remembers any.
#define UNORDERED $3

#define SEARCH(COMPARE) \
	VXORPS Y0, Y0, Y0; \
	VXORPS Y1, Y1, Y1; \
	VXORPS Y2, Y2, Y2; \
	VXORPS Y3, Y3, Y3; \
round: \
	COMPARE UNORDERED, 0(SI), Y0, Y0; \
	COMPARE UNORDERED, 32(SI), Y1, Y1; \
	COMPARE UNORDERED, 64(SI), Y2, Y2; \
	COMPARE UNORDERED, 96(SI), Y3, Y3; \
	ADDQ $128, SI; \
	SUBQ $128, CX; \
	JGT round; \
	VORPS Y1, Y0, Y0; \
	VORPS Y3, Y2, Y2; \
	VORPS Y2, Y0, Y0; \
	VMOVMSKPS Y0, AX; \
	VZEROUPPER; \
	TESTL AX, AX

// func search32(reals unsafe.Pointer, bytes int) bool
TEXT ·search32(SB), NOSPLIT, $0-17
	MOVQ reals+0(FP), SI
	MOVQ bytes+8(FP), CX
	SEARCH(VCMPPS)
	SETNE ret+16(FP)
	RET

// func search64(reals unsafe.Pointer, bytes int) bool
TEXT ·search64(SB), NOSPLIT, $0-17
	MOVQ reals+0(FP), SI
	MOVQ bytes+8(FP), CX
	SEARCH(VCMPPD)
	SETNE ret+16(FP)
	RET
