//go:build gc && !purego

#include "textflag.h"

#define FOUR_LOADS(V) \
	VMOVUPS (AX), V    \
	VMOVUPS 64(AX), V  \
	VMOVUPS 128(AX), V \
	VMOVUPS 192(AX), V

#define LOAD_LOOP(V) \
	LEAQ 63(SP), AX \
	ANDQ $-64, AX   \
pass:                   \
	FOUR_LOADS(V)   \
	FOUR_LOADS(V)   \
	FOUR_LOADS(V)   \
	DECQ CX         \
	JNE  pass       \
	VZEROUPPER

// func loads512(passes int)
TEXT ·loads512(SB), NOSPLIT, $320-8
	MOVQ passes+0(FP), CX
	LOAD_LOOP(Z0)
	RET

// func loads256(passes int)
TEXT ·loads256(SB), NOSPLIT, $320-8
	MOVQ passes+0(FP), CX
	LOAD_LOOP(Y0)
	RET

#define FOUR_FMAS(V, A, B, C, D) \
	VFMADD231PS V, V, A \
	VFMADD231PS V, V, B \
	VFMADD231PS V, V, C \
	VFMADD231PS V, V, D

#define FMA_LOOP(V, A, B, C, D, E, F, G, H, I, J, K, L) \
	VZEROALL                 \
pass:                            \
	FOUR_FMAS(V, A, B, C, D) \
	FOUR_FMAS(V, E, F, G, H) \
	FOUR_FMAS(V, I, J, K, L) \
	DECQ CX                  \
	JNE  pass                \
	VZEROUPPER

// func fmas512(passes int)
TEXT ·fmas512(SB), NOSPLIT, $0-8
	MOVQ passes+0(FP), CX
	FMA_LOOP(Z12, Z0, Z1, Z2, Z3, Z4, Z5, Z6, Z7, Z8, Z9, Z10, Z11)
	RET

// func fmas256(passes int)
TEXT ·fmas256(SB), NOSPLIT, $0-8
	MOVQ passes+0(FP), CX
	FMA_LOOP(Y12, Y0, Y1, Y2, Y3, Y4, Y5, Y6, Y7, Y8, Y9, Y10, Y11)
	RET
