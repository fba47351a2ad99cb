//go:build gc && !purego

#include "go_asm.h"
#include "textflag.h"

// CONVERT copies the rows of the transfer in AX. LOAD makes Y0 from the samples at index CX of
// the row in SI. STORED is the size of a sample, SIZE that of a real, and LANES how many fill Y0.
// It prefetches four rows ahead, since the CPU cannot foresee short rows that lie far apart.
#define CONVERT(LOAD, STORED, SIZE, LANES) \
	MOVQ       transfer_from(AX), SI       \
	MOVQ       transfer_to(AX), DI         \
	MOVQ       transfer_rows(AX), R8       \
	MOVQ       transfer_width(AX), R9      \
	SUBQ       $LANES, R9                  \
row:                                       \
	MOVQ       transfer_fromPitch(AX), R10 \
	MOVQ       transfer_toPitch(AX), R11   \
	LEAQ       (SI)(R10*4), R10            \
	LEAQ       (DI)(R11*4), R11            \
	XORL       CX, CX                      \
	PCALIGN    $32                         \
vector:                                    \
	PREFETCHT0 (R10)(CX*STORED)            \
	PREFETCHT0 (R11)(CX*SIZE)              \
	LOAD                                   \
	VMOVUPS    Y0, (DI)(CX*SIZE)           \
	ADDQ       $LANES, CX                  \
	CMPQ       CX, R9                      \
	JLT        vector                      \
	MOVQ       R9, CX                      \
	LOAD                                   \
	VMOVUPS    Y0, (DI)(CX*SIZE)           \
	ADDQ       transfer_fromPitch(AX), SI  \
	ADDQ       transfer_toPitch(AX), DI    \
	DECQ       R8                          \
	JNE        row                         \
	VZEROUPPER                             \
	RET

#define UINT8_32   VPMOVZXBD (SI)(CX*1), Y0; VCVTDQ2PS Y0, Y0
#define INT16_32   VPMOVSXWD (SI)(CX*2), Y0; VCVTDQ2PS Y0, Y0
#define UINT16_32  VPMOVZXWD (SI)(CX*2), Y0; VCVTDQ2PS Y0, Y0
#define FLOAT32_32 VMOVUPS (SI)(CX*4), Y0
#define UINT8_64   VPMOVZXBD (SI)(CX*1), X0; VCVTDQ2PD X0, Y0
#define INT16_64   VPMOVSXWD (SI)(CX*2), X0; VCVTDQ2PD X0, Y0
#define UINT16_64  VPMOVZXWD (SI)(CX*2), X0; VCVTDQ2PD X0, Y0
#define FLOAT32_64 VCVTPS2PD (SI)(CX*4), Y0
#define FLOAT64_64 VMOVUPD (SI)(CX*8), Y0

// func uint8To32(t *transfer)
TEXT ·uint8To32(SB), NOSPLIT, $0-8
	MOVQ t+0(FP), AX
	CONVERT(UINT8_32, 1, 4, 8)

// func int16To32(t *transfer)
TEXT ·int16To32(SB), NOSPLIT, $0-8
	MOVQ t+0(FP), AX
	CONVERT(INT16_32, 2, 4, 8)

// func uint16To32(t *transfer)
TEXT ·uint16To32(SB), NOSPLIT, $0-8
	MOVQ t+0(FP), AX
	CONVERT(UINT16_32, 2, 4, 8)

// func float32To32(t *transfer)
TEXT ·float32To32(SB), NOSPLIT, $0-8
	MOVQ t+0(FP), AX
	CONVERT(FLOAT32_32, 4, 4, 8)

// func uint8To64(t *transfer)
TEXT ·uint8To64(SB), NOSPLIT, $0-8
	MOVQ t+0(FP), AX
	CONVERT(UINT8_64, 1, 8, 4)

// func int16To64(t *transfer)
TEXT ·int16To64(SB), NOSPLIT, $0-8
	MOVQ t+0(FP), AX
	CONVERT(INT16_64, 2, 8, 4)

// func uint16To64(t *transfer)
TEXT ·uint16To64(SB), NOSPLIT, $0-8
	MOVQ t+0(FP), AX
	CONVERT(UINT16_64, 2, 8, 4)

// func float32To64(t *transfer)
TEXT ·float32To64(SB), NOSPLIT, $0-8
	MOVQ t+0(FP), AX
	CONVERT(FLOAT32_64, 4, 8, 4)

// func float64To64(t *transfer)
TEXT ·float64To64(SB), NOSPLIT, $0-8
	MOVQ t+0(FP), AX
	CONVERT(FLOAT64_64, 8, 8, 4)
