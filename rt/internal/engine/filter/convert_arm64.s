//go:build gc && !purego

#include "go_asm.h"
#include "textflag.h"

// CONVERT copies the rows of the transfer in R0, 32 bytes of reals at a time. LOAD makes V0 and V1
// from the LANES samples at R8, which take STORED bytes, and moves R8 past them. R7 and R6
// are where the last of those begin, in a row of samples and in a row of reals.
// It prefetches four rows ahead, since the CPU cannot foresee short rows that lie far apart.
#define CONVERT(LOAD, STORED, LANES) \
	MOVD    transfer_from(R0), R1      \
	MOVD    transfer_to(R0), R2        \
	MOVD    transfer_fromPitch(R0), R3 \
	MOVD    transfer_toPitch(R0), R4   \
	MOVD    transfer_rows(R0), R5      \
	MOVD    transfer_width(R0), R6     \
	SUB     $LANES, R6                 \
	MOVD    $(STORED/LANES), R7        \
	MUL     R6, R7                     \
	MOVD    $(32/LANES), R8            \
	MUL     R8, R6                     \
row:                                   \
	MOVD    R1, R8                     \
	MOVD    R2, R9                     \
	ADD     R3<<2, R1, R10             \
	ADD     R4<<2, R2, R11             \
	ADD     R6, R2, R12                \
vector:                                \
	PRFM    (R10), PLDL1KEEP           \
	PRFM    (R11), PSTL1KEEP           \
	ADD     $STORED, R10               \
	ADD     $32, R11                   \
	LOAD                               \
	FSTPQ.P (F0, F1), 32(R9)           \
	CMP     R12, R9                    \
	BLO     vector                     \
	ADD     R7, R1, R8                 \
	LOAD                               \
	FSTPQ   (F0, F1), (R12)            \
	ADD     R3, R1                     \
	ADD     R4, R2                     \
	SUBS    $1, R5                     \
	BNE     row                        \
	RET

// These make reals of the ints in V0 and V1.
#define REALS32 \
	WORD $0x4e21d800 \ // scvtf v0.4s, v0.4s
	WORD $0x4e21d821   // scvtf v1.4s, v1.4s

#define REALS64 \
	WORD $0x4e61d800 \ // scvtf v0.2d, v0.2d
	WORD $0x4e61d821   // scvtf v1.2d, v1.2d

#define UINT8_32 \
	FMOVD.P 8(R8), F2    \
	VUXTL   V2.B8, V2.H8 \
	VUXTL   V2.H4, V0.S4 \
	VUXTL2  V2.H8, V1.S4 \
	REALS32

#define INT16_32 \
	FMOVQ.P 16(R8), F2  \
	WORD    $0x0f10a440 \ // sxtl v0.4s, v2.4h
	WORD    $0x4f10a441 \ // sxtl2 v1.4s, v2.8h
	REALS32

#define UINT16_32 \
	FMOVQ.P 16(R8), F2   \
	VUXTL   V2.H4, V0.S4 \
	VUXTL2  V2.H8, V1.S4 \
	REALS32

#define UINT8_64 \
	FMOVS.P 4(R8), F2    \
	VUXTL   V2.B8, V2.H8 \
	VUXTL   V2.H4, V2.S4 \
	VUXTL   V2.S2, V0.D2 \
	VUXTL2  V2.S4, V1.D2 \
	REALS64

#define INT16_64 \
	FMOVD.P 8(R8), F2   \
	WORD    $0x0f10a442 \ // sxtl v2.4s, v2.4h
	WORD    $0x0f20a440 \ // sxtl v0.2d, v2.2s
	WORD    $0x4f20a441 \ // sxtl2 v1.2d, v2.4s
	REALS64

#define UINT16_64 \
	FMOVD.P 8(R8), F2    \
	VUXTL   V2.H4, V2.S4 \
	VUXTL   V2.S2, V0.D2 \
	VUXTL2  V2.S4, V1.D2 \
	REALS64

#define FLOAT32_64 \
	FMOVQ.P 16(R8), F2  \
	WORD    $0x0e617840 \ // fcvtl v0.2d, v2.2s
	WORD    $0x4e617841   // fcvtl2 v1.2d, v2.4s

#define SAME FLDPQ.P 32(R8), (F0, F1)

// func uint8To32(t *transfer)
TEXT ·uint8To32(SB), NOSPLIT, $0-8
	MOVD t+0(FP), R0
	CONVERT(UINT8_32, 8, 8)

// func int16To32(t *transfer)
TEXT ·int16To32(SB), NOSPLIT, $0-8
	MOVD t+0(FP), R0
	CONVERT(INT16_32, 16, 8)

// func uint16To32(t *transfer)
TEXT ·uint16To32(SB), NOSPLIT, $0-8
	MOVD t+0(FP), R0
	CONVERT(UINT16_32, 16, 8)

// func float32To32(t *transfer)
TEXT ·float32To32(SB), NOSPLIT, $0-8
	MOVD t+0(FP), R0
	CONVERT(SAME, 32, 8)

// func uint8To64(t *transfer)
TEXT ·uint8To64(SB), NOSPLIT, $0-8
	MOVD t+0(FP), R0
	CONVERT(UINT8_64, 4, 4)

// func int16To64(t *transfer)
TEXT ·int16To64(SB), NOSPLIT, $0-8
	MOVD t+0(FP), R0
	CONVERT(INT16_64, 8, 4)

// func uint16To64(t *transfer)
TEXT ·uint16To64(SB), NOSPLIT, $0-8
	MOVD t+0(FP), R0
	CONVERT(UINT16_64, 8, 4)

// func float32To64(t *transfer)
TEXT ·float32To64(SB), NOSPLIT, $0-8
	MOVD t+0(FP), R0
	CONVERT(FLOAT32_64, 16, 4)

// func float64To64(t *transfer)
TEXT ·float64To64(SB), NOSPLIT, $0-8
	MOVD t+0(FP), R0
	CONVERT(SAME, 32, 4)
